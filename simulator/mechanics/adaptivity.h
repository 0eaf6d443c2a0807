#pragma once

#include "simulator/mechanics/discretization.h"
#include "simulator/mechanics/equilibrium.h"
#include "simulator/mechanics/k_accuracy.h"
#include "simulator/mechanics/marked_cells.h"

namespace fissura {

/// Refines level by level until K meets a tolerance. Each level tells the error of the one before.
class AdaptedMesh {
public:
  /// Each of `cases` is a set of load factors; with contact there must be just one. No level after the first has more
  /// than `max_unknowns`. Collective.
  AdaptedMesh(const Model &model, const std::vector<std::vector<double>> &cases, double tolerance, double max_unknowns,
              Journal &journal);

  struct Level {
    std::unique_ptr<Discretization> discretization;
    std::unique_ptr<Equilibrium> equilibrium;
    /// By case.
    std::vector<Solution> solutions;
  };

  /// The last level but one, compared with the last; or, if the limit was reached, the other way round.
  /// `comparison` is empty if there was room for only one level.
  std::unique_ptr<Level> reported, comparison;

  bool is_accurate = false;

private:
  std::unique_ptr<Level> discretize(unsigned degree) const;
  void fix_enrichment_radii();
  void solve(Level &level) const;
  KAccuracy compare() const;
  void mark_cells(const Level &level);

  const Model &model;
  const std::vector<std::vector<double>> cases;
  Journal &journal;
  std::vector<Crack> cracks;
  MarkedCells marks;
};

} // namespace fissura
