#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace fissura {

/// A rigid motion of nodes, as *SYSTEM and *INSTANCE give it.
struct InpFrame {
  using Point = std::array<double, 3>;

  /// A translation by three numbers, or a rotation about the line through two points by an angle in degrees.
  static std::optional<InpFrame> of_instance(const std::vector<double> &numbers);
  /// An origin, then perhaps a point on the x axis and one in the x-y plane.
  static std::optional<InpFrame> of_system(const std::vector<double> &numbers);

  Point operator()(const Point &x) const;

  Point origin{};
  std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
};

/// From a node's coordinates in the system "r", "c" or "s", whose angles are in degrees.
std::optional<InpFrame::Point> as_cartesian(const InpFrame::Point &x, const std::string &system);

} // namespace fissura
