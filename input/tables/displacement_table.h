#pragma once

#include "input/tables/claims.h"

namespace fissura {

struct DisplacementOptions {
  unsigned dim = 2;
  /// A plain list of columns gives the coordinates, then the displacements.
  TableOptions table;
  /// On the coordinates and on the displacements. Without the second, these are converted to the coordinates' unit and
  /// take the first.
  Scale length_scale, displacement_scale;
  /// Whether it is image correlation, in which points may have failed.
  bool is_measured = false;
};

struct DisplacementTable {
  /// Coordinates, then displacements. Those of a point that has failed are NaN.
  NumberTable numbers;
  bool is_in_pixels = false;
  std::string summary;
};

/// Throws an InputError.
DisplacementTable parse_displacements(const std::string &text, const std::string &place,
                                      const DisplacementOptions &options);

} // namespace fissura
