#pragma once

#include "fracture/growth/growing_crack.h"
#include "simulator/model/model.h"
#include "simulator/output/journal.h"

namespace fissura {

class Archive;

/// Where the cracks are going, some plastic zones ahead, and the cells that resolve the plastic zone along the way.
struct PlannedPath {
  /// One move of a front; `along` is the front's direction.
  struct Stroke {
    Vec from, to, along;
  };

  /// The cracks at the end of the plan.
  std::vector<GrowingCrack> cracks;
  /// Those of earlier plans stay, so that no cell is ever coarsened.
  std::vector<Stroke> strokes;
  /// How far the fronts may yet advance before the plan ends.
  double left = 0;
  double cell_size = 0;

  /// Sets `cell_size` for the plastic zone at K = `k`, and warns if the user's choices cannot resolve it.
  void choose_cells(const Model &model, const FrontFrame &frame, double k, double load_ratio,
                    std::optional<double> increment, Journal &journal);

  void refine(const Model &model, Refinement &refinement) const;
};

void transfer(Archive &archive, GrowingCrack &crack);
void transfer(Archive &archive, PlannedPath &path);

} // namespace fissura
