#pragma once

#include "fracture/measurement/measured_field.h"

namespace fissura {

/// Grey levels, row by row from the bottom.
struct Image {
  int width = 0, height = 0;
  std::vector<float> grey;

  float operator()(int x, int y) const { return grey[static_cast<std::size_t>(y) * width + x]; }
};

struct CorrelationOptions {
  /// In pixels: half the side of a subset, the spacing of their centres, and the reach of the first search.
  int half_size, spacing, search;
};

/// The displacement of each subset's centre, in pixels, with the origin at the centre of the lower left pixel.
///
/// Subsets deform affinely and are matched by inverse-compositional Gauss-Newton iterations on the zero-normalised sum
/// of squared differences, each starting from its best neighbour (Pan, Li and Tong, 2013).
std::vector<Measurement> correlate(const Image &reference, const Image &deformed, const CorrelationOptions &options);

} // namespace fissura
