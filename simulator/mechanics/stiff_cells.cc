#include "simulator/mechanics/discretization.h"

#include "base/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// The cells that count lie within so many clearances of a front. Of many, only about this number are looked at.
constexpr double reach_in_clearances = 4;
constexpr std::size_t most_samples = 2000;

/// A linear cell cannot bend without shearing, and so locks. A wall must be this many times as thick as its cells are
/// long, and as they are deep. One layer of cells that are 2.4 times as long as it is thick costs a pipe 14 % of K.
constexpr double wall_in_lengths = 1.5, wall_in_depths = 2.5;
/// A sharp edge of a part is a thin wall too. So more than this share of the surface must be one.
constexpr double most_thin_share = 0.1;
/// Linear tetrahedra are stiff anywhere. Once their size passes this share of the part's diagonal, K may be 2 % too
/// low.
constexpr double coarse_tetrahedra = 0.1;

/// By degree, the Poisson ratio above which cells may lock. There an edge crack's K is 0.7 % and 0.1 % low.
constexpr std::array<double, 2> locking_poisson{0.46, 0.4995};

const Material *locking_material(const Model &model, unsigned degree) {
  for (const Material &material : model.materials)
    if (!model.plane_stress && material.constants.poisson > locking_poisson[degree - 1])
      return &material;
  return nullptr;
}

bool is_near(const CrackSet &cracks, const CellMap &cell) {
  return std::any_of(cracks.fronts.begin(), cracks.fronts.end(), [&](const Front &front) {
    return front.distance(cell.centre()) < reach_in_clearances * front.clearance.max() + cell.radius();
  });
}

/// The share of its size that a cell of the body has once it is refined, around its centre.
double share_after_refinement(const Model &model, const Refinement &refinement, const CellMap &cell) {
  const double global = std::pow(0.5, model.global_refinements);
  std::array<Vec, Lagrange::max_nodes> points;
  for (unsigned level = 0;; ++level) {
    const double share = global * std::pow(0.5, level);
    for (unsigned v = 0; v < cell.element->n_vertices; ++v)
      points[v] = cell.centre() + share * (cell.points[v] - cell.centre());
    if (!refinement.wanted(CellMap(cell.element->linear(), points.data()), level))
      return share;
  }
}

bool has_thin_walls(const Model &model, const CrackSet &cracks) {
  const Body &body = *model.body;
  const Refinement refinement = cracks.refinement(1, 0, model.front_refinements);
  double thin = 0, all = 0;
  for (std::size_t f = 0; f < body.surface.size(); f += body.surface.size() / most_samples + 1) {
    const CellMap cell = body.map(body.surface[f].cell);
    if (body.dim == 3 && !is_near(cracks, cell)) // in 2D, degree 2 costs no more
      continue;
    const Plane middle = body.middle(body.surface[f]);
    const double depth = 2 * std::abs((cell.centre() - middle.point) * middle.normal);
    const double needed = share_after_refinement(model, refinement, cell) *
                          std::max(wall_in_lengths * cell.size(), wall_in_depths * depth);
    const double area = measure(body.polygon(body.surface[f]).vertices);
    all += area;
    for (const double share : {0.25, 0.5, 0.75, 1.})
      if (!body.locate(middle.point - share * needed * middle.normal)) {
        thin += area;
        break;
      }
  }
  return thin > most_thin_share * all;
}

bool has_coarse_tetrahedra(const Model &model, const CrackSet &cracks) {
  const Body &body = *model.body;
  const double largest = std::ldexp(coarse_tetrahedra * body.bounds.diagonal(), model.global_refinements);
  for (unsigned cell = 0; cell < body.n_cells(); cell += body.n_cells() / most_samples + 1)
    if (const CellMap map = body.map(cell); map.size() > largest && is_near(cracks, map))
      return true;
  return false;
}

bool reports_k(const Model &model) {
  return std::any_of(model.postprocessors.begin(), model.postprocessors.end(),
                     [](const auto &block) { return contains(block.plugin->columns(), "K1"); });
}

} // namespace

void avoid_locking(Model &model) {
  if (const Material *material = locking_material(model, 2))
    throw material->origin->error("Poisson ratio", fmt::format("at {:g} the cells lock, and K would be far too low. "
                                                               "Take 0.499.",
                                                               material->constants.poisson));
  if (const Material *material = locking_material(model, model.degree)) {
    model.warnings.push_back(fmt::format("{}: at a Poisson ratio of {:g}, cells of degree 1 lock. So degree 2 is used.",
                                         material->origin->title(), material->constants.poisson));
    model.degree = 2;
  }
}

unsigned sufficient_degree(const Model &model, const CrackSet &cracks, Journal &journal) {
  if (model.degree > 1 || cracks.fronts.empty())
    return model.degree;
  const bool has_tetrahedra = model.body->dim == 3 && model.body->element.simplex;
  const bool has_meshed_front =
      reports_k(model) && std::any_of(cracks.fronts.begin(), cracks.fronts.end(),
                                      [&](const Front &front) { return cracks.cracks[front.crack].meshed(); });
  const bool is_stiff =
      has_meshed_front || has_thin_walls(model, cracks) || (has_tetrahedra && has_coarse_tetrahedra(model, cracks));
  const std::string cause =
      has_meshed_front ? "A meshed front has no tip functions, and at degree 1 no quarter points either. "
                       : "There are only a few cells across the part, and at degree 1 they are too stiff in bending. ";
  if (is_stiff && !model.front_refinements) {
    journal.warn(cause + "So degree 2 is used. To keep degree 1, " + (has_meshed_front ? "" : "refine the mesh or ") +
                 "set 'Front refinements'.");
    return 2;
  }
  if (is_stiff)
    journal.warn(cause + "K may be far too low. Use 'Degree = 2', a finer mesh or a 'K tolerance'.");
  else if (has_tetrahedra && !model.front_refinements)
    journal.warn("On tetrahedra of degree 1, K may be off by 2 to 3 %. 'Degree = 2' is closer, and usually faster.");
  return 1;
}

} // namespace fissura
