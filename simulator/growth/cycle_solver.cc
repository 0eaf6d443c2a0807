#include "simulator/growth/cycle_solver.h"

#include "base/sets.h"
#include "equilibrium/lip_samples.h"
#include "fracture/fatigue/lip_contact.h"
#include "simulator/growth/peak.h"

#include <fmt/format.h>

namespace fissura {
namespace {

using Action = LipLaw::Action;
using Cycling = LoadCase::Cycling;

/// Each contact case costs a solve at every advance. The doubt that is left at this limit goes into the life's error.
constexpr std::size_t most_contact_cases = 40;

Vector gaps_of(const Lips *lips) {
  Vector gaps;
  for (std::size_t m = 0; lips != nullptr && m < lips->converged.size(); ++m)
    gaps.push_back(lips->current[m].jump * lips->space.multipliers[m].normal);
  return gaps;
}

/// On the facets of a 3D crack, G's error goes as the square of the contact pressure, which in a valley may be many
/// times the stress at the peak. G then says nothing of K.
std::vector<FrontResult> integrate_state(const SolvedState &solution, Journal &journal) {
  std::vector<FrontResult> fronts = integrate_fronts(solution, journal);
  const Lips *lips = solution.lips();
  if (solution.space().mesh.dim == 3 && lips != nullptr &&
      std::any_of(lips->converged.begin(), lips->converged.end(),
                  [](const Lips::Point &point) { return point.status != LipStatus::open; }))
    for (FrontResult &front : fronts) {
      front.has_own_g = false;
      for (FrontPoint &point : front.points)
        point.g = point.elasticity.release_rate(point.k);
    }
  return fronts;
}

} // namespace

CycleSolver::CycleSolver(const Model &model, const Parameters &analysis, const Duty &duty, double scale,
                         bool solves_valleys, Equilibrium &equilibrium, Journal &journal)
    : model(model), analysis(analysis), duty(duty), scale(scale), equilibrium(equilibrium), journal(journal) {
  const bool remembers = model.lip_action() >= Action::friction;
  if (!is_linear()) {
    remembers || duty.cyclic.size() > 1 ? solve_in_order() : solve_levels();
    return;
  }
  solve_loads();
  superpose(duty.sequence);
  if (!is_balanced())
    warn_of_imbalance(journal);
  const Journal::Phase phase(journal, "counting");
  const LipContact contact(response.cases, response.weights);
  const bool acts_when_open = model.lip_action() == Action::any;
  const bool is_peak_shut = duty.peak && contact.touches(sequence->find({*duty.peak}));
  if (!solves_valleys) {
    if (is_peak_shut || acts_when_open)
      hold_lips_as_at_peak();
    return;
  }
  bool matters = false, slides = false;
  const std::vector<double> tolerances =
      contact.ever_touches() ? LipContact::tolerances(*sequence, *sequence) : Vector();
  for (std::size_t s = 0; contact.ever_touches() && s < sequence->n_states(); ++s) {
    matters = matters || contact.doubt(s) > tolerances[s];
    slides = slides || contact.slides(s);
  }
  if ((matters || is_peak_shut) && !equilibrium.system.has_all_laws())
    throw LipsOverlap();
  has_touched = matters || is_peak_shut;
  if (!duty.cycles_per_block && (matters || slides || acts_when_open))
    cycles_per_block = count_without_contact(response);
  if (acts_when_open || (remembers && slides))
    solve_in_order();
  else if (matters)
    solve_contact();
}

bool CycleSolver::is_linear() const {
  for (const Duty::Group &group : duty.cyclic)
    for (std::size_t l = 0; duty.sequence.n_states() > 1 && l < model.loads.size(); ++l)
      if (group.factors[l] != 0 && model.loads[l].temperature && model.has_changing_modulus())
        return false;
  return true;
}

LoadCase CycleSolver::measure(const SolvedState &solution, const std::vector<double> &openings) {
  LoadCase own{"", Cycling::solved, 1, solved.emplace_back(integrate_state(solution, journal)), {}, openings};
  for (const FrontResult &front : own.fronts) {
    own.temperatures.emplace_back();
    for (const FrontPoint &point : front.points)
      own.temperatures.back().push_back(solution.loads.temperature(point.frame.point));
  }
  return own;
}

// The steady loads are part of every solve, since their temperature may set the modulus.
void CycleSolver::solve_loads() {
  std::vector<double> levels(duty.cyclic.size(), 0);
  for (std::size_t g = 0; g < levels.size(); ++g) {
    for (std::size_t s = 0; s < duty.sequence.n_states(); ++s)
      levels[g] = std::max(levels[g], std::abs(duty.sequence.factor(s, g)));
    levels[g] = duty.peak.value_or(levels[g] > 0 ? levels[g] : 1);
  }
  const bool has_steady = !duty.steady.name.empty();
  for (std::size_t g = 0; g < levels.size() + (has_steady ? 1 : 0); ++g) {
    std::vector<double> state(levels.size(), 0);
    if (g < levels.size())
      state[g] = levels[g];
    solutions.push_back(equilibrium.solve_with_free_lips(factors_of(state)));
    gaps.push_back(gaps_of(equilibrium.system.lips.get()));
  }
  if (const Journal::Phase phase(journal, "postprocess"); solutions.size() > 1)
    SolvedState::integrate_together(solutions);

  std::vector<Vector> differences;
  std::vector<const Vector *> fields;
  for (const SolvedState &solution : solutions) {
    response.cases.push_back(measure(solution));
    differences.push_back(solution.coefficients);
  }
  for (std::size_t g = 0; g < solutions.size(); ++g) {
    LoadCase &own = response.cases[g];
    const bool is_cyclic = g < levels.size();
    if (is_cyclic && has_steady) {
      own.subtract(1, response.cases.back());
      add(gaps[g], -1, gaps.back());
      add(differences[g], -1, differences.back());
    }
    own.name = is_cyclic ? duty.cyclic[g].name : duty.steady.name;
    own.cycling = is_cyclic ? Cycling::cyclic : Cycling::steady;
    own.level = is_cyclic ? scale * levels[g] : 1;
    fields.push_back(&differences[g]);
  }
  const Journal::Phase phase(journal, "audit");
  const std::vector<PatchJumps> jumps = patch_jumps(model, equilibrium.system.space, fields);
  for (std::size_t c = 0; c < jumps.size(); ++c)
    std::tie(response.cases[c].openings, response.cases[c].slip) = std::pair(jumps[c].openings, jumps[c].slip);
}

// Each solve holds the steady loads, and the last one nothing else.
bool CycleSolver::is_balanced() const {
  std::size_t n = 0;
  for (const SolvedState &solution : solutions)
    n = std::max(n, solution.accelerations.size());
  for (std::size_t s = 0; n > 0 && s < sequence->n_states(); ++s) {
    Vector sum(n, 0);
    double parts = 0, of_steady = 1;
    for (std::size_t g = 0; g < solutions.size(); ++g) {
      const double weight = g < duty.cyclic.size() ? response.weights[g][s] : of_steady;
      of_steady -= weight;
      if (const Vector &own = solutions[g].accelerations; !own.empty()) {
        add(sum, weight, own);
        parts += std::abs(weight) * std::sqrt(dot(own, own));
      }
    }
    if (std::sqrt(dot(sum, sum)) > negligible_imbalance * parts)
      return false;
  }
  return true;
}

void CycleSolver::superpose(LoadSequence given) {
  sequence = std::move(given);
  state_of = [this](std::size_t s) { return sequence->state(s); };
  response.blocks = sequence->blocks;
  response.follows_load = sequence->n_loads == 1;
  response.weights.assign(solutions.size(), std::vector(sequence->n_states(), 1.));
  for (std::size_t g = 0; g < duty.cyclic.size(); ++g)
    for (std::size_t s = 0; s < sequence->n_states(); ++s)
      response.weights[g][s] = scale * sequence->factor(s, g) / response.cases[g].level;
}

void CycleSolver::solve_contact() {
  superpose(duty.finer_sequence());
  LipContact contact(response.cases, response.weights);
  const std::vector<double> tolerances = LipContact::tolerances(duty.sequence, *sequence);
  std::vector<std::size_t> left;
  for (std::size_t s = 0; s < sequence->n_states(); ++s)
    if (contact.touches(s))
      left.push_back(s);
  for (std::size_t n_solved = 0;; ++n_solved) {
    std::vector<std::size_t> doubtful;
    std::size_t worst = 0;
    double excess = 0;
    doubt = 0;
    for (const std::size_t s : left)
      if (const double own = contact.doubt(s); own > tolerances[s]) {
        doubtful.push_back(s);
        doubt = std::max(doubt, own);
        // A tie must not depend on round-off.
        if (own / tolerances[s] > (1 + 1e-4) * excess)
          std::tie(worst, excess) = std::pair(s, own / tolerances[s]);
      }
    if (doubtful.empty() || n_solved == most_contact_cases)
      return;
    add_contact_case(worst);
    contact.update(doubtful);
    doubtful.erase(std::find(doubtful.begin(), doubtful.end(), worst));
    left = std::move(doubtful);
  }
}

void CycleSolver::add_contact_case(std::size_t state) {
  const SolvedState solution = equilibrium.solve(factors_of(state_of(state)));
  const Lips &lips = *solution.lips();
  // The law holds in the mean over each multiplier, so an overlap that is left in a patch is none to be cured.
  std::vector<double> openings = patch_jumps(model, solution.space(), {&solution.coefficients})[0].openings;
  for (double &opening : openings)
    opening = std::max(opening, 0.);
  LoadCase own = measure(solution, openings);
  Vector gap = gaps_of(&lips), pressure;
  for (std::size_t c = 0; c < solutions.size(); ++c) {
    own.subtract(response.weights[c][state], response.cases[c]);
    add(gap, -response.weights[c][state], gaps[c]);
  }
  for (std::size_t m = 0; m < gap.size(); ++m)
    pressure.push_back(-lips.space.multipliers[m].area *
                       (lips.converged[m].traction * lips.space.multipliers[m].normal));
  if (!(dot(pressure, gap) > 0)) // the overlap was too slight for any multiplier to feel
    return;
  own.name = fmt::format("contact {}", pressures.size() + 1);
  own.cycling = Cycling::contact;
  for (const Vector &other : pressures)
    own.works.push_back(dot(other, gap));
  response.cases.push_back(std::move(own));
  gaps.push_back(std::move(gap));
  for (std::size_t c = 0; c < gaps.size(); ++c)
    response.cases[c].works.push_back(dot(pressure, gaps[c]));
  pressures.push_back(std::move(pressure));
}

void CycleSolver::hold_lips_as_at_peak() {
  const std::size_t peak = sequence->find({*duty.peak});
  LoadCase change = measure(equilibrium.solve(factors_of({*duty.peak})));
  for (std::size_t c = 0; c < solutions.size(); ++c)
    change.subtract(response.weights[c][peak], response.cases[c]);
  change.name = "contact at the peak";
  change.level = std::nan("");
  response.cases.push_back(std::move(change));
  response.weights.emplace_back(sequence->n_states(), 1);
}

SolvedState CycleSolver::pictured(std::size_t state) {
  const std::vector<double> own = duty.peak ? std::vector{*duty.peak} : state_of(state);
  if (solutions.empty() || equilibrium.system.lips)
    return equilibrium.solve(factors_of(own));
  std::vector<double> weights;
  for (std::size_t g = 0; g < duty.cyclic.size(); ++g)
    weights.push_back(scale * own[g] / response.cases[g].level);
  if (solutions.size() > weights.size())
    weights.push_back(1 - std::accumulate(weights.begin(), weights.end(), 0.));
  CaseWeights alone;
  for (const std::vector<double> &of_case : response.weights)
    alone.push_back({of_case[sequence->find(own)]});
  if (LipContact(response.cases, alone).touches(0))
    throw LipsOverlap();
  // A solved state keeps the rings that it has integrated.
  const bool is_solved =
      weights[0] == 1 && std::all_of(weights.begin() + 1, weights.end(), [](double w) { return w == 0; });
  return is_solved ? solutions[0] : SolvedState::sum(solutions, weights);
}

} // namespace fissura
