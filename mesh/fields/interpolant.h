#pragma once

#include "base/tensors.h"

namespace fissura {

/// Values that are given at some points, anywhere between them.
class Interpolant {
public:
  virtual ~Interpolant() = default;

  /// Writes all components at `x`, and returns 0. If `x` is too far outside for that, it returns the distance.
  virtual double evaluate(const Vec &x, double *values) const = 0;

  /// Those that are given, point by point; NaN at a point that has none.
  virtual const std::vector<double> &known_values() const = 0;
};

} // namespace fissura
