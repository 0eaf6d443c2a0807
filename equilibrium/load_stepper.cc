#include "equilibrium/load_stepper.h"
#include "base/assertions.h"

#include <fmt/format.h>

namespace fissura {

namespace {

/// An increment is halved at most so many times, and doubled again after one that took under the last so many
/// iterations.
constexpr unsigned max_newton_iterations = 40, max_cuts = 10, few_iterations = 8;
/// A body that yields is taken to collapse if Newton's method moves it so many times as far as was predicted.
constexpr double runaway = 30;
/// Round-off keeps the residual above this.
constexpr double tightest_for_newton = 1e-12;
/// The worst point of a term may miss its law by this many times the tolerance of the whole.
constexpr double local_slack = 100;
/// The relative residual of an iterative solve that is enough to tell which points of the lips change their status.
constexpr double loosest_step = 1e-3;

} // namespace

LoadStepper::LoadStepper(Equations &equations, Journal &journal)
    : equations(equations), system(equations.system), journal(journal) {
  restart();
}

void LoadStepper::restart() {
  x.assign(system.layout.owned_size(), 0);
  converged_factors.assign(equations.loads.factors.size(), 0);
}

bool LoadStepper::move(const std::vector<double> &factors, unsigned n_increments,
                       const std::function<bool()> &acceptable) {
  FISSURA_ASSERT(factors.size() == converged_factors.size() && n_increments > 0);
  const std::vector<double> first = converged_factors;
  const double largest = 1. / n_increments;
  for (double done = 0, share = largest; done < 1;) {
    const double next = done + share > 1 - 1e-9 ? 1 : done + share;
    std::vector<double> between = first;
    for (unsigned l = 0; l < first.size(); ++l)
      between[l] = next == 1 ? factors[l] : first[l] + next * (factors[l] - first[l]);
    equations.carry(1 - next);
    const Vector start = x;
    const bool converged = converge(between);
    if (converged && acceptable()) {
      accept(start);
      done = next;
      share = std::min(share * (iteration < few_iterations ? 2 : 1), largest);
      continue;
    }
    x = start;
    if (converged)
      return false;
    forget_trend();
    if (share /= 2; share < largest * std::pow(0.5, max_cuts)) {
      equations.set_loads(converged_factors);
      const std::string found = fmt::format("no equilibrium was found beyond {:.1f} % of the step", 100 * done);
      throw ComputationError(
          shortens_steps() && done > 0
              ? found +
                    ". That is the limit load, where the body collapses, unless its lips or supports have given way."
              : fmt::format("{}, though it was cut {} times: {} The load may be more than the body, its lips or its "
                            "supports can carry.",
                            found, max_cuts, failure));
    }
    journal.say(fmt::format("  no convergence: the increment is cut to {:.3g} of the step", share));
  }
  equations.end_release();
  return true;
}

bool LoadStepper::converge(const std::vector<double> &factors) {
  equations.set_loads(factors);
  iteration = 0;
  is_frozen = false;
  predicted_size = infinity;
  try {
    predict(factors);
    predicted_size = size_of(x);
    return newton_solve(system.layout.communicator, *this, max_newton_iterations, x).converged;
  } catch (const ComputationError &error) {
    failure = error.what();
    equations.solver.reset();
    return false;
  }
}

void LoadStepper::predict(const std::vector<double> &factors) {
  std::vector<double> change = factors;
  add(change, -1, converged_factors);
  const double along = last_factor_change.empty() ? 0 : dot(change, last_factor_change);
  if (along > 0 && square(along) > (1 - 1e-9) * dot(change, change) * dot(last_factor_change, last_factor_change)) {
    add(x, along / dot(last_factor_change, last_factor_change), last_change);
    system.impose(factors, x);
    return;
  }
  // An elastic step first: moving only the supported nodes would make the cells beside them yield or the lips part.
  equations.evaluate(x, true);
  const Vector before = x;
  system.impose(factors, x);
  Vector moved = x;
  add(moved, -1, before);
  add(equations.imbalance, 1, system.without_multipliers(*system.matrix * moved));
  add(x, 1, solve_tangent());
  // The lips find their status first, for the same reason.
  if (any_term(equations.terms, &Term::has_multipliers) && any_term(equations.terms, &Term::softens)) {
    is_frozen = true;
    newton_solve(system.layout.communicator, *this, max_newton_iterations / 2, x);
    is_frozen = false;
    iteration = 0;
  }
}

void LoadStepper::accept(const Vector &start) {
  last_change = x;
  add(last_change, -1, start);
  last_factor_change = equations.loads.factors;
  add(last_factor_change, -1, std::exchange(converged_factors, equations.loads.factors));
  equations.accept();
}

Vector LoadStepper::residual(const Vector &at) {
  if (system.layout.communicator.any(at != equations.iterate) || is_frozen)
    equations.evaluate(at, is_frozen);
  return equations.scaled_residual();
}

Vector LoadStepper::newton_step() {
  Vector step = solve_tangent();
  if (shortens_steps())
    shorten(step);
  if (shortens_steps() && size_of(step) > runaway * predicted_size)
    throw ComputationError("the body flows without bound.");
  return step;
}

// With little hardening a full step overshoots, and the norm of the residual is no guide. The energy of the increment,
// with the new multipliers, is convex: go to about its minimum along the step (Matthies and Strang, 1979).
void LoadStepper::shorten(Vector &step) {
  const Layout &layout = system.layout;
  const Vector start = equations.iterate, whole = step, moves = system.without_multipliers(step);
  Vector pushes = step;
  add(pushes, -1, moves);
  const double pushing = layout.dot(moves, *system.matrix * pushes),
               first_slope = layout.dot(moves, equations.imbalance) + pushing;
  double low = 0, high = 1, length = 1;
  for (unsigned trial = 0; trial < 10 && first_slope < 0; ++trial) {
    std::transform(whole.begin(), whole.end(), step.begin(), [&](double value) { return length * value; });
    Vector at = start;
    add(at, 1, step);
    equations.evaluate(at);
    const double slope = (layout.dot(moves, equations.imbalance) + (1 - length) * pushing) / -first_slope;
    if (slope < 0.2 && (trial == 0 || slope > -0.5))
      break;
    (slope < 0 ? low : high) = length;
    length = std::clamp(length / (1 + slope), 0.9 * low + 0.1 * high, 0.1 * low + 0.9 * high);
  }
}

Vector LoadStepper::solve_tangent() {
  ++iteration;
  ++journal.newton_iterations;
  Vector b(x.size(), 0);
  add(b, -1, equations.imbalance);
  // Newton's method squares the residual at best, and need not go far under its own tolerance.
  const double residual = equations.relative_residual();
  return equations.solver.solve_tangent(std::move(b),
                                        std::min(loosest_step, std::max(residual, 0.1 * tolerance() / residual)));
}

double LoadStepper::size_of(const Vector &unknowns) const {
  const Vector moves = system.without_multipliers(unknowns);
  return std::sqrt(system.layout.dot(moves, *system.matrix * moves));
}

double LoadStepper::tolerance() const {
  return slack * 10 * std::max(system.problem.solver.tolerance, tightest_for_newton);
}

bool LoadStepper::has_converged() {
  if (const double wanted = system.problem.solver.tolerance; wanted < tightest_for_newton)
    journal.warn(fmt::format("The Solver's 'Tolerance' of {:g} is not met: Newton's method takes {:g}, for round-off.",
                             wanted, tightest_for_newton));
  const double global = equations.relative_residual(), local = equations.worst_misfit();
  failure = fmt::format("after {} Newton iterations the residual was {:.1e}{}.", iteration, global,
                        local != 0 ? fmt::format(", and {:.1e} at the worst point of the lips", local) : "");
  journal.update(fmt::format("iteration {}, residual {:.1e}", iteration, std::max(global, local / local_slack)));
  return global <= tolerance() && local <= local_slack * tolerance();
}

} // namespace fissura
