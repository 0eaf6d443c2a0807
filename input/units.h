#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fissura {

/// The powers of the base quantities.
struct Dimension {
  double length = 0, force = 0, time = 0, temperature = 0, pixels = 0;

  bool operator==(const Dimension &other) const;
  bool operator!=(const Dimension &other) const { return !(*this == other); }
  /// "a stress", for a message.
  std::string name() const;
};

namespace dimensions {
inline constexpr Dimension number{}, length{1}, force{0, 1}, stress{-2, 1}, intensity{-1.5, 1}, line_force{-1, 1},
    moment{1, 1}, time{0, 0, 1}, frequency{0, 0, -1}, temperature{0, 0, 0, 1}, pixels{0, 0, 0, 0, 1};
} // namespace dimensions

struct Unit {
  Dimension dimension;
  /// In metres, newtons, seconds and kelvins. A scale of temperature counts by the size of its degree.
  double size = 1;
  /// What is written with it, as in "%" or "10^3 N". It is no part of the size, and counts even where nothing is
  /// converted.
  double multiplier = 1;
};

/// Reads a unit as engineers write it: "kN", "N/mm2", "MPa*sqrt(m)", "ksi in^1/2", "mm/cycle", "percent".
std::optional<Unit> parse_unit(std::string_view text);

/// Whether two factors are the same conversion, of which one may have been typed with three digits.
bool is_same_factor(double a, double b);

/// What `Units` may be. All have seconds and kelvins.
struct UnitSystem {
  std::string length, force, stress;

  static const std::vector<UnitSystem> &all();
  static std::vector<std::string> names();
  std::string name() const { return length + " " + force + " " + stress; }

  /// Of its unit for that, in metres and newtons.
  double size(const Dimension &dimension) const;
  /// "MPa√mm"; empty for a pure number.
  std::string symbol(const Dimension &dimension) const;
};

/// The symbol after a space, to follow a number; nothing if there are no units.
std::string unit_suffix(const UnitSystem *units, const Dimension &dimension);

} // namespace fissura
