#pragma once

#include "base/tensors.h"

namespace fissura {

/// Values that are given at some points, anywhere between them.
class Interpolant {
public:
  virtual ~Interpolant() = default;

  /// Writes all components at `x`, and returns 0. If `x` is too far outside for that, it returns the distance.
  virtual double evaluate(const Vec &x, double *values) const = 0;
};

} // namespace fissura
