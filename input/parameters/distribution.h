#pragma once

#include "input/parameters/parameters.h"

#include <random>

namespace fissura {

/// The distribution of a positive number, as an entry gives it: `lognormal(median, s)`, where s is the standard
/// deviation of the natural logarithm; `uniform(low, high)`; or `weibull(scale, shape)`.
class Distribution {
public:
  /// Without the entry it is always `otherwise`. Throws an InputError.
  Distribution(const Parameters &parameters, const std::string &entry, double otherwise);

  /// The same on every machine, unlike the standard library's.
  std::vector<double> draw(std::mt19937_64 &random, std::size_t n) const;

private:
  enum class Kind { fixed, lognormal, uniform, weibull } kind = Kind::fixed;
  double a, b = 0;
};

} // namespace fissura
