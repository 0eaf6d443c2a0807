#pragma once

#include "base/errors.h"
#include "input/tables/dialect.h"
#include "input/tables/heading.h"

#include <functional>

namespace fissura {

/// Columns of numbers from a table as spreadsheets and instruments export it.
struct NumberTable {
  /// The requested columns, in the order asked for. A missing value is NaN.
  std::vector<std::vector<double>> rows;
  /// The line of the file that each row stands on.
  std::vector<std::size_t> lines;

  std::vector<double> column(std::size_t c) const;
  /// Keeps these rows, in this order.
  void select(const std::vector<unsigned> &chosen);
};

/// Tells the titles, the header, the rows and the totals of a table apart. Every table is read through it, and `Claims`
/// then sees that none of its columns is lost.
class TextTable {
public:
  using Test = std::function<bool(const Heading &)>;

  /// `text` must outlive it. `is_known` says which headings the reader has a use for, to tell the header from a title.
  /// Throws an InputError for a line of numbers that is no row, and for a total that the rows do not add up to.
  TextTable(std::string_view text, std::string place, const Test &is_known);

  /// One for each column; they are blank if there is no header.
  std::vector<Heading> headings;
  bool has_header = false;

  /// A line of text above some rows.
  struct Title {
    std::string_view text;
    std::size_t line;
    bool is_comment;
  };
  /// A run of rows, under its titles and perhaps the header again.
  struct Block {
    std::vector<Title> titles;
    std::size_t first_row = 0, end_row = 0;
  };
  std::vector<Block> blocks;
  /// The text under the last row.
  std::vector<Title> footnotes;
  /// The lines that sum up the rows.
  std::vector<std::size_t> total_lines;

  std::size_t n_rows() const { return row_lines.size(); }
  std::size_t line_of(std::size_t row) const { return row_lines[row]; }
  bool has_decimal_commas() const { return dialect.decimal_mark == ','; }

  /// The columns whose headings pass.
  std::vector<unsigned> find(const Test &test) const;
  /// The one among `candidates`, or nothing if there is none. If there are several, it throws an InputError that names
  /// them and ends in `remedy`.
  std::optional<unsigned> only(const std::vector<unsigned> &candidates, const std::string &meaning,
                               const std::string &remedy) const;
  /// The columns that a user may mean by a heading, or by a number from 1.
  std::vector<unsigned> all_named(const std::string &name) const;
  /// The only one. Throws an InputError.
  unsigned named(const std::string &name) const;
  /// Whether most of a column's fields are numbers, and whether any is.
  bool is_numeric(unsigned column) const { return numeric[column] && has_numbers[column]; }
  bool holds_numbers(unsigned column) const { return has_numbers[column]; }

  /// Per cent, in a field or in a heading, becomes a pure number. Throws an InputError for a field that is neither a
  /// number nor missing.
  NumberTable numbers(const std::vector<unsigned> &columns) const;
  /// As `numbers`, but a missing value is refused too.
  NumberTable complete_numbers(const std::vector<unsigned> &columns) const;
  /// One field of a column; nothing if it is no number.
  std::optional<double> number(std::string_view field, unsigned column) const;
  /// A column's fields as they are, without their quotes.
  std::vector<std::string> texts(unsigned column) const;

  /// "'Load (kN)'", or "column 2".
  std::string describe(unsigned column) const;
  /// "Its columns are ...", for a message.
  std::string list_columns() const;
  /// At the header, or at a line.
  InputError error(const std::string &problem) const { return error(header_line, problem); }
  InputError error(std::size_t line, const std::string &problem) const;

private:
  /// Finds the layout, for the constructor.
  class Layout;

  std::string place;
  std::vector<std::string_view> lines;
  Dialect dialect;
  std::vector<bool> numeric, has_numbers;
  /// Counted from 1; the first is 0 if there is no header.
  std::size_t header_line = 0;
  std::vector<std::size_t> row_lines;
};

/// A unit that a table states outside its headings.
struct StatedUnit {
  /// What it is said of, such as "da/dN (m)"; it has the unit.
  Heading heading;
  std::size_t line;
  /// A title such as "Limit load (kN): 35" may speak only of its own number.
  bool is_sure;
};

/// From titles, comments and footnotes such as "Units: ksi, in" and "All stresses in MPa", and from a column headed
/// "Unit".
std::vector<StatedUnit> stated_units(const TextTable &table);

/// What a row under a table may say of the others.
enum class Statistic { sum, mean, maximum, minimum, count, deviation };

/// From a label such as "Total:" or "max".
std::optional<Statistic> statistic_named(std::string_view label);

/// Whether `value` is that statistic of `values`, as far as it is written in `field`.
bool is_statistic(Statistic statistic, const std::vector<double> &values, double value, std::string_view field);

} // namespace fissura
