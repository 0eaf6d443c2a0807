#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace [[gnu::visibility("default")]] fissura {

/// A number or a text. NaN is written as an empty field.
using Value = std::variant<double, std::string>;
using Row = std::vector<Value>;

struct Table {
  std::vector<std::string> columns;
  std::vector<Row> rows;

  bool has(const std::string &column) const { return position(column) < columns.size(); }
  std::size_t position(const std::string &column) const;
  /// NaN for a text.
  double number(const Row &row, const std::string &column) const;
  std::string text(const Row &row, const std::string &column) const;

  std::string csv() const;
};

using Tables = std::map<std::string, Table>;

/// The columns of a table that has rows for each step.
inline std::vector<std::string> with_step(std::vector<std::string> columns) {
  columns.insert(columns.begin(), {"step", "time"});
  return columns;
}

} // namespace fissura
