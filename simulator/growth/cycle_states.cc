// The part of the CycleSolver that solves whole states, where they are no sums of load cases.

#include "simulator/growth/cycle_solver.h"

#include "base/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// With `levels_beside_states` levels, interpolated K is within 0.3 % if the modulus changes by a fifth in the cycle. A
/// history with over `levels_instead_of_states` states is solved at that many levels only, and interpolated.
constexpr unsigned levels_beside_states = 4, levels_instead_of_states = 12;
/// The limit on states that are solved one by one: each costs at least one solve at every advance.
constexpr std::size_t most_solved_states = 400;
/// A repeated loop of up to this many states is taken to have shaken down after two runs.
constexpr std::size_t longest_repeated_loop = 16;
/// Friction has shaken down when K returns to within this share of its largest value after a block.
constexpr double shakedown_tolerance = 2e-3;
constexpr unsigned most_passes = 8;
/// Unless the loads stay in proportion, lips may meet and stick on the way from one state to the next.
constexpr unsigned increments_with_friction = 6;

double largest_difference(const LoadCase &a, const LoadCase *b) {
  double largest = 0;
  for (std::size_t f = 0; f < a.fronts.size(); ++f)
    for (std::size_t i = 0; i < a.fronts[f].points.size(); ++i)
      largest = std::max(largest, (a.fronts[f].points[i].k - (b != nullptr ? b->fronts[f].points[i].k : Vec())).norm());
  return largest;
}

/// For each place in a loop, the earlier place that has the same response; or itself, if it must be solved.
std::vector<unsigned> first_places(const std::vector<unsigned> &states, bool remembers) {
  std::vector<unsigned> first = indices(states.size());
  std::map<unsigned, unsigned> seen;
  for (unsigned place = 0; !remembers && place < states.size(); ++place)
    first[place] = seen.emplace(states[place], place).first->second;
  for (std::size_t place = 0; remembers && place < states.size();) {
    const auto repeats = [&](std::size_t n) {
      return place >= 2 * n && place + n <= states.size() &&
             std::equal(&states[place - 2 * n], &states[place], &states[place - n]);
    };
    std::size_t n = 2;
    while (n <= longest_repeated_loop && !repeats(n))
      ++n;
    if (n > longest_repeated_loop)
      ++place;
    for (const std::size_t end = place + n; n <= longest_repeated_loop && place < end; ++place)
      first[place] = first[place - n];
  }
  return first;
}

} // namespace

LoadCase CycleSolver::solve_state(const std::vector<double> &state, unsigned n_increments) {
  if (n_increments > 1)
    equilibrium.move(factors_of(state), n_increments);
  has_touched = has_touched || equilibrium.system.lips;
  return measure(equilibrium.solve(factors_of(state)));
}

void CycleSolver::restore_compression(const std::vector<LoadCase> &free) {
  const std::size_t first = response.cases.size() - free.size();
  for (std::size_t f = 0; !free.empty() && f < free[0].fronts.size(); ++f)
    for (std::size_t i = 0; i < free[0].fronts[f].points.size(); ++i) {
      double largest = 0;
      for (std::size_t c = first; c < response.cases.size(); ++c)
        largest = std::max(largest, response.cases[c].fronts[f].points[i].k.norm());
      for (std::size_t c = first; c < response.cases.size(); ++c) {
        FrontPoint &point = response.cases[c].fronts[f].points[i];
        const double change =
            k1_with_compression(point.k[0], free[c - first].fronts[f].points[i].k[0], largest, model.scope.dim) -
            point.k[0];
        point.g += point.elasticity.release_rate(point.k + change * axis(0)) - point.elasticity.release_rate(point.k);
        point.k[0] += change;
        point.k_on_second_ring[0] += change;
      }
    }
}

void CycleSolver::solve_levels() {
  const LoadSequence &given = duty.sequence;
  const LoadSequence levels =
      given.n_states() <= levels_instead_of_states
          ? given.subdivided(levels_beside_states)
          : LoadSequence::of_series(1, {given.factor(0, 0), given.factor(given.n_states() - 1, 0)})
                .subdivided(levels_instead_of_states);
  std::vector<LoadCase> free;
  for (std::size_t s = 0; s < levels.n_states(); ++s) {
    if (equilibrium.system.lips)
      free.push_back(measure(equilibrium.solve_with_free_lips(factors_of(levels.state(s)))));
    LoadCase &own = response.cases.emplace_back(solve_state(levels.state(s), 1));
    own.name = duty.cyclic[0].name;
    own.level = scale * levels.factor(s, 0);
  }
  restore_compression(free);
  sequence = duty.finer_sequence();
  state_of = [this](std::size_t s) { return sequence->state(s); };
  std::vector<double> factors;
  for (std::size_t s = 0; s < sequence->n_states(); ++s)
    factors.push_back(scale * sequence->factor(s, 0));
  response.weights = interpolating_weights(response.cases, factors);
  response.blocks = sequence->blocks;
  response.follows_load = true;
}

void CycleSolver::solve_in_order() {
  const LipLaw::Action action = model.lip_action();
  const bool remembers = action >= LipLaw::Action::friction;
  const bool is_proportional = duty.cyclic.size() == 1 && duty.steady.name.empty();
  const unsigned n_increments = remembers && !is_proportional ? increments_with_friction : 1;
  const LoadSequence path = duty.sequence.subdivided(0);

  // Each loop ends in its highest state, so that it does not matter with which row it was given.
  std::map<std::vector<unsigned>, std::vector<unsigned>> loops;
  std::vector<std::vector<unsigned>> turned;
  std::size_t n_solved = 0;
  for (const LoadSequence::Block &block : path.blocks) {
    std::vector<unsigned> &states = turned.emplace_back(block.states);
    std::rotate(states.begin(), std::min_element(states.begin(), states.end()) + 1, states.end());
    if (const auto [loop, is_new] = loops.try_emplace(states); is_new) {
      loop->second = first_places(states, remembers);
      for (unsigned place = 0; place < states.size(); ++place)
        n_solved += loop->second[place] == place ? 1 : 0;
    }
  }
  if (n_solved > most_solved_states)
    throw analysis.error(
        analysis.has("Mission") ? "Mission" : "Load history",
        fmt::format("over {} different states cannot be combined with {}, since each is solved. Shorten it, or give "
                    "its cycles with their counts.",
                    most_solved_states,
                    remembers ? "friction on lips that close and slide"
                              : "a modulus that changes with the temperature"));

  std::map<unsigned, LoadCase> free_states;
  for (const auto &loop : loops)
    for (const unsigned s : loop.first) {
      if (free_states.count(s) != 0 || !equilibrium.system.lips || action == LipLaw::Action::any)
        continue;
      if (solutions.empty()) {
        free_states[s] = measure(equilibrium.solve_with_free_lips(factors_of(path.state(s))));
        continue;
      }
      LoadCase &sum = free_states[s] = response.cases[0];
      sum.subtract(1, response.cases[0]);
      for (std::size_t c = 0; c < solutions.size(); ++c)
        sum.add(c < duty.cyclic.size() ? scale * path.factor(s, c) / response.cases[c].level : 1, response.cases[c]);
    }

  const std::size_t first_case = response.cases.size();
  std::vector<LoadCase> free;
  std::vector<std::vector<double>> states;
  for (auto &[loop, places] : loops) {
    std::map<unsigned, LoadCase> by_place;
    if (remembers && loop.back() != 0)
      equilibrium.move(factors_of(path.state(0)), 1);
    std::optional<LoadCase> start = remembers ? std::optional(solve_state(path.state(loop.back()), 1)) : std::nullopt;
    for (unsigned pass = 1;; ++pass) {
      double largest = 0;
      for (unsigned place = 0; place < loop.size(); ++place)
        if (places[place] == place) {
          by_place[place] = solve_state(path.state(loop[place]), n_increments);
          largest = std::max(largest, largest_difference(by_place[place], nullptr));
        }
      const LoadCase &end = by_place[places.back()];
      const double change = start && largest > 0 ? largest_difference(end, &*start) / largest : 0;
      doubt = std::max(doubt, pass == most_passes ? change : 0);
      if (change < shakedown_tolerance || pass == most_passes)
        break;
      start = end;
    }
    std::map<unsigned, unsigned> state_at;
    for (auto &[place, own] : by_place) {
      state_at[place] = states.size();
      states.push_back(path.state(loop[place]));
      own.name = fmt::format("state {}", states.size());
      own.level = std::nan("");
      response.cases.push_back(std::move(own));
      if (!free_states.empty())
        free.push_back(free_states.at(loop[place]));
    }
    for (unsigned &place : places)
      place = state_at[place];
  }
  restore_compression(free);

  response.weights.assign(response.cases.size(), std::vector(states.size(), 0.));
  for (std::size_t s = 0; s < states.size(); ++s)
    response.weights[first_case + s][s] = 1;
  response.blocks = path.blocks;
  for (std::size_t b = 0; b < turned.size(); ++b) { // back to the order in which it was given
    const std::vector<unsigned> &given = path.blocks[b].states;
    std::vector<unsigned> &own = response.blocks[b].states = loops[turned[b]];
    std::rotate(own.begin(), own.end() - (std::min_element(given.begin(), given.end()) - given.begin() + 1), own.end());
  }
  response.follows_load = false;
  state_of = [states](std::size_t s) { return states[s]; };
}

} // namespace fissura
