#include "simulator/growth/planned_path.h"
#include "base/archive.h"
#include "simulator/mechanics/flow.h"
#include <fmt/format.h>

namespace fissura {
namespace {

/// The part of the plastic zone that flows enough to leave a wake.
double flowing_zone(const Model &model, double k) {
  double lowest = infinity;
  for (const Model::Material &material : model.materials)
    if (std::isfinite(material.law->yield_stress()))
      lowest = std::min(lowest, measure_flow(*material.law, material.constants).proof_stress);
  return lowest < infinity ? model.plastic_zone(k * model.lowest_yield_stress() / lowest) : 0;
}

} // namespace

void transfer(Archive &archive, GrowingCrack::Outline &outline) {
  archive(outline.points, outline.normals, outline.closed);
}

void transfer(Archive &archive, GrowingCrack &crack) {
  archive(crack.points, crack.front_numbers, crack.triangles, crack.outlines, crack.junctions);
}

void transfer(Archive &archive, PlannedPath::Stroke &stroke) { archive(stroke.from, stroke.to, stroke.along); }

void transfer(Archive &archive, PlannedPath &path) { archive(path.cracks, path.strokes, path.left, path.cell_size); }

void PlannedPath::choose_cells(const Model &model, const FrontFrame &frame, double k, double load_ratio,
                               std::optional<double> increment, Journal &journal) {
  // K_open is too low with under a dozen cells across the zone and three across the part that yields back, at either
  // degree.
  const double zone = flowing_zone(model, k), reversed = zone * square(1 - std::max(load_ratio, 0.)) / 4;
  const double resolving = std::min(zone / 12, reversed / 3);
  const double wanted = std::min(zone > 0 ? resolving : infinity, increment.value_or(infinity));
  cell_size = std::ldexp(model.body->cell_size(frame.point, frame.e3),
                         -static_cast<int>(model.global_refinements + model.front_refinements.value_or(0)));
  for (unsigned level = 0; !model.front_refinements && level < 14 && cell_size > 1.01 * wanted; ++level)
    cell_size /= 2;

  if (const double coarsest = std::max(cell_size, increment.value_or(0)); zone > 0 && coarsest > 1.3 * resolving)
    journal.warn(
        fmt::format("Cells of {:.3g} and advances of {:.3g} cannot resolve a plastic zone of {:.3g}, so K_open is "
                    "unreliable. Keep both under {:.3g}, or leave out 'Front refinements' and 'Increment'.",
                    cell_size, increment.value_or(cell_size), zone, resolving));
  if (increment.value_or(cell_size) < 0.7 * cell_size)
    journal.warn(fmt::format("The 'Increment' is below the cell size, {:.3g}, so some advances release nothing. Raise "
                             "it or 'Front refinements'.",
                             cell_size));
}

void PlannedPath::refine(const Model &model, Refinement &refinement) const {
  const auto layers_away = [this](const CellMap &cell) {
    double nearest = infinity;
    const Vec centre = cell.centre();
    for (const Stroke &stroke : strokes) {
      const Vec x = stroke.from + reject(centre - stroke.from, stroke.along);
      nearest = std::min(nearest, (x - closest_point({stroke.from, stroke.to}, x)).norm());
    }
    return nearest / cell.size(strokes[0].along);
  };
  refinement.wanted = [this, &model, layers_away](const CellMap &cell, unsigned level) {
    return (model.front_refinements ? level < *model.front_refinements
                                    : cell.size(strokes[0].along) > 1.3 * cell_size) &&
           layers_away(cell) < (model.degree == 1 && model.scope.dim == 2 ? 2.1 : 1.1);
  };
  refinement.cost = {};
}

} // namespace fissura
