#pragma once

#include "base/errors.h"

#include <boost/math/tools/roots.hpp>

namespace fissura {

/// Halves an interval `n` times, toward where `has_passed` turns true. `has_passed` is not called at the two ends.
template <typename Predicate>
std::pair<double, double> halve(double before, double after, int n, const Predicate &has_passed) {
  const auto sign = [&](double x) { return x == after || (x != before && has_passed(x)) ? 1. : -1.; };
  const auto is_done = [&](double a, double b) { return b - a < std::ldexp(1.5 * (after - before), -n); };
  return before < after ? boost::math::tools::bisect(sign, before, after, is_done) : std::pair(before, after);
}

/// Newton's method within bounds, on a rising function that gives its value and its slope. A value of 0 ends it.
template <typename Function>
void find_root(double guess, double low, double high, const Function &function) try {
  std::uintmax_t most_iterations = 100;
  if (low < high)
    boost::math::tools::newton_raphson_iterate(function, guess, low, high, std::numeric_limits<double>::digits,
                                               most_iterations);
  else // round-off has closed the bounds
    function(guess);
} catch (const boost::math::evaluation_error &) {
  throw ComputationError("a material's stress does not rise with its strain.");
}

} // namespace fissura
