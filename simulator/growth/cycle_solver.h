#pragma once

#include "equilibrium/equilibrium.h"
#include "fracture/fatigue/front_count.h"
#include "fracture/loading/duty.h"
#include "simulator/model/model.h"

namespace fissura {

/// Finds K in every state of a duty, on one mesh, by as few solves as the model allows.
///
/// Each load is solved with free lips, and the states are sums of these. Where the lips then overlap, a few states are
/// solved with contact, and the others follow from them. Only with friction, or a modulus that changes in the cycle, is
/// each state solved. All functions are collective, and throw `LipsOverlap` if the lips were presumed open in vain.
class CycleSolver {
public:
  /// `scale` is a factor on the cyclic loads. Unless it `solves_valleys`, the lips are as they are at the peak.
  CycleSolver(const Model &model, const Parameters &analysis, const Duty &duty, double scale, bool solves_valleys,
              Equilibrium &equilibrium, Journal &journal);

  CyclicResponse response;
  /// K of the states that were solved, as it came.
  std::vector<std::vector<FrontResult>> solved;
  /// By how much contact that is not resolved may change K, as a share of the largest.
  double doubt = 0;
  bool has_touched = false;
  /// Set if contact would disturb the count.
  std::optional<double> cycles_per_block;

  bool is_peak(std::size_t state) const { return state_of(state) == std::vector{*duty.peak}; }
  /// The duty's peak or, if it has none, this state. It ends the solver's use.
  SolvedState pictured(std::size_t state);

private:
  bool is_linear() const;
  /// Whether the superposed loads balance in every state.
  bool is_balanced() const;
  std::vector<double> factors_of(const std::vector<double> &state) const { return duty.factors(state, scale); }
  LoadCase measure(const SolvedState &solution, const std::vector<double> &openings = {});
  void solve_loads();
  void superpose(LoadSequence given);
  void solve_contact();
  void add_contact_case(std::size_t state);
  void hold_lips_as_at_peak();
  void solve_levels();
  void solve_in_order();
  LoadCase solve_state(const std::vector<double> &state, unsigned n_increments);
  void restore_compression(const std::vector<LoadCase> &free);

  const Model &model;
  const Parameters &analysis;
  const Duty &duty;
  const double scale;
  Equilibrium &equilibrium;
  Journal &journal;
  /// By state of the response: the factors on the cyclic groups.
  std::function<std::vector<double>(std::size_t)> state_of;
  std::optional<LoadSequence> sequence;

  /// With free lips: each cyclic group at its level together with the steady group, and then the steady group alone.
  std::vector<SolvedState> solutions;
  /// By load case, at each multiplier: the opening; and by contact case, the force.
  std::vector<Vector> gaps, pressures;
};

} // namespace fissura
