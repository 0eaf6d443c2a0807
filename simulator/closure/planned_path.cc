#include "simulator/closure/planned_path.h"
#include "plasticity/material_point.h"
#include <fmt/format.h>

namespace fissura {
namespace {

/// K_open is too low with fewer cells than these across the plastic zone, and across the part that yields back while
/// the crack is open. Degree 2 allows no larger cells; HRR functions allow `enriched_coarsening` times the size.
constexpr double cells_in_zone = 12, cells_in_reversed_zone = 1, enriched_coarsening = 4;

/// A fit to Newman's (1984) K_open / K_max in plane stress. Lips that a negative R flattens need cells as fine as at 0.
double usual_opening(double ratio) {
  const double r = std::max(ratio, 0.);
  return 0.47 + r * (0.21 + r * (0.2 + 0.12 * r));
}

/// Irwin's size for one of the stresses at which the materials flow.
double zone_at(const Model &model, double k, double Flow::*stress) {
  double lowest = infinity;
  for (const Material &material : model.materials)
    if (std::isfinite(material.law->yield_stress()))
      lowest = std::min(lowest, measure_flow(*material.law, material.constants).*stress);
  return lowest < infinity ? model.plastic_zone(k * model.lowest_yield_stress() / lowest) : 0;
}

} // namespace

void transfer(Archive &archive, PlannedPath::Stroke &stroke) { archive(stroke.from, stroke.to, stroke.along); }

void transfer(Archive &archive, PlannedPath::Tip &tip) { archive(tip.point, tip.growth); }

void transfer(Archive &archive, PlannedPath &path) {
  archive(path.cracks, path.strokes, path.left, path.cell_size, path.reached, path.ahead);
}

bool has_enriched_wake(const Model &model) {
  return model.cracks[0].tip_functions && model.cracks[0].tip_functions->is_plastic;
}

double PlannedPath::choose_cells(const Model &model, const FrontFrame &frame, double k, double ratio,
                                 std::optional<double> increment, Journal &journal) {
  const double zone = zone_at(model, k, &Flow::proof_stress);
  const double reversed = zone_at(model, (1 - usual_opening(ratio)) * k / 2, &Flow::reverse_stress);
  const double resolving = std::min(zone / cells_in_zone, reversed / cells_in_reversed_zone) *
                           (has_enriched_wake(model) ? enriched_coarsening : 1);
  // Advances of a whole cell would leave a bump at each tip, and gaps between.
  const double advances_in_cell = has_enriched_wake(model) ? 2 : 1;
  const double wanted = std::min(zone > 0 ? resolving : infinity, advances_in_cell * increment.value_or(infinity));
  cell_size = std::ldexp(model.body->cell_size(frame.point, frame.e3),
                         -static_cast<int>(model.global_refinements + model.front_refinements.value_or(0)));
  for (unsigned level = 0; !model.front_refinements && level < 14 && cell_size > 1.01 * wanted; ++level)
    cell_size /= 2;

  const double advance = increment.value_or(cell_size / advances_in_cell);
  if (zone > 0 && std::max(cell_size, advances_in_cell * advance) > 1.3 * resolving)
    journal.warn(
        fmt::format("Cells of {:.3g} and advances of {:.3g} cannot resolve a plastic zone of {:.3g}, so K_open "
                    "is unreliable. Keep them under {:.3g} and {:.3g}, or leave out 'Front refinements' and "
                    "'Increment'.",
                    cell_size, advance, zone, resolving, resolving / advances_in_cell));
  if (advances_in_cell * advance < 0.7 * cell_size)
    journal.warn(fmt::format("The 'Increment' is below {:.3g}, which the cells can follow, so some advances release "
                             "nothing. Raise it or 'Front refinements'.",
                             cell_size / advances_in_cell));
  return advance;
}

bool PlannedPath::can_coarsen(const Model &model) const {
  return std::ldexp(1.5 * cell_size, static_cast<int>(model.global_refinements)) <
         model.body->cell_size(strokes[0].from, strokes[0].along);
}

void PlannedPath::refine(const Model &model, bool is_coarse, Refinement &refinement) const {
  const auto layers_away = [this](const CellMap &cell) {
    double nearest = infinity;
    const Vec centre = cell.centre();
    for (const Stroke &stroke : strokes) {
      const Vec x = stroke.from + reject(centre - stroke.from, stroke.along);
      nearest = std::min(nearest, (x - closest_point({stroke.from, stroke.to}, x)).norm());
    }
    return nearest / cell.size(strokes[0].along);
  };
  refinement.criteria = {[this, &model, is_coarse, layers_away](const CellMap &cell, unsigned level) {
    return (model.front_refinements ? level + (is_coarse ? 1 : 0) < *model.front_refinements
                                    : cell.size(strokes[0].along) > (is_coarse ? 2.6 : 1.3) * cell_size) &&
           layers_away(cell) < (model.degree == 1 && model.scope.dim == 2 ? 2.1 : 1.1);
  }};
  refinement.cost = {};
}

} // namespace fissura
