#pragma once

#include "base/tensors.h"

namespace fissura {

/// Values at scattered points. They depend on the coordinates in `axes` alone, and the others are 0.
struct PointCloud {
  std::vector<Vec> points;
  /// Point by point.
  std::vector<double> values;
  std::vector<unsigned> axes;

  struct Repeats {
    std::size_t n_places = 0;
    /// The largest difference between two values at one place, as a share of the largest value.
    double spread = 0;
    /// Whether every place comes equally often, as in several results one after another. A node that comes once for
    /// each of its elements does not.
    bool are_even = false;
  };
  /// Gives each place the mean of its values. On one axis, two values at a place are a step, and stay in its order.
  Repeats merge_repeats();

  /// A linear map under which the points are about evenly spaced, if they lie along parallel lines or in layers.
  Mat evening_map() const;
};

} // namespace fissura
