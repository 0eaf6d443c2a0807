#pragma once

#include "base/errors.h"
#include "simulator/input/dialect.h"
#include "simulator/input/heading.h"

#include <functional>

namespace fissura {

/// Columns of numbers from a table as spreadsheets and instruments export it.
struct NumberTable {
  /// The requested columns, in the order asked for. A missing value is NaN.
  std::vector<std::vector<double>> rows;
  /// The line of the file that each row stands on.
  std::vector<std::size_t> lines;
  /// For the user: which columns these are, and how many rows.
  std::string summary;

  std::vector<double> column(std::size_t c) const;
};

/// Tells the titles, the header and the rows of a table apart. Every table is read through it.
class TextTable {
public:
  using Test = std::function<bool(const Heading &)>;

  /// `text` must outlive it. `is_known` says which headings the reader has a use for, to tell the header from a title.
  TextTable(std::string_view text, std::string place, const Test &is_known);

  /// One for each column; they are blank if there is no header.
  std::vector<Heading> headings;
  bool has_header = false;
  /// The lines above the first row.
  std::vector<std::string_view> preamble;

  /// The columns whose headings pass.
  std::vector<unsigned> find(const Test &test) const;
  /// The one among `candidates`, or nothing if there is none. If there are several, it throws an InputError that names
  /// them and ends in `remedy`.
  std::optional<unsigned> only(const std::vector<unsigned> &candidates, const std::string &meaning,
                               const std::string &remedy) const;
  /// The column that a user means by its heading, or by its number from 1. Throws an InputError.
  unsigned named(const std::string &name) const;
  /// Whether most of a column's fields are numbers.
  bool is_numeric(unsigned column) const { return numeric[column]; }

  /// Throws an InputError for a field that is neither a number nor missing.
  NumberTable numbers(const std::vector<unsigned> &columns) const;
  /// As `numbers`, but a missing value is refused too.
  NumberTable complete_numbers(const std::vector<unsigned> &columns) const;
  /// A column's fields as they are, without their quotes.
  std::vector<std::string> texts(unsigned column) const;
  /// What turns a column's numbers into the unit of another. One with no unit is taken to have the other's. Throws an
  /// InputError that ends in `remedy` if they cannot be converted.
  double conversion_factor(unsigned column, unsigned reference, const std::string &remedy) const;

  /// "'Load (kN)'", or "column 2".
  std::string describe(unsigned column) const;
  /// "Its columns are ...", for a message.
  std::string list_columns() const;
  /// At the header, or at a line.
  InputError error(const std::string &problem) const { return error(header_line, problem); }
  InputError error(std::size_t line, const std::string &problem) const;

private:
  enum class Kind { blank, numbers, words, mixed };
  Kind kind_of(const Dialect::Fields &fields) const;
  void find_numeric_columns();
  std::vector<Heading> as_headings(std::string_view line) const;
  std::size_t find_header(const Test &is_known);
  void find_rows(std::size_t first);

  std::string place;
  std::vector<std::string_view> lines;
  Dialect dialect;
  std::vector<bool> numeric;
  /// Counted from 1; the first is 0 if there is no header.
  std::size_t header_line = 0;
  std::vector<std::size_t> row_lines;
};

} // namespace fissura
