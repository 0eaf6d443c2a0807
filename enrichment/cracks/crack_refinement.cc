#include "base/sets.h"
#include "enrichment/cracks/crack_edges.h"
#include "mesh/surface_fit.h"

namespace fissura {
namespace {

/// The cells that must fit between a front and the nearest obstacle. Contact needs more, and
/// gets them in 2D, where they are cheap: a multiplier stands for two or three cells.
constexpr double cells_per_room = 4, cells_per_room_in_contact = 12;
/// How far lips may turn within a cell. Free ones must only keep from facing each other; a multiplier needs less.
constexpr double turn_of_free_lips = 1.5, turn_in_contact_2d = 0.1, turn_in_contact_3d = 0.35;
/// A kink turns as much in a small cell as in a large one, so cells on the lips stop at this share of the crack.
constexpr double finest_on_lips_2d = 1. / 32, finest_on_lips_3d = 1. / 4;

/// Whether the normals of a crack in a cell differ by more than about this angle.
bool turns_within(const CrackSurface &surface, const CellMap &cell, double allowed) {
  const Vec centre = cell.centre();
  if (surface.is_faceted()) {
    const std::vector<Patch> patches = surface.patches(centre, cell.radius());
    const auto is_like_first = [&](const Patch &patch) {
      return (patch.normal - patches[0].normal).norm() < allowed / 4;
    };
    if (std::all_of(patches.begin(), patches.end(), is_like_first))
      return false;
  }
  if (!(surface.distance(centre) < cell.radius()))
    return false;
  const Vec normal = surface.level(centre).normal;
  double turn = 0;
  for (unsigned v = 0; v < cell.element->n_vertices; ++v)
    if (const Plane plane = surface.level(cell.points[v]); surface.ahead(plane.point) < 0)
      turn = std::max(turn, (plane.normal - normal).norm());
  return 2 * turn > allowed;
}

/// The prolongation of one crack may cross another twice beside a kink. In one cell, two separate wedges would then
/// have the same sides and count as one piece. Cells there go down to this share of the crack.
constexpr double finest_at_meetings = 1. / 256;

bool kinks_beside_another(const std::vector<Crack> &cracks, unsigned c, const CellMap &cell) {
  const Vec centre = cell.centre();
  return cracks.size() > 1 && !cracks[c].surface->creases(centre, cell.radius()).empty() &&
         std::any_of(cracks.begin(), cracks.end(), [&](const Crack &other) {
           return &other != &cracks[c] && !other.meshed() && other.surface->distance(centre) < cell.radius();
         });
}

/// A cohesive zone and a computed wake have rules of their own.
bool may_be_partly_shut(const Crack &crack) {
  return crack.has_interface && !crack.cohesive && !crack.has_planned_tips;
}

/// The outer side of a kink is a notch, and nearly as singular as a tip if it turns by more than this. In 2D, where
/// cells are cheap, those there are so many times smaller than their distance from the crack's nearest tip.
constexpr double sharp_turn = 0.3, cells_from_kink = 64;
/// Lips that slide on one leg press on the other at the kink itself. That force converges as the root of the cells.
constexpr double cells_from_kink_in_contact = 16384;
/// Those cells stop at this share of the part, where round-off would begin to part the lips of neighbours.
constexpr double finest_at_kink = 2e-7;

bool is_coarse_at_kink(const CrackSet &set, unsigned c, const CellMap &cell) {
  const CrackSurface &surface = *set.cracks[c].surface;
  const Vec centre = cell.centre();
  const double n_cells = may_be_partly_shut(set.cracks[c]) && cell.size() > finest_at_kink * set.body.bounds.diagonal()
                             ? cells_from_kink_in_contact
                             : cells_from_kink;
  for (const Plane &crease : surface.creases(centre, cell.radius())) {
    double nearest = infinity;
    for (const Front &front : set.fronts)
      nearest = front.crack == c ? std::min(nearest, std::max(front.distance(crease.point), front.room(0))) : nearest;
    const auto is_turned = [&](const Patch &patch) {
      return std::abs(patch.normal * crease.normal) > std::sin(sharp_turn / 2);
    };
    const std::vector<Patch> sides = surface.patches(crease.point, 0);
    if (n_cells * cell.size() > nearest && std::any_of(sides.begin(), sides.end(), [&](const Patch &side) {
          return contains(side.polygon, crease.point) && is_turned(side);
        }))
      return true;
  }
  return false;
}

/// The surface's terms in the integrals grow with the slant of a front's end, and their errors reach further in. Beyond
/// this slant, cells within this share of the room from the end are finer.
const double slanted_cosine = std::cos(15 * pi / 180);
constexpr double slanted_reach = 0.35, cells_per_room_at_slant = 7;

std::vector<std::pair<Vec, double>> slanted_ends(const CrackSet &set) {
  std::vector<std::pair<Vec, double>> ends;
  for (const Front &front : set.fronts)
    for (const double s : {0., front.length()})
      if (const FrontFrame end = front.at(s); set.body.dim == 3 && !front.closed)
        if (const Plane wall = set.body.nearest_surface(end.point);
            std::abs(wall.normal * end.e3) < slanted_cosine && (wall.point - end.point).norm() < 0.1 * front.room.max())
          ends.emplace_back(end.point, std::max(front.room.max(), set.cracks[front.crack].least_room));
  return ends;
}

/// Degree 1 is stiff: each level of the grading costs K some 0.1 %, and a few cells across a wall 1 %. In 2D, where
/// cells are cheap, it gets more layers of each size around a tip, and none larger than this share of the part.
constexpr double linear_layers_2d = 8, largest_linear_2d = 1. / 40;
constexpr unsigned deepest_for_degree = 3;
/// On a curved cell it cannot even hold a uniform strain. So the surface may turn by only this angle within one; and
/// beside lips in contact, whose pressure shows that error, hardly at all.
constexpr double turn_of_surface_2d = 0.1, turn_of_surface_at_contact = 1e-5;

/// A skewed quadrilateral of degree 1 is stiffer still, and counts as larger: by 1/sin² of its angle, up to this.
constexpr double most_for_skew = 4;

double skew_factor(const CellMap &cell) {
  if (cell.element->simplex)
    return 1;
  const auto &x = cell.points;
  const double cosine = unit(x[1] - x[0] + x[3] - x[2]) * unit(x[2] - x[0] + x[3] - x[1]);
  return 1 / std::max(1 - cosine * cosine, 1 / most_for_skew);
}

double turn_of_surface(const Body &body, const CellMap &cell, double reach) {
  const std::optional<SurfaceFit> fit =
      body.mid_nodes.empty() ? std::nullopt : surface_near(body, cell.centre(), reach);
  if (!fit)
    return 0;
  const auto ends = diameter(body.polygon(body.surface[fit->face]).vertices);
  return 8 * fit->bulge / (ends[1] - ends[0]).norm_square() * cell.size();
}

/// The layers of cells of each size around a front, by dimension and degree. Degree 2 bears a steep grading. The
/// fraction keeps the cells of a regular grid off the limit.
constexpr std::array<std::array<double, 2>, 2> layers_of_each_size{{{5, 2.5}, {3.5, 1}}};
constexpr double off_grid = 0.41;
/// Bisection grades tetrahedra gently by itself. A whole layer would add a third to their number, and 0.05 % to K.
constexpr double layers_of_quadratic_tetrahedra = 0.6;
/// Automatic refinement halves a cell no more often than this, which is near the most that p4est can.
constexpr unsigned deepest_2d = 26, deepest_3d = 18;
/// A hair of a ligament along a whole 3D front would take cells without end. Past this level, a front gets no more than
/// so many along it.
constexpr unsigned usual_depth_3d = 8;
constexpr double most_cells_along_front = 256;
/// For the partition, a cell within so many of its radii from a front costs as much as so many plain ones: it has a
/// graded rule, or tip functions and a ring.
struct CellCost {
  double within;
  unsigned cost;
};
constexpr CellCost on_front{1.5, 60}, near_front{5, 8};

/// Where lips are partly shut, K depends on where they part, and on the pressure up to there. In 2D, where cells are
/// cheap, so many lie along a crack that may touch.
constexpr double cells_on_touching_lips = 8;

std::vector<double> cell_sizes_in_contact(const CrackSet &set) {
  std::vector<double> sizes(set.cracks.size(), infinity);
  for (const Front &front : set.fronts)
    if (const Crack &crack = set.cracks[front.crack]; set.body.dim == 2 && may_be_partly_shut(crack))
      sizes[front.crack] = std::max(crack_behind(set.body, *crack.surface, front.at(0)).depth, front.clearance(0)) /
                           cells_on_touching_lips;
  return sizes;
}

/// A cohesive zone may end anywhere ahead of its tip, and K is the work of its tractions. So in 2D, cells on the
/// prolongation are so many times smaller than their distance from the tip, which counts as this share of its room at
/// least.
constexpr double cells_along_cohesive_zone = 16, shortest_cohesive_zone = 1. / 32;

bool is_coarse_in_cohesive_zone(const CrackSurface &surface, const Front &front, const CellMap &cell) {
  const Vec centre = cell.centre();
  return cells_along_cohesive_zone * cell.size() >
             std::max(front.distance(centre), shortest_cohesive_zone * front.room(0)) &&
         surface.ahead(centre) > -2 * cell.radius() && std::abs(surface.level(centre).distance(centre)) < cell.radius();
}

bool bends_behind(const CrackSurface &surface, const Front &tip) {
  const FrontFrame frame = tip.at(0);
  return cross(surface.level(frame.point - tip.clearance(0) * frame.e1).normal, frame.e2).norm() > 0.05;
}

bool needs_cells_for_contact(const Body &body, const Crack &crack, const Front &front) {
  return body.dim == 2 && crack.has_interface && (may_be_partly_shut(crack) || bends_behind(*crack.surface, front));
}

using Criterion = Refinement::Criterion;

/// The tip field needs layers of cells of each size around a front: down to a share of its room, or for so many levels.
Criterion at_front(const CrackSet &set, const Front &front, double layers, unsigned deepest, bool is_automatic,
                   bool counts_skew) {
  const Crack &crack = set.cracks[front.crack];
  const double n_cells =
      std::ldexp(needs_cells_for_contact(set.body, crack, front) ? cells_per_room_in_contact : cells_per_room,
                 static_cast<int>(crack.extra_refinements));
  return [=, &front, &crack](const CellMap &cell, unsigned level) {
    if (level >= deepest + (is_automatic ? 0 : crack.extra_refinements) ||
        (is_automatic && level >= usual_depth_3d + crack.extra_refinements &&
         most_cells_along_front * cell.size() < front.length()))
      return false;
    const Vec centre = cell.centre();
    const double skew = counts_skew ? skew_factor(cell) : 1;
    if (front.is_surely_beyond(centre, (layers + off_grid) * skew * cell.size()))
      return false;
    const FrontFrame frame = front.closest(centre);
    const double size = skew * cell.size(frame.e3);
    return (!is_automatic || size * n_cells > 1.001 * std::max(front.room(frame.s), crack.least_room)) &&
           front.distance(centre, frame) < std::max(1.001 * cell.radius(), (layers + off_grid) * size);
  };
}

/// Lips need cells where they touch, where they bend, and where a kink meets another crack.
bool is_coarse_on_lips(const CrackSet &set, unsigned c, unsigned degree, double extent, double size_in_contact,
                       const CellMap &cell) {
  const Crack &crack = set.cracks[c];
  const bool is_plane = set.body.dim == 2;
  if (cell.size() > size_in_contact && crack.surface->distance(cell.centre()) < cell.radius() &&
      set.exists(c, cell.centre()))
    return true;
  if (!crack.meshed() && cell.size() > finest_at_meetings * extent && kinks_beside_another(set.cracks, c, cell))
    return true;
  if (crack.meshed() || cell.size() <= extent * (is_plane ? finest_on_lips_2d : finest_on_lips_3d))
    return false;
  const double allowed = !crack.has_interface ? turn_of_free_lips : is_plane ? turn_in_contact_2d : turn_in_contact_3d;
  return turns_within(*crack.surface, cell, allowed) ||
         (crack.has_interface && degree == 1 && crack.surface->distance(cell.centre()) < 2 * cell.radius() &&
          turn_of_surface(set.body, cell, 2 * cell.radius()) > turn_of_surface_at_contact);
}

/// All that automatic refinement asks for besides the cells at the fronts.
void add_automatic_criteria(const CrackSet &set, unsigned degree, unsigned deepest, std::vector<Criterion> &criteria) {
  const auto add = [&](const auto &is_coarse) {
    criteria.emplace_back([=](const CellMap &cell, unsigned level) { return level < deepest && is_coarse(cell); });
  };
  std::vector<double> extents(set.cracks.size(), 0);
  for (const Front &front : set.fronts) {
    extents[front.crack] = std::max(extents[front.crack], front.clearance.max());
    if (set.body.dim == 2 && set.cracks[front.crack].cohesive)
      add([&](const CellMap &cell) {
        return is_coarse_in_cohesive_zone(*set.cracks[front.crack].surface, front, cell);
      });
  }
  for (unsigned c = 0; c < set.cracks.size() && set.body.dim == 2; ++c)
    if (!set.cracks[c].meshed())
      add([&set, c](const CellMap &cell) { return is_coarse_at_kink(set, c, cell); });
  for (const auto &[end, room] : slanted_ends(set))
    add([end = end, room = room](const CellMap &cell) {
      return cells_per_room_at_slant * cell.size() > room &&
             (cell.centre() - end).norm() < std::max(slanted_reach * room, cell.radius());
    });
  std::replace(extents.begin(), extents.end(), 0., set.body.bounds.diagonal() / 4);
  const std::vector<double> in_contact = cell_sizes_in_contact(set);
  for (unsigned c = 0; c < set.cracks.size(); ++c)
    add([&set, c, degree, extent = extents[c], size = in_contact[c]](const CellMap &cell) {
      return is_coarse_on_lips(set, c, degree, extent, size, cell);
    });
}

} // namespace

Refinement CrackSet::refinement(unsigned degree, unsigned global, std::optional<unsigned> levels) const {
  const bool makes_up_for_degree = degree == 1 && body.dim == 2 && !levels && !fronts.empty();
  const double layers = makes_up_for_degree ? linear_layers_2d
                        : body.dim == 3 && body.element.simplex && degree == 2 && !levels
                            ? layers_of_quadratic_tetrahedra
                            : layers_of_each_size[body.dim - 2][degree - 1];
  const unsigned deepest =
      levels.value_or((body.dim == 2 ? deepest_2d : deepest_3d) - std::min(global, usual_depth_3d));
  std::vector<Criterion> criteria;
  for (const Front &front : fronts)
    criteria.push_back(at_front(*this, front, layers, deepest, !levels, makes_up_for_degree));
  if (!levels)
    add_automatic_criteria(*this, degree, deepest, criteria);
  if (makes_up_for_degree)
    criteria.emplace_back([this](const CellMap &cell, unsigned level) {
      return level < deepest_for_degree && (cell.size() > largest_linear_2d * body.bounds.diagonal() ||
                                            turn_of_surface(body, cell, cell.radius()) > turn_of_surface_2d);
    });
  const auto cost = [this](const CellMap &cell) {
    double nearest = infinity;
    for (const Front &front : fronts)
      nearest = std::min(nearest, front.distance(cell.centre()) / cell.radius());
    return nearest < on_front.within ? on_front.cost : nearest < near_front.within ? near_front.cost : 1U;
  };
  return {global, criteria, cost};
}

} // namespace fissura
