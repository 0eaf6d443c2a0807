#include "mesh/picked_surface.h"

#include "base/box_tree.h"
#include "base/roots.h"
#include "base/sets.h"
#include "mesh/polytope.h"

namespace fissura {
namespace {

using Edge = std::array<unsigned, 2>;

/// Faces that turn by more than 40 degrees meet in an edge.
constexpr double smooth_cosine = 0.766;
/// As shares of the body's diagonal: the widest margin, and the distance between samples.
constexpr double widest_margin = 0.02, sample_spacing = 0.005;
constexpr unsigned fewest_steps = 2, most_steps = 64;
/// No face is divided for less than this share of the picked area. Some tens of them lie along a rim.
constexpr double negligible_area = 4e-5;
/// Samples keep so far inside a face, or else within the second share, so that they see none of its neighbours.
constexpr double least_inset = 1e-6, most_inset = 0.25;
/// A layer of hexahedra is divided if the rim crosses two opposite edges of a face within this share of each other.
constexpr double aligned = 1e-3;

} // namespace

std::vector<unsigned> surface_patches(const Body &body, const std::vector<std::string> &groups) {
  std::vector<std::vector<std::string>> own_groups;
  for (const Body::FaceLabel &label : body.face_labels)
    std::copy_if(label.names.begin(), label.names.end(), std::back_inserter(own_groups.emplace_back()),
                 [&](const std::string &name) { return contains(groups, name); });
  DisjointSets patches(body.surface.size());
  std::map<Edge, unsigned> first_at;
  for (unsigned f = 0; f < body.surface.size(); ++f) {
    const std::vector<unsigned> corners = body.face_vertices(body.surface[f]);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const unsigned a = corners[i], b = body.dim == 2 ? a : corners[(i + 1) % corners.size()];
      const unsigned other = first_at.try_emplace({std::min(a, b), std::max(a, b)}, f).first->second;
      if (own_groups[body.label(body.surface[f])] == own_groups[body.label(body.surface[other])] &&
          body.surface_normals[f] * body.surface_normals[other] > smooth_cosine)
        patches.join(f, other);
    }
  }
  return patches.labels();
}

PickedSurface::PickedSurface(const Body &body, const std::vector<unsigned> &patches, Condition given)
    : body(body), condition(std::move(given)) {
  std::vector<std::vector<Plane>> held(body.surface.size());
  for (unsigned f = 0; f < held.size(); ++f) {
    const std::vector<Vec> all = samples(f, least_inset);
    for (const Vec &shares : all)
      if (const Plane place = at(f, shares); condition(place))
        held[f].push_back(place);
    picked.push_back(static_cast<double>(held[f].size()) / static_cast<double>(all.size()));
  }
  leave_out_margins(patches, held);
  const auto area_of = [&](unsigned f) { return measure(body.polygon(body.surface[f]).vertices); };
  for (unsigned f = 0; f < picked.size(); ++f)
    area += picked[f] > 0 ? picked[f] * area_of(f) : 0;
  for (unsigned f = 0; f < picked.size(); ++f) {
    if (picked[f] > 0 && picked[f] < 1) {
      const std::vector<Vec> inner = samples(f, inset_of(f));
      const auto n =
          std::count_if(inner.begin(), inner.end(), [&](const Vec &shares) { return condition(at(f, shares)); });
      picked[f] = static_cast<double>(n) / static_cast<double>(inner.size());
      misfit += std::min(picked[f], 1 - picked[f]) * area_of(f) / area;
      if (picked[f] > 0 && picked[f] < 1 && inset_of(f) < most_inset)
        crossed.push_back(f);
    }
    if (picked[f] == 1 || (picked[f] > 0 && condition(body.middle(body.surface[f]))))
      faces.push_back(f);
  }
}

Plane PickedSurface::at(unsigned face, const Vec &shares) const {
  const Lagrange &element = body.element;
  const std::vector<unsigned> &corners = element.faces[body.surface[face].face];
  const Vec &origin = element.nodes[corners[0]];
  Mat jacobian;
  const Vec x = body.map(body.surface[face].cell)(origin + shares[0] * (element.nodes[corners[1]] - origin) +
                                                      shares[1] * (element.nodes[corners.back()] - origin),
                                                  jacobian);
  return {x, unit(element.face_normal(body.surface[face].face) * invert(jacobian))};
}

std::vector<Vec> PickedSurface::corners_within(double inset) const {
  std::vector<Vec> corners = body.dim == 2          ? std::vector{vec(0, 0), vec(1, 0)}
                             : body.element.simplex ? std::vector{vec(0, 0), vec(1, 0), vec(0, 1)}
                                                    : std::vector{vec(0, 0), vec(1, 0), vec(1, 1), vec(0, 1)};
  const Vec centre = mean(corners);
  for (Vec &corner : corners)
    corner += 2 * inset * (centre - corner);
  return corners;
}

std::vector<Vec> PickedSurface::samples(unsigned face, double inset) const {
  const auto ends = diameter(body.polygon(body.surface[face]).vertices);
  const auto n = static_cast<unsigned>(std::clamp<double>(
      std::ceil((ends[1] - ends[0]).norm() / (sample_spacing * body.bounds.diagonal())), fewest_steps, most_steps));
  const std::vector<Vec> corners = corners_within(inset);
  std::vector<Vec> all;
  for (unsigned i = 0; i <= n; ++i)
    for (unsigned j = 0; j <= (body.dim == 2 ? 0 : body.element.simplex ? n - i : n); ++j)
      all.push_back(corners[0] + (i * (corners[1] - corners[0]) + j * (corners.back() - corners[0])) / n);
  return all;
}

void PickedSurface::leave_out_margins(const std::vector<unsigned> &patch, const std::vector<std::vector<Plane>> &held) {
  std::vector<bool> is_whole(patch.size(), true), is_margin(patch.size(), false);
  for (unsigned f = 0; f < patch.size(); ++f)
    is_whole[patch[f]] = is_whole[patch[f]] && picked[f] == 1;
  const double reach = widest_margin * body.bounds.diagonal();
  // Beside a patch that is picked in part, it is the condition that must end the band, and not a thin wall.
  const auto is_in_band = [&](unsigned own, const Plane &place) {
    const Vec &x = place.point;
    const std::vector<unsigned> near = body.surface_around(x, reach);
    return std::any_of(near.begin(), near.end(), [&](unsigned f) {
      if (patch[f] == patch[own] || picked[f] == 0 || is_margin[patch[f]] ||
          !((closest_point(body.polygon(body.surface[f]).vertices, x) - x).norm() < reach))
        return false;
      const Vec &normal = body.surface_normals[f];
      const double side = (body.middle(body.surface[own]).point - body.middle(body.surface[f]).point) * normal;
      return is_whole[patch[f]] || !condition({x + std::copysign(reach, side) * normal, place.normal});
    });
  };
  // The second pass spares the bands that have only other bands beside them.
  for (unsigned pass = 0; pass < 2; ++pass) {
    std::vector<bool> found(patch.size(), true);
    for (unsigned f = 0; f < patch.size(); ++f)
      found[patch[f]] =
          found[patch[f]] && !is_whole[patch[f]] &&
          std::all_of(held[f].begin(), held[f].end(), [&](const Plane &place) { return is_in_band(f, place); });
    is_margin = found;
  }
  for (unsigned f = 0; f < patch.size(); ++f)
    picked[f] = is_margin[patch[f]] ? 0 : picked[f];
}

double PickedSurface::inset_of(unsigned face) const {
  return std::clamp(negligible_area * area / measure(body.polygon(body.surface[face]).vertices), least_inset,
                    most_inset);
}

// A change is looked for a little inside the face, and then found on the edge itself if it shows there too.
std::vector<std::optional<double>> PickedSurface::roots(unsigned face) const {
  constexpr unsigned n_steps = 16, n_halvings = 36;
  const double inset = inset_of(face);
  const std::vector<Vec> corners = corners_within(least_inset), inner = corners_within(inset);
  std::vector<std::optional<double>> found(body.dim == 2 ? 1 : corners.size());
  for (std::size_t e = 0; e < found.size(); ++e) {
    const auto holds = [&](const std::vector<Vec> &ends, double t) {
      return condition(at(face, ends[e] + t * (ends[(e + 1) % ends.size()] - ends[e])));
    };
    const auto first_change = [&](const std::vector<Vec> &ends, double from) {
      double t = from;
      while (t < 1 - from && holds(ends, t) == holds(ends, from))
        t += (1 - 2 * from) / n_steps;
      return std::min(t, 1 - from);
    };
    const double after = first_change(corners, inset);
    const bool at_start = holds(corners, inset);
    if (holds(corners, after) == at_start || holds(inner, first_change(inner, 0)) == holds(inner, 0))
      continue;
    const Vec &from = corners[e], edge = corners[(e + 1) % corners.size()] - from;
    const double t = halve(inset, after, n_halvings, [&](double u) { return holds(corners, u) != at_start; }).first;
    const std::vector<Vec> exact = corners_within(0);
    const Vec whole = exact[(e + 1) % exact.size()] - exact[e];
    found[e] = (from + t * edge - exact[e]) * whole / whole.norm_square();
  }
  return found;
}

bool PickedSurface::fit(CoarseMesh &mesh) const {
  // In the order of their use: cuts that follow the rim; cuts that meet it; and cuts that only make a face smaller.
  EdgeShares along, through, halved;
  for (const unsigned f : crossed) {
    const std::vector<unsigned> corners = body.face_vertices(body.surface[f]);
    const std::vector<std::optional<double>> found = roots(f);
    const auto mark = [&](EdgeShares &edges, std::size_t e, double share) {
      const unsigned a = corners[e], b = corners[(e + 1) % corners.size()];
      edges.try_emplace({std::min(a, b), std::max(a, b)}, a < b ? share : 1 - share);
    };
    const auto length = [&](std::size_t e) {
      return (body.vertices[corners[e]] - body.vertices[corners[(e + 1) % corners.size()]]).norm();
    };
    std::size_t longest = 0;
    for (std::size_t e = 0; e < found.size(); ++e) {
      longest = length(e) > length(longest) ? e : longest;
      if (const std::optional<double> &opposite = found[(e + 2) % found.size()]; found[e])
        mark(found.size() < 4 || (opposite && std::abs(*found[e] + *opposite - 1) < aligned) ? along : through, e,
             *found[e]);
    }
    if (std::none_of(found.begin(), found.end(), [](const auto &root) { return root.has_value(); }))
      mark(halved, longest, 0.5);
  }
  if (mesh.simplex)
    along.merge(halved);
  else if (const EdgeShares &others = through.empty() ? halved : through;
           along.empty() && !others.empty() && misfit > notable_misfit)
    along.insert(*others.begin()); // one layer at a time, since each runs through the whole body
  if (along.empty())
    return false;
  mesh.simplex ? split_edges(mesh, along) : split_sheets(mesh, along);
  return true;
}

} // namespace fissura
