#include "output/report/views.h"

#include <fmt/format.h>

namespace fissura {
namespace {

const std::string lip_colour_2d = "#b3202c", lip_colour_3d = "#f0d5cf";
/// The largest displacement is drawn as this share of the part's diagonal.
constexpr double drawn_displacement = 0.03;
/// Of so many fronts at most, the others would only hide the lips.
constexpr double most_drawn_steps = 40;

std::vector<DrawnFront> fronts_of(const Table &table, const std::string &step, std::optional<double> only) {
  std::vector<DrawnFront> fronts;
  for (const Row &row : table.rows) {
    const double own = table.number(row, step), s = table.number(row, "s");
    const std::string name = fmt::format("crack {}, front {}", table.text(row, "crack"), table.text(row, "front"));
    if (only && own != *only)
      continue;
    if (fronts.empty() || fronts.back().step != own || fronts.back().name != name)
      fronts.push_back({own, table.has("cycles") ? table.number(row, "cycles") : 0, name});
    DrawnFront &front = fronts.back();
    front.points.push_back(vec(table.number(row, "x"), table.number(row, "y"), table.number(row, "z")));
    front.abscissae.push_back(s);
    front.k.push_back(table.has("K_max")
                          ? table.number(row, "K_max")
                          : std::hypot(table.number(row, "K1"), table.number(row, "K2"), table.number(row, "K3")));
  }
  for (DrawnFront &front : fronts)
    front.is_closed = front.points.size() > 3 &&
                      (front.points.back() - front.points[0]).norm() < 1.2 * (front.points[1] - front.points[0]).norm();
  return fronts;
}

/// Faces of one side of the cracks share the corners at which they meet, and average their stresses there.
Shape smooth_skin(const Sketch &sketch, double magnification, double resolution) {
  Shape shape{Shape::triangles};
  std::map<std::array<long, 4>, unsigned> numbers;
  std::vector<double> counts;
  for (const Sketch::Face &face : sketch.skin) {
    std::vector<unsigned> own;
    for (std::size_t i = 0; i < face.corners.size(); ++i) {
      const Vec &x = face.corners[i], offset = (x - sketch.skin[0].corners[0]) / resolution;
      const auto [entry, is_new] = numbers.emplace(
          std::array<long, 4>{std::lround(offset[0]), std::lround(offset[1]), std::lround(offset[2]), face.side},
          counts.size());
      if (is_new) {
        shape.points.push_back(x + magnification * face.displacements[i]);
        shape.values.push_back(0);
        counts.push_back(0);
      }
      own.push_back(entry->second);
      shape.values[own.back()] += (face.stresses[i] - shape.values[own.back()]) / ++counts[own.back()];
    }
    for (std::size_t i = 2; i < own.size(); ++i)
      shape.items.insert(shape.items.end(), {own[0], own[i - 1], own[i]});
  }
  return shape;
}

} // namespace

std::vector<DrawnFront> fronts_in(const Tables &tables, const Sketch &sketch) {
  if (const auto grown = tables.find("fronts");
      grown != tables.end() && grown->second.has("K_max") && !grown->second.rows.empty())
    return fronts_of(grown->second, "advance", {});
  for (const auto &[name, table] : tables)
    if (table.has("G_irwin") && table.has("s"))
      if (std::vector<DrawnFront> fronts = fronts_of(table, "step", sketch.step); !fronts.empty())
        return fronts;
  std::vector<DrawnFront> fronts;
  for (const std::vector<Vec> &line : sketch.fronts)
    fronts.push_back({0, 0, "", line});
  return fronts;
}

CrackPlane plane_of(const Sketch &sketch, const std::vector<DrawnFront> &fronts) {
  std::vector<Vec> points;
  for (const DrawnFront &front : fronts)
    points.insert(points.end(), front.points.begin(), front.points.end());
  Mat normals, spread;
  for (const Sketch::Patch &lip : sketch.patches)
    if (const Polygon &p = lip.corners; p.size() > 2 && measure(p) > 0) {
      const Vec normal = cross(p[1] - p[0], p[2] - p[0]);
      normals += measure(p) / std::max(normal.norm_square(), 1e-300) * outer_product(normal, normal);
      if (fronts.empty())
        points.push_back(p[0]);
    }
  if (points.empty() || normals.norm() == 0)
    return {{points.empty() ? Vec() : mean(points), axis(2)}};
  // The main axis, with its largest component positive, and a model's own axis if it is near one.
  const auto main_axis = [](const Mat &moments) {
    const Vec v = dealii::eigenvectors(dealii::symmetrize(moments))[0].second;
    const unsigned d = std::abs(v[0]) > 0.57 ? 0 : std::abs(v[1]) > 0.57 ? 1 : 2;
    return std::abs(v[d]) > 0.995 ? axis(d) : v[d] < 0 ? -v : v;
  };
  const Vec normal = main_axis(normals), centre = mean(points);
  for (const Vec &point : points)
    spread += outer_product(reject(point - centre, normal), reject(point - centre, normal));
  Vec along = perpendicular(normal);
  for (unsigned d = 0; d < 3; ++d)
    if (const Vec own = reject(axis(d), normal);
        own.norm() > 0.7 && unit(own) * spread * unit(own) > 1.01 * (along * spread * along))
      along = unit(own);
  return {{centre, normal}, along};
}

Views::Views(const Body *body, const Notation &notation, const Sketch &sketch, std::vector<DrawnFront> given)
    : body(body), notation(notation), sketch(sketch), fronts(std::move(given)), crack_plane(plane_of(sketch, fronts)),
      gallery(notation.dim, !fronts.empty()   ? fronts[0].points[0]
                            : body != nullptr ? body->bounds.centre()
                                              : Vec()) {
  if (body != nullptr)
    backdrop = {gallery.add(body_surface(*body, crack_plane.plane.point)), gallery.add(body_edges(*body))};
  Shape lips{notation.dim == 2 ? Shape::lines : Shape::triangles, notation.dim == 2 ? lip_colour_2d : lip_colour_3d, 2};
  for (const Sketch::Patch &patch : notation.dim == 2 ? sketch.edges : sketch.patches)
    if (notation.dim == 3 || patch.value != 0)
      lips.add(patch.corners);
  lip_points = lips.points;
  backdrop.push_back(gallery.add(lips));
}

/// From above the crack's plane, more steeply for a `steepness` nearer to 1.
Picture Views::seen(double steepness) const {
  Picture picture;
  const Vec &normal = crack_plane.plane.normal, &along = crack_plane.along;
  picture.toward = steepness * normal + (1 - steepness) * (0.6 * along - cross(normal, along));
  picture.up = normal;
  return picture;
}

std::vector<Vec> Views::around_cracks(double margin) const {
  std::vector<Vec> points = lip_points;
  for (const DrawnFront &front : fronts)
    points.insert(points.end(), front.points.begin(), front.points.end());
  Box box;
  for (const Vec &point : points)
    box.extend(point);
  for (Vec &point : points)
    point += margin * (point - box.centre());
  return points;
}

std::string Views::model(const Problem &problem) {
  if (body == nullptr)
    return "";
  Picture picture = seen(0.33);
  picture.caption = "The part, with its loads at the factor 1. A support has a pin along each direction that it holds.";
  picture.shapes = backdrop;
  for (const Body::Face &face : body->surface)
    picture.framed.push_back(body->vertices[body->face_vertices(face)[0]]);
  add_loads_and_supports(problem, gallery, picture);
  Shape lines{gallery.dim == 2 ? Shape::dots : Shape::lines, lip_colour_2d, gallery.dim == 2 ? 6. : 2.};
  for (const std::vector<Vec> &front : sketch.fronts)
    lines.add(front);
  picture.shapes.push_back(gallery.add(lines));
  if (!lip_points.empty() || !sketch.fronts.empty())
    picture.legend.push_back({lip_colour_2d, "Cracks"});
  return gallery.figure(picture);
}

std::string Views::cracks() {
  Picture picture = seen(0.6);
  picture.framed = around_cracks(0.35);
  picture.shapes = backdrop;
  const bool has_k = !fronts.empty() && !fronts[0].k.empty(), is_flat = gallery.dim == 2;
  const double last = fronts.empty() ? 0 : fronts.back().step,
               stride = std::ceil((last - (fronts.empty() ? 0 : fronts[0].step) + 1) / most_drawn_steps);
  Shape lines{is_flat ? Shape::dots : Shape::lines, lip_colour_2d, is_flat ? 8 : 2.5};
  for (DrawnFront front : fronts) {
    if (std::fmod(front.step, stride) != 0 && front.step != last)
      continue;
    if (front.is_closed) {
      front.points.push_back(front.points[0]);
      front.k.push_back(front.k[0]);
    }
    lines.add(front.points, front.k);
  }
  if (has_k) {
    const auto [low, high] = std::minmax_element(lines.values.begin(), lines.values.end());
    // A constant is not drawn as magnified noise.
    const double margin = std::max(0.02 * *high - (*high - *low), 0.) / 2;
    std::tie(picture.quantity, picture.low, picture.high) =
        std::tuple(with_unit("K", notation), std::max(*low - margin, 0.), *high + margin);
  }
  picture.shapes.push_back(gallery.add(lines));
  picture.caption = fmt::format("The lips{}{}.",
                                fronts.empty()          ? ""
                                : last > fronts[0].step ? ", and the fronts one after another"
                                                        : " and the fronts",
                                has_k ? ", coloured by K" : "");
  return gallery.figure(picture);
}

std::string Views::mesh() {
  if (sketch.cells.empty())
    return "";
  Picture picture = seen(0.5);
  picture.caption = gallery.dim == 2 ? "The cells at the cracks."
                                     : "The cells at the cracks: on the surface, and in red where they cut the lips.";
  picture.framed = around_cracks(0.6);
  Shape cells{Shape::lines, "#5a6b80", 0.6}, on_lips{Shape::lines, lip_colour_2d, 0.6};
  for (const Polygon &line : sketch.cells)
    cells.add(line);
  for (Sketch::Patch patch : sketch.patches) {
    patch.corners.push_back(patch.corners[0]);
    on_lips.add(patch.corners);
  }
  if (lip_points.empty()) // the lips of a meshed crack are not known here
    picture.framed.insert(picture.framed.end(), cells.points.begin(), cells.points.end());
  picture.shapes = {gallery.add(cells), gallery.add(on_lips), backdrop.back()};
  return gallery.figure(picture);
}

std::string Views::faces() {
  Picture picture;
  picture.caption = "The numbers of the faces. Turn the part, and zoom, to see more of them.";
  picture.toward = vec(0.5, -0.7, 0.5);
  picture.up = axis(2);
  return body != nullptr && add_numbered_faces(*body, gallery, picture) ? gallery.figure(picture) : "";
}

std::string Views::stress() {
  if (sketch.skin.empty())
    return "";
  Box box;
  double largest = 0;
  for (const Sketch::Face &face : sketch.skin)
    for (std::size_t i = 0; i < face.corners.size(); ++i) {
      box.extend(face.corners[i]);
      largest = std::max(largest, face.displacements[i].norm());
    }
  const double size = body != nullptr ? body->bounds.diagonal() : box.diagonal();
  // An opening as wide as the crack is long would hide its shape.
  double magnification = largest > 0 ? drawn_displacement * size / largest : 0, opening = 0;
  Box lips;
  for (const Sketch::Patch &patch : gallery.dim == 2 ? sketch.edges : sketch.patches)
    if (patch.value != 0) {
      opening = std::max(opening, std::abs(patch.value));
      lips.extend(patch.corners[0]);
    }
  if (opening > 0)
    magnification = std::min(magnification, 0.12 * lips.diagonal() / opening);

  const Shape skin = smooth_skin(sketch, magnification, 1e-8 * size);
  Shape outline{Shape::lines};
  for (const Sketch::Patch &edge : gallery.dim == 2 ? sketch.edges : std::vector<Sketch::Patch>())
    outline.add({edge.corners[0] + magnification * edge.displacements[0],
                 edge.corners[1] + magnification * edge.displacements[1]});
  Shape lip{Shape::triangles, "#3a3f47"};
  for (Sketch::Patch patch : gallery.dim == 3 ? sketch.patches : std::vector<Sketch::Patch>()) {
    for (std::size_t i = 0; i < patch.corners.size(); ++i)
      patch.corners[i] += magnification * patch.displacements[i];
    lip.add(patch.corners);
  }
  Picture whole = seen(0.33);
  whole.shapes = {gallery.add(skin), gallery.add(gallery.dim == 2 ? outline : lip)};
  if (gallery.dim == 3 && sketch.is_partial && body != nullptr)
    whole.shapes.push_back(backdrop[1]);
  whole.quantity = "von Mises " + with_unit("stress", notation);
  whole.high = sketch.stress_scale();
  if (!(whole.high > 0))
    return "";
  whole.framed = skin.points;
  whole.framed.insert(whole.framed.end(), outline.points.begin(), outline.points.end());
  whole.caption = fmt::format(
      "The stress {}, with displacements times {:.3g}. At a front it has no bound.{}", sketch.state, magnification,
      sketch.is_partial ? " The mesh is large, so only the cracks' surroundings are coloured." : "");
  // The side from which most of the mouth shows.
  Vec mouth;
  for (const Sketch::Face &face : sketch.skin)
    if (const Polygon &p = face.corners;
        gallery.dim == 3 && body != nullptr && lips.contains(p[0], 0.05 * lips.diagonal()))
      mouth += measure(p) * body->nearest_surface(mean(p)).normal;
  if (const Vec out = reject(mouth, crack_plane.plane.normal); out.norm() > 1e-3 * square(lips.diagonal()))
    whole.toward = unit(out) + 0.3 * crack_plane.plane.normal + 0.3 * cross(crack_plane.plane.normal, unit(out));

  Picture close = whole;
  close.caption = "The same, at the cracks.";
  close.framed = around_cracks(0.9);
  Vec shift;
  for (const Sketch::Patch &patch : gallery.dim == 2 ? sketch.edges : sketch.patches)
    shift = patch.value != 0 ? magnification * patch.displacements[0] : shift;
  Box near;
  for (Vec &point : close.framed)
    near.extend(point += shift);
  return gallery.figure(whole) + (near.diagonal() < 0.7 * size ? gallery.figure(close) : "");
}

} // namespace fissura
