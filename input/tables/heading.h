#pragma once

#include "input/units.h"

#include <memory>

namespace fissura {

/// What stands above a column, taken apart: "Axial Force (kN)" has the words "axial" and "force", and the unit "kN".
struct Heading {
  Heading() = default;
  explicit Heading(std::string_view field);

  /// As in the file, and that without its unit.
  std::string text, name;
  /// In lower case. ParaView's ":0", ":1" and ":2" become "x", "y" and "z".
  std::vector<std::string> words;
  /// As it is written, which may be no unit that is known.
  std::string unit;

  /// The words run together, so that "u_x", "Ux" and "u x" are alike.
  std::string key() const;
  /// Whether one of its words is among these, which are set apart by spaces.
  bool has_word(std::string_view some) const;
  /// Whether its key is.
  bool is(std::string_view some) const;
  bool has_unit_of(const Dimension &dimension) const;
};

/// A unit without its brackets, if the field holds nothing else.
std::optional<std::string> as_unit(std::string_view field);

/// The numbers that follow a name in a heading or a title, as in "R = 0.1". `names` is a regular expression.
class NamedValue {
public:
  explicit NamedValue(const std::string &names);

  struct Found {
    double value;
    /// What follows it.
    std::string rest;
  };
  std::vector<Found> all_in(std::string_view text) const;

private:
  struct Pattern;
  std::shared_ptr<const Pattern> pattern;
};

} // namespace fissura
