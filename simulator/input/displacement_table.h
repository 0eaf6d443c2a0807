#pragma once

#include "simulator/input/text_table.h"

namespace fissura {

struct DisplacementOptions {
  unsigned dim = 2;
  /// The headings or numbers of the coordinates, then of the displacements; a '-' before one turns its sign. If there
  /// are none, the columns are found by their meaning.
  std::vector<std::string> columns;
  /// On the coordinates and on the displacements. Without the second, these are converted to the coordinates' unit and
  /// take the first.
  std::optional<double> length_scale, displacement_scale;
  /// Whether it is image correlation: then entries can choose and scale the columns, and points may have failed.
  bool is_measured = false;
};

struct DisplacementTable {
  /// Coordinates, then displacements. Those of a point that has failed are NaN.
  NumberTable numbers;
  bool is_in_pixels = false;
};

/// Knows the headings of CrackPy, ARAMIS, DICe, DaVis, VIC, Abaqus and ParaView. Throws an InputError.
DisplacementTable parse_displacements(const std::string &text, const std::string &place,
                                      const DisplacementOptions &options);

} // namespace fissura
