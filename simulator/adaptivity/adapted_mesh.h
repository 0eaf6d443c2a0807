#pragma once

#include "equilibrium/equilibrium.h"
#include "simulator/adaptivity/refiner.h"

namespace fissura {

/// A mesh on which the K of every table meets a tolerance, with its equilibrium.
class AdaptedMesh {
public:
  using SubGridLevels = std::function<unsigned(const Space &)>;
  /// Each of `cases` is a set of load factors; with contact or plasticity, each is reached from no load. Collective.
  AdaptedMesh(const Model &model, std::vector<Crack> cracks, std::vector<std::vector<double>> cases,
              const KTolerance &wanted, const SubGridLevels &sub_grid_levels, Journal &journal);

  /// Prepares for a history of loads that starts from none. Collective, as are the next two.
  void unload();
  /// The solution is valid until the next call.
  const SolvedState &solve(const std::vector<double> &factors);
  /// As for Equilibrium.
  void transfer(Archive &archive) { equilibrium->transfer(archive); }

private:
  bool is_linear() const;
  void solve_cases(KAccuracy &accuracy);
  void judge(const SolvedState &solution, KAccuracy &accuracy) const;

  const Model &model;
  std::vector<std::vector<double>> cases;
  const KTolerance wanted;
  Journal &journal;
  std::unique_ptr<Discretization> discretization;
  std::optional<Equilibrium> equilibrium;
  /// By case, and then the latest of any other loads.
  std::vector<SolvedState> solutions;
  unsigned levels = 0;
  /// Why the last case has no solution, if the body cannot carry it.
  std::optional<ComputationError> collapse;
};

} // namespace fissura
