#pragma once

#include "input/tables/text_table.h"

#include <map>

namespace fissura {

/// What the user says of a table, beside its file.
struct TableOptions {
  /// The items of `Columns` and of `Ignored columns`.
  std::vector<std::string> columns, ignored;
  /// Those that the table is converted to.
  const UnitSystem *units = nullptr;
};

/// A factor that the user gives in an entry, to lead from a table's unit to the model's.
struct Scale {
  std::string entry;
  std::optional<double> value;
};

/// The rule of claims. A reader takes the columns that it has a use for, each in a role such as "count". Any other
/// column that holds numbers must be waived, by the user or as the usual extra of an export; or the table is refused.
class Claims {
public:
  /// The role that a heading says its column has; empty for none.
  using RoleOf = std::function<std::string(const Heading &)>;

  /// `Columns` may give any of `roles` by name, as in "count: Frequency". A plain list gives the first ones, in order.
  /// All members throw an InputError for what is ambiguous.
  Claims(const TextTable &table, TableOptions options, std::vector<std::string> roles, const RoleOf &role_of);

  const TextTable &table;
  const TableOptions options;

  /// Whether `Columns` is a plain list, which leaves no other role to the headings.
  bool is_listed() const { return has_list; }
  /// Whether the user gave a column its role; and whether with a minus, to turn its sign.
  bool is_chosen(unsigned column) const { return columns[column].is_chosen; }
  bool is_turned(unsigned column) const { return columns[column].is_turned; }
  bool is_ignored(unsigned column) const { return columns[column].is_ignored; }
  bool is_taken(unsigned column) const { return columns[column].is_taken; }
  /// Whether a column holds numbers, and has been neither taken nor waived.
  bool is_open(unsigned column) const;

  /// The columns that have a role, but not the ignored ones.
  std::vector<unsigned> candidates(const std::string &role) const;
  /// Takes the only one, if there is any.
  std::optional<unsigned> take(const std::string &role);
  unsigned require(const std::string &role);
  /// Takes a column that the reader has found by itself.
  unsigned take(unsigned column, const std::string &role);
  /// Takes a role away from the candidates that pass, one by one.
  void drop_role(const std::string &role, const std::function<bool(unsigned column)> &test);
  /// Waives the open columns that pass.
  void waive(const std::function<bool(unsigned column)> &test);
  /// Waives those that only number or name the rows.
  void waive_labels();
  bool is_constant(unsigned column) const;

  /// The unit of a column: that of its heading, or the one for such a quantity in a title such as "Units: mm, MPa".
  std::string unit_of(unsigned column, const std::optional<Dimension> &dimension) const;
  /// For columns that belong together: the factors that lead to `options.units`, with the scale counted once. Without
  /// units nothing is converted, so the columns must agree. With no `dimension`, they may have any.
  std::vector<double> factors(const std::vector<unsigned> &group, const std::optional<Dimension> &dimension,
                              const Scale &scale = {});

  /// Refuses the numbers in the titles of stacked blocks, unless they only count the blocks or `is_read` says that the
  /// reader has a use for them. Unless `words_may_differ`, it refuses other differences too.
  void check_titles(bool words_may_differ, const std::function<bool(std::string_view)> &is_read = nullptr) const;

  /// For the summary.
  void note(const std::string &clause) { notes.push_back(clause); }
  /// Refuses an open column. Returns what was read as what, for the user.
  std::string settle() const;
  /// "set 'Columns = count: Frequency'", for a remedy.
  std::string how_to_choose(const std::string &role, unsigned column) const;
  std::string how_to_ignore(unsigned column) const;

private:
  struct Column {
    std::string role, conversion;
    bool is_chosen = false, is_turned = false, is_ignored = false, is_taken = false, is_waived = false;
  };
  void choose(const std::string &role, std::string name);
  void read_choices();
  std::string name_of(unsigned column) const;

  std::vector<std::string> roles, notes;
  RoleOf role_of;
  std::vector<StatedUnit> stated;
  std::vector<Column> columns;
  bool has_list = false;
};

/// Whether the values count up one by one.
bool are_consecutive(const std::vector<double> &values);

/// Whether a heading is that of a time or a date.
bool names_time(const Heading &heading);

/// The rows in the order of time. It takes the columns of the role "time"; without one, a column that numbers the rows
/// orders them. Throws an InputError if the times leave the order open.
std::vector<unsigned> order_in_time(Claims &claims);

} // namespace fissura
