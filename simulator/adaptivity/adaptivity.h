#pragma once

#include "equilibrium/equilibrium.h"
#include "mesh/marked_cells.h"
#include "simulator/mechanics/discretization.h"

namespace fissura {

/// The worst estimated errors of K, relative, in all tables that have a column K_error.
struct KAccuracy {
  /// Takes in a solution that has a `comparison`. Collective.
  void include(const Model &model, const SolvedState &solution, const Supports &supports);

  /// The worst error at the points that count toward the tolerance, and at those beside a free surface.
  double counted = 0, excluded = 0;
};

/// Refines level by level until K meets a tolerance. The error is estimated by comparing two successive levels.
class AdaptedMesh {
public:
  /// Each of `cases` is a set of load factors; with contact there must be just one. No level after the first has more
  /// than `max_unknowns`. Collective.
  AdaptedMesh(const Model &model, std::vector<Crack> geometry, const std::vector<std::vector<double>> &cases,
              double tolerance, double max_unknowns, Journal &journal);

  /// Prepares for a history of loads that starts from none. Collective, as are the next two.
  void unload();
  /// The solution, with its `comparison` if there is one. It is valid until the next call.
  const SolvedState &solve(const std::vector<double> &factors);
  /// As for Equilibrium.
  void transfer(Archive &archive);

private:
  struct Level {
    std::size_t n_unknowns() const { return discretization->space.n_global_functions * discretization->mesh.dim; }

    std::unique_ptr<Discretization> discretization;
    std::unique_ptr<Equilibrium> equilibrium;
    /// By case, and then the latest of any other loads.
    std::vector<SolvedState> solutions;
  };

  std::unique_ptr<Level> discretize(unsigned degree);
  void fix_enrichment_radii();
  void solve_cases(Level &level) const;
  void include(std::size_t c, KAccuracy &errors) const;
  void mark_cells(const Level &level);

  const Model &model;
  std::vector<std::vector<double>> cases;
  const double tolerance;
  Journal &journal;
  std::vector<Crack> cracks;
  MarkedCells marks;
  /// The last two levels. The coarser is reported if it meets the tolerance, and else the finer. `comparison` is null
  /// if there was room for only one level.
  std::unique_ptr<Level> reported, comparison;
  bool is_accurate = false;
};

} // namespace fissura
