#pragma once

#include "input/tables/heading.h"

namespace fissura {

/// A coordinate, or a component of a displacement.
struct AxisMeaning {
  bool is_displacement;
  unsigned axis;
  /// Stereo and calibrated exports have these beside the ones in pixels.
  bool is_calibrated;

  /// "x" or "ux".
  std::string role() const { return std::string(is_displacement ? "u" : "") + "xyz"[axis]; }
};

/// Knows the headings of CrackPy, ARAMIS, DICe, DaVis, VIC, Abaqus, Ansys, Code_Aster and ParaView.
std::optional<AxisMeaning> axis_meaning(const Heading &heading);

} // namespace fissura
