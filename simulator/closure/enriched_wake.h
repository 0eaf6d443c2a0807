#pragma once

#include "simulator/closure/planned_path.h"
#include "simulator/mechanics/discretization.h"

namespace fissura {

/// The space of the wake after Elguedj (2006, sections 4.2 and 4.3): a coarse mesh, with HRR functions about every
/// place where a tip has been. Those of the places ahead are there from the start, and held at 0. So an advance adds
/// unknowns to the same integration points, and nothing is projected.
class EnrichedWake {
public:
  /// `planned` is cut along the whole path, and has no tip functions. Collective.
  EnrichedWake(const Model &model, const Discretization &planned, const PlannedPath &path, double cell_size);

  /// Cells with tip functions are integrated on a grid that is halved so many times.
  static constexpr unsigned sub_grid_levels = 2;

  /// Moves each front's tip to the nearest place of the plan, and notes that in `path`.
  void reach(const CrackSet &present, PlannedPath &path);
  /// Marks which of the `n_owned` unknowns belong to places that no tip has reached.
  std::vector<bool> held(const PlannedPath &path, std::size_t n_owned) const;
  /// Whether a point of the path is still ahead of the tips.
  bool is_ahead(const CrackSet &present, unsigned crack, const Vec &x) const;

  const CrackSet cracks;
  const Space space;

private:
  const double cell_size;
  /// By present front, its number in `cracks`.
  std::vector<unsigned> tips;
};

} // namespace fissura
