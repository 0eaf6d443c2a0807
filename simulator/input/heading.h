#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fissura {

/// What stands above a column, taken apart: "Axial Force (kN)" has the words "axial" and "force", and the unit "kN".
struct Heading {
  Heading() = default;
  explicit Heading(std::string_view field);

  /// As in the file, and that without its unit.
  std::string text, name;
  /// In lower case. ParaView's ":0", ":1" and ":2" become "x", "y" and "z".
  std::vector<std::string> words;
  std::string unit;

  /// The words run together, so that "u_x", "Ux" and "u x" are alike.
  std::string key() const;
  bool has_word(const std::vector<std::string> &some) const;
};

/// A unit without its brackets, if the field holds nothing else.
std::optional<std::string> as_unit(std::string_view field);

/// What turns a number in one unit into one in another; nothing unless they are the same, or known and of one kind.
std::optional<double> conversion(const std::string &from, const std::string &to);

bool is_pixel(const std::string &unit);

} // namespace fissura
