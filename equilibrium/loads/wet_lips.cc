#include "equilibrium/loads/wet_lips.h"

#include "base/sets.h"
#include "base/text.h"
#include "enrichment/space.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A vertex of the lips within these shares of its cell lies on a flat face, and on a curved face or another crack. The
/// planes that stand in for a curved surface miss it by up to half of the second.
constexpr double on_flat = 1e-4, on_curved = 0.03;

bool shares_a_name(const std::vector<std::string> &a, const std::vector<std::string> &b) {
  return std::find_first_of(a.begin(), a.end(), b.begin(), b.end()) != a.end();
}

bool lies_on(const Body &body, const Body::Face &face, const Vec &x, double cell_size) {
  const CellMap map = body.map(face.cell);
  Polygon corners;
  for (const unsigned vertex : body.element.faces[face.face])
    corners.push_back(body.element.nodes[vertex]);
  const Vec xi = map.inverse(x);
  const bool is_flat = !map.curved() && (body.dim == 2 || body.element.simplex || map.affine);
  return std::isfinite(xi[0]) &&
         (map(closest_point(corners, xi)) - x).norm() < (is_flat ? on_flat : on_curved) * cell_size;
}

/// A tension is no fluid, unless it only takes away from a pressure at the same place. A load whose factor is never
/// positive acts against its written sign.
void drop_tensions(const Problem &problem, std::map<unsigned, std::array<double, 2>> &pressures) {
  const double round_off = 1e-9;
  const auto sign = [&](unsigned load) {
    return problem.highest_factors.empty() || problem.highest_factors[load] > 0 ? 1 : -1;
  };
  for (const unsigned end : {0, 1}) {
    double net = 0, size = 0;
    for (const auto &[load, values] : pressures) {
      net += problem.loads[load].always_enters ? 0 : sign(load) * values[end];
      size += std::abs(values[end]);
    }
    for (auto &[load, values] : pressures)
      if (!problem.loads[load].always_enters && sign(load) * values[end] < 0 && net < -round_off * size)
        values[end] = 0;
  }
  for (auto entry = pressures.begin(); entry != pressures.end();)
    entry = entry->second == std::array{0., 0.} ? pressures.erase(entry) : std::next(entry);
}

} // namespace

struct WetLips::Patch {
  unsigned crack;
  Polygon polygon;
  double cell_size;
};

WetLips::WetLips(const Problem &problem, const Space &space) : problem(problem), loads(problem.cracks.size()) {
  std::vector<std::string> pressed, lips;
  for (const Problem::Load &load : problem.loads)
    if (load.fluid_pressure)
      pressed.insert(pressed.end(), load.boundaries.begin(), load.boundaries.end());
  if (pressed.empty() || space.cracks.cracks.empty())
    return;
  for (const Crack &crack : space.cracks.cracks)
    for (const auto *lip : {&crack.upper_lip, &crack.lower_lip})
      lips.insert(lips.end(), lip->begin(), lip->end());
  std::vector<bool> is_pressed = problem.body->labels_of(pressed);
  const std::vector<bool> is_lip = problem.body->labels_of(lips);
  for (unsigned label = 0; label < is_pressed.size(); ++label)
    is_pressed[label] = is_pressed[label] && !is_lip[label];

  const std::vector<Patch> patches = lip_patches(space);
  const std::vector<Mouth> mouths = problem.communicator.gather(find_mouths(patches, is_pressed));
  if (mouths.empty())
    return;
  join_cracks(space, patches);
  fill(mouths, space.cracks);
}

std::vector<WetLips::Patch> WetLips::lip_patches(const Space &space) const {
  const Mesh &mesh = space.mesh;
  std::vector<unsigned> crack_of_label(problem.body->face_labels.size(), invalid);
  for (unsigned c = 0; c < space.cracks.cracks.size(); ++c)
    for (unsigned label = 0; space.cracks.cracks[c].meshed() && label < crack_of_label.size(); ++label)
      if (shares_a_name(problem.body->face_labels[label].names, space.cracks.cracks[c].upper_lip))
        crack_of_label[label] = c;
  std::vector<Patch> patches;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    for (const Facet &facet : space.cut(cell).lips)
      if (!facet.ahead)
        patches.push_back({facet.crack, facet.polygon, mesh.map(cell).size()});
    for (unsigned face = 0; face < mesh.element.faces.size(); ++face)
      if (const unsigned c = crack_of_label[mesh.cells[cell].face_label[face]]; c != invalid) {
        const CellMap map = mesh.map(cell);
        Patch &patch = patches.emplace_back(Patch{c, {}, map.size()});
        for (const unsigned vertex : mesh.element.faces[face])
          patch.polygon.push_back(map.points[vertex]);
      }
  }
  return patches;
}

std::vector<WetLips::Mouth> WetLips::find_mouths(const std::vector<Patch> &patches,
                                                 const std::vector<bool> &is_pressed) const {
  const Body &body = *problem.body;
  std::vector<Mouth> mouths;
  for (const auto &[crack, polygon, cell_size] : patches) {
    std::vector<Body::Face> near;
    for (const unsigned f : body.surface_around(mean(polygon), 2 * cell_size))
      if (is_pressed[body.label(body.surface[f])])
        near.push_back(body.surface[f]);
    // A mouth's middle tells which face it is on. One that only ends on a pressed face is not open to it.
    for (std::size_t i = 0; !near.empty() && i < polygon.size(); ++i) {
      const Vec &a = polygon[i], &b = body.dim == 2 ? a : polygon[(i + 1) % polygon.size()];
      const double reach = body.dim == 2 ? cell_size : std::min(cell_size, 4 * (b - a).norm());
      const auto face_at = [&, size = reach](const Vec &x) {
        return std::find_if(near.begin(), near.end(),
                            [&](const Body::Face &face) { return lies_on(body, face, x, size); });
      };
      if (const auto face = face_at((a + b) / 2);
          face != near.end() && face_at(a) != near.end() && face_at(b) != near.end())
        mouths.push_back({crack, {a, b}, body.label(*face)});
    }
  }
  return mouths;
}

void WetLips::join_cracks(const Space &space, const std::vector<Patch> &patches) {
  const CrackSet &set = space.cracks;
  std::vector<std::array<unsigned, 2>> meetings;
  for (const Patch &patch : patches)
    for (unsigned other = 0; other < set.cracks.size(); ++other) {
      const auto is_on_other = [&](const Vec &x) {
        return set.cracks[other].surface->distance(x) < on_curved * patch.cell_size && set.exists(other, x);
      };
      if (const std::array pair{patch.crack, other};
          other != patch.crack && !set.cracks[other].is_absorbed && !contains(meetings, pair) &&
          std::any_of(patch.polygon.begin(), patch.polygon.end(), is_on_other))
        meetings.push_back(pair);
    }
  DisjointSets sets(set.cracks.size());
  for (const auto &[a, b] : problem.communicator.gather(std::move(meetings)))
    sets.join(a, b);
  cavity_of = sets.labels();
  cavities.resize(*std::max_element(cavity_of.begin(), cavity_of.end()) + 1);
}

bool WetLips::may_enter(unsigned load, unsigned c, const CrackSet &set) const {
  const Crack &crack = set.cracks[c];
  const auto presses_on_lips = [&](const Problem::Load &other) {
    return other.is_pressure &&
           (contains(other.cracks, crack.name) || shares_a_name(other.boundaries, crack.upper_lip) ||
            shares_a_name(other.boundaries, crack.lower_lip));
  };
  if (crack.is_absorbed || presses_on_lips(problem.loads[load]))
    return false;
  return problem.loads[load].always_enters ||
         (std::none_of(problem.loads.begin(), problem.loads.end(), presses_on_lips) &&
          std::any_of(set.fronts.begin(), set.fronts.end(),
                      [&](const Front &front) { return cavity_of[front.crack] == cavity_of[c]; }));
}

void WetLips::fill(const std::vector<Mouth> &mouths, const CrackSet &set) {
  for (const Mouth &mouth : mouths) {
    std::map<unsigned, std::array<double, 2>> pressures;
    for (unsigned l = 0; l < problem.loads.size(); ++l)
      if (const Problem::Load &load = problem.loads[l];
          load.fluid_pressure && shares_a_name(load.boundaries, problem.body->face_labels[mouth.label].names))
        pressures[l] = {load.fluid_pressure(mouth.ends[0]), load.fluid_pressure(mouth.ends[1])};
    drop_tensions(problem, pressures);
    if (Cavity &cavity = cavities[cavity_of[mouth.crack]]; !pressures.empty()) {
      cavity.mouths.push_back(mouth);
      cavity.pressures.push_back(std::move(pressures));
    }
  }
  std::vector<std::vector<unsigned>> pressing(cavities.size());
  for (std::size_t k = 0; k < cavities.size(); ++k) {
    std::vector<Box> boxes(cavities[k].mouths.size());
    for (std::size_t m = 0; m < boxes.size(); ++m) {
      for (const Vec &end : cavities[k].mouths[m].ends)
        boxes[m].extend(end);
      for (const auto &entry : cavities[k].pressures[m])
        find_or_append(pressing[k], entry.first);
    }
    cavities[k].tree = BoxTree(boxes);
  }
  for (unsigned c = 0; c < loads.size(); ++c)
    for (const unsigned l : pressing[cavity_of[c]])
      if (may_enter(l, c, set))
        loads[c].push_back(l);
}

double WetLips::pressure(unsigned crack, const Vec &x, const std::vector<double> &factors) const {
  if (loads[crack].empty())
    return 0;
  const Cavity &cavity = cavities[cavity_of[crack]];
  const auto share_along = [&](unsigned m) {
    const auto &[a, b] = cavity.mouths[m].ends;
    return a == b ? 0 : std::clamp((x - a) * (b - a) / (b - a).norm_square(), 0., 1.);
  };
  const auto distance_to = [&](unsigned m) {
    const auto &[a, b] = cavity.mouths[m].ends;
    return (a + share_along(m) * (b - a) - x).norm();
  };
  unsigned nearest = cavity.tree.nearest(x);
  double least = distance_to(nearest);
  for (const unsigned m : cavity.tree.around(x, least))
    if (const double distance = distance_to(m); distance < least)
      std::tie(nearest, least) = std::pair(m, distance);
  double sum = 0;
  for (const auto &[load, values] : cavity.pressures[nearest])
    if (contains(loads[crack], load))
      sum += factors[load] * (values[0] + share_along(nearest) * (values[1] - values[0]));
  return sum;
}

std::string WetLips::describe() const {
  std::vector<std::string> sentences;
  for (unsigned l = 0; l < problem.loads.size(); ++l) {
    std::vector<std::string> names;
    for (unsigned c = 0; c < loads.size(); ++c)
      if (contains(loads[c], l))
        names.push_back(problem.cracks[c].name);
    if (!names.empty())
      sentences.push_back(fmt::format("{} enters Crack {}.", problem.loads[l].origin->title(), join(names)));
  }
  return join(sentences, " ");
}

} // namespace fissura
