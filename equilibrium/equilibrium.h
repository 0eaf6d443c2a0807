#pragma once

#include "equilibrium/load_stepper.h"
#include "equilibrium/solved_state.h"

namespace fissura {

class Submodel;

/// Follows the equilibrium of a discretised model from one set of load factors to the next.
class Equilibrium {
public:
  /// Starts unloaded. `sub_grid_levels` is as for LinearSystem. Collective, as are all its functions.
  Equilibrium(const Problem &problem, const Space &space, Journal &journal,
              std::optional<unsigned> sub_grid_levels = {});
  ~Equilibrium();

  /// Moves to the given factors, cutting the increment if need be. If that fails too, it throws a ComputationError.
  SolvedState solve(const std::vector<double> &factors);

  /// As `solve`, but as if the lips were free, so that the states of an elastic body add up. Their law then starts anew
  /// from the unloaded state. The caller judges whether the sums balance.
  SolvedState solve_with_free_lips(const std::vector<double> &factors);

  /// Roughly the share by which K is too low because a submodel's cut faces do not yield to the cracks.
  double error_of_cut_faces() const;

  /// As `solve`, in at least `n_increments`; what the lips carry is released on the way. If `acceptable` turns down a
  /// converged increment, the state stays at the one before, and the result is false.
  bool move(const std::vector<double> &factors, unsigned n_increments, const std::function<bool()> &acceptable = {});
  SolvedState solution();
  /// An owned vector.
  const Vector &unknowns() const { return stepper.x; }

  /// For an elastic body with free lips. The potential energy is the strain energy less the work of the loads. A
  /// temperature adds a constant to each.
  double strain_energy() const;
  double potential_energy() const;

  /// Holds exactly these owned unknowns at 0. An unknown that is let go starts in equilibrium: it carries the force
  /// that held it, which the next `move` releases.
  void hold(const std::vector<bool> &held) { equations.hold(held); }

  /// The relative residual of the present state, if the laws are evaluated anew.
  double misfit();

  /// Saves or restores the converged state, for any number of ranks. Every rank's archive holds all of it. On another
  /// mesh, each point inherits from the nearest.
  void transfer(Archive &archive);

  /// Gives back the memory of the factorisation or the multigrid, which the next solve then sets up anew.
  void free_solver() { equations.solver.reset(); }
  /// A factor on the tolerance of Newton's method.
  void set_slack(double factor) { stepper.slack = factor; }

  LinearSystem system;

private:
  void solve_linear(const std::vector<double> &factors);
  Vector solve_dual(const Vector &forces);
  void require_open_lips() const;
  void warn_of_large_strains();

  Journal &journal;
  Equations equations;
  LoadStepper stepper;
  /// Null until a cut face has moved.
  std::unique_ptr<Submodel> submodel;
};

} // namespace fissura
