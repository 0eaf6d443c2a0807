#include "enrichment/audit/geometry_audit.h"

#include "enrichment/basis.h"
#include "mesh/surface_fit.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// The lips' area may be off by this share, beyond what the estimate of the crack's leaves open.
constexpr double area_limit = 0.02;
/// The length of free edges that nothing explains, over the root of the lips' area. In 2D there may be no such end.
constexpr double loose_edge_limit = 0.25;
/// The share of the shape functions on a lip that do not jump there, though no front is near.
constexpr double shut_limit = 0.1;
constexpr double volume_limit = 1e-3;
/// The planes of neighbouring cells meet within this share of a cell.
constexpr double step_2d = 0.03, step_3d = 0.06;

/// The largest of some values, and where it is.
struct Worst {
  double value = 0;
  Vec place;

  void include(double other, const Vec &where) {
    if (other > value)
      *this = {other, where};
  }
  Worst over_ranks(const Communicator &communicator) const {
    Worst all;
    for (const Worst &own : communicator.gather(std::vector{*this}))
      all.include(own.value, own.place);
    return all;
  }
};

/// A triangle of the lips, or in 2D a segment.
struct LipSimplex {
  std::array<Vec, 3> corners;
  Vec normal;
};

class CrackAuditor {
public:
  CrackAuditor(const Space &space, unsigned crack)
      : space(space), mesh(space.mesh), set(space.cracks), crack(crack), surface(*set.cracks[crack].surface) {}

  AuditCheck check_area() {
    Worst worst;
    std::vector<double> sums(4, 0);
    double &lips = sums[0], &described = sums[1], &uncertainty = sums[2], &stray = sums[3];
    std::vector<bool> is_exterior(mesh.element.faces.size());
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      const CellMap map = mesh.map(cell);
      for (unsigned face = 0; face < is_exterior.size(); ++face)
        is_exterior[face] = mesh.body.face_labels[mesh.cells[cell].face_label[face]].exterior;
      const AreaEstimate estimate = crack_area(map, is_exterior, set, crack, space.tolerance);
      double held = 0;
      for (const Facet &lip : space.cut(cell).lips)
        if (lip.crack == crack && !lip.ahead) {
          held += measure(lip.polygon);
          if (!is_on_patches(mean(lip.polygon), map.size())) {
            stray += measure(lip.polygon);
            worst.include(measure(lip.polygon), mean(lip.polygon));
          }
        }
      lips += held;
      described += estimate.area;
      uncertainty += estimate.uncertainty + (map.curved() ? 0.1 * held : 0);
      worst.include(std::abs(held - estimate.area) - estimate.uncertainty, map.centre());
    }
    mesh.communicator.sum(sums);
    area = std::max({lips, described, std::pow(mesh.smallest_cell, mesh.dim - 1) * 1e-6});
    return {"area of the lips", (std::abs(lips - described) + stray) / area, area_limit + uncertainty / area,
            fmt::format("{} has an area of {:.4g} in the body, but the cells hold lips of {:.4g}, and {:.4g} of them "
                        "off the crack. They differ most at {}.",
                        name(), described, lips, stray, to_text(worst.over_ranks(mesh.communicator).place, mesh.dim))};
  }

  /// After `check_area`.
  std::array<AuditCheck, 2> check_edges() {
    gather_lips();
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      for (const Facet &lip : space.cut(cell).lips)
        if (lip.crack == crack) {
          for (unsigned i = 0; i < lip.polygon.size(); ++i)
            check_edge(cell, lip, i);
          most_shut.include(shut_share(cell, lip), mean(lip.polygon));
        }
    const double loose = mesh.communicator.sum(loose_length) / (mesh.dim == 3 ? std::sqrt(area) : 1);
    longest_loose = longest_loose.over_ranks(mesh.communicator);
    most_shut = most_shut.over_ranks(mesh.communicator);
    return {{{"free edges of the lips", loose, loose_edge_limit,
              fmt::format("the lips of {} end at {}, where there is no front, surface or other crack.", name(),
                          to_text(longest_loose.place, mesh.dim))},
             {"lips and mouths that can open", most_shut.value, shut_limit,
              fmt::format("the lips of {} cannot open at {}.", name(), to_text(most_shut.place, mesh.dim))}}};
  }

private:
  std::string name() const { return "Crack " + set.cracks[crack].name; }

  /// Faceted surfaces say where they are in a way that owes nothing to their level sets.
  bool is_on_patches(const Vec &x, double cell_size) const {
    if (!surface.is_faceted())
      return true;
    for (const Patch &patch : surface.patches(x, 0.2 * cell_size))
      if ((closest_point(patch.polygon, x) - x).norm() < 0.2 * cell_size)
        return true;
    return is_near_front(x, cell_size) || surface_near(mesh.body, x, 0.2 * cell_size);
  }

  bool is_near_front(const Vec &x, double reach) const {
    return std::any_of(set.fronts.begin(), set.fronts.end(),
                       [&](const Front &front) { return front.crack == crack && front.distance(x) < reach; });
  }

  bool is_near_other_crack(const Vec &x, double reach) const {
    for (unsigned other = 0; other < set.cracks.size(); ++other)
      if (other != crack && set.cracks[other].surface->distance(x) < reach)
        return true;
    const std::vector<Crack::Junction> &junctions = set.cracks[crack].junctions;
    return std::any_of(junctions.begin(), junctions.end(), [&](const Crack::Junction &junction) {
      return std::abs(set.cracks[junction.crack].surface->level(x).distance(x)) < reach;
    });
  }

  void gather_lips() {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      for (const Facet &lip : space.cut(cell).lips)
        for (unsigned i = mesh.dim - 1; lip.crack == crack && i < lip.polygon.size(); ++i)
          all_lips.push_back({{lip.polygon[0], lip.polygon[i - 1], lip.polygon[i]}, lip.normal});
    all_lips = mesh.communicator.gather(all_lips);
    std::vector<Box> boxes(all_lips.size());
    for (std::size_t i = 0; i < boxes.size(); ++i)
      for (const Vec &corner : all_lips[i].corners)
        boxes[i].extend(corner);
    tree = BoxTree(boxes);
  }

  /// Whether lips near `x` go on beyond it, or at an angle.
  bool is_continued(const Vec &x, const Vec &outward, const Vec &normal, double reach) const {
    for (const unsigned i : tree.around(x, reach)) {
      const auto &[corners, other_normal] = all_lips[i];
      const bool goes_on =
          other_normal * normal < 0.9 ||
          std::any_of(corners.begin(), corners.end(), [&](const Vec &y) { return (y - x) * outward > reach / 2; });
      if (goes_on && (closest_point({corners.begin(), corners.end()}, x) - x).norm() < reach)
        return true;
    }
    return false;
  }

  void check_edge(unsigned cell, const Facet &lip, unsigned i) {
    const Vec &a = lip.polygon[i], &b = lip.polygon[(i + 1) % lip.polygon.size()];
    const double size = mesh.map(cell).size(), length = mesh.dim == 2 ? 1 : (b - a).norm();
    const double reach = (mesh.dim == 2 ? step_2d : step_3d) * size;
    if (mesh.dim == 3 && length < 1e-2 * size)
      return;
    const Vec x = mesh.dim == 2 ? a : 0.5 * (a + b);
    Vec outward = mesh.dim == 2 ? cross(lip.normal, axis(2)) : unit(cross(b - a, lip.normal));
    outward *= outward * (x - mean(lip.polygon)) > 0 ? 1 : -1;
    if (is_continued(x, outward, lip.normal, reach) || is_near_front(x, 2 * reach) || is_near_other_crack(x, 2 * reach))
      return;
    if (!surface_near(mesh.body, x, 2 * reach)) {
      loose_length += length;
      longest_loose.include(length, x);
    }
  }

  /// A hair of material at a mouth or a junction ties the nodes around it. So does a stub that reaches a little beyond
  /// one, and rightly: small facets are not judged.
  double shut_share(unsigned cell, const Facet &lip) const {
    const CellMap map = mesh.map(cell);
    const Vec x = mean(lip.polygon);
    std::vector<unsigned> shut;
    for (unsigned i = 0; i < mesh.cells[cell].nodes.size(); ++i) {
      const EnrichedNode *node = space.enrichment(mesh.cells[cell].nodes[i]);
      if (mesh.has_hat(mesh.cells[cell], i) &&
          (node == nullptr ||
           (node->part(lip.plus, cell) == node->part(lip.minus, cell) && node->touching_fronts.empty())))
        shut.push_back(i);
    }
    if (shut.empty() || measure(lip.polygon) < 0.1 * std::pow(map.size(), mesh.dim - 1) / (mesh.dim - 1) ||
        is_near_front(x, (set.cracks[crack].n_tip_functions() > 0 ? 1 : 5) * map.size()))
      return 0;
    Basis basis(space);
    basis.reinit(cell, lip.plus);
    basis.evaluate(map.inverse(x));
    double share = 0;
    for (const unsigned i : shut)
      share += basis.hats[i];
    return share;
  }

  const Space &space;
  const Mesh &mesh;
  const CrackSet &set;
  const unsigned crack;
  const CrackSurface &surface;
  double area = 0, loose_length = 0;
  Worst longest_loose, most_shut;
  std::vector<LipSimplex> all_lips;
  BoxTree tree;
};

AuditCheck check_volumes(const Space &space) {
  Worst worst;
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell) {
    if (space.cut(cell).pieces[0].parts.empty())
      continue;
    const CellMap map = space.mesh.map(cell);
    double whole = 0, pieces = 0;
    for (const Polytope &polytope : cell_polytopes(map))
      whole += polytope.volume();
    for (const Piece &piece : space.cut(cell).pieces)
      for (const Polytope &part : piece.parts)
        pieces += part.volume();
    worst.include(std::abs(pieces / whole - 1), map.centre());
  }
  worst = worst.over_ranks(space.mesh.communicator);
  return {"pieces that fill their cells", worst.value, volume_limit,
          fmt::format("the pieces of the cell at {} miss its volume by {:.2g} %.", to_text(worst.place, space.mesh.dim),
                      100 * worst.value)};
}

} // namespace

std::vector<AuditCheck> audit_geometry(const Space &space) {
  std::vector<AuditCheck> checks;
  for (unsigned c = 0; c < space.cracks.cracks.size(); ++c)
    if (!space.cracks.cracks[c].meshed() && !space.cracks.cracks[c].is_absorbed) {
      CrackAuditor auditor(space, c);
      checks.push_back(auditor.check_area());
      for (const AuditCheck &check : auditor.check_edges())
        checks.push_back(check);
    }
  if (!checks.empty())
    checks.push_back(check_volumes(space));
  for (AuditCheck &check : checks)
    check.value = AuditCheck::measured(check.value);
  return checks;
}

} // namespace fissura
