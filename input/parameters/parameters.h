#pragma once

#include "base/errors.h"
#include "mesh/conditions.h"

#include <filesystem>
#include <map>
#include <memory>

namespace [[gnu::visibility("default")]] fissura {

class Body;
class FieldPlugin;
struct UnitSystem;

/// The declaration of one entry of a block. It checks the user's value, and it is the manual's text.
struct Entry {
  enum class Type {
    number,
    integer,
    integers,
    boolean,
    choice,
    text,
    path,
    paths,
    vector,    ///< one number per dimension
    points,    ///< vectors, separated by ';'
    pairs,     ///< pairs of numbers, separated by ';'
    function,  ///< of x, y and z
    functions, ///< separated by ','
    of_temperature,
    components, ///< some of x, y, z
    boundaries,
    regions,
    cracks
  };

  /// The entry is required unless it is given a default or made optional.
  Entry(std::string name, Type type, std::string description)
      : name(std::move(name)), type(type), description(std::move(description)) {}
  Entry(std::string name, std::vector<std::string> choices, std::string description)
      : name(std::move(name)), type(Type::choice), description(std::move(description)), choices(std::move(choices)) {}

  Entry &by_default(std::string value);
  /// The entry may be left out, or set to `word`, which says what happens then.
  Entry &optional(std::string word);
  /// Marks the value as made of names, which may contain a '#'.
  Entry &of_names();
  Entry &above(double bound);
  Entry &at_least(double bound);
  Entry &below(double bound);
  Entry &at_most(double bound);

  bool in_range(double value) const;
  /// "a number above 0", "one of: ...".
  std::string form() const;

  std::string name;
  Type type;
  std::string description;
  std::vector<std::string> choices;
  std::string default_value, absent_word;
  double lower = -infinity, upper = infinity;
  bool lower_included = true, upper_included = true, holds_names = false;
};

using Constants = std::map<std::string, double>;

/// A formula typed by the user, evaluated by muParser. Copies share one parser.
class Expression {
public:
  /// Throws an InputError that begins with `place`.
  Expression(const std::string &text, const Constants &constants, const std::vector<std::string> &variables,
             std::string place);

  /// `values` are those of the variables, in order. Throws an InputError if the result is not finite.
  double operator()(const double *values = nullptr) const;
  /// As above, but a result that is not finite is returned.
  double unchecked(const double *values) const;

  bool is_constant() const;
  /// For a formula in x, y and z.
  Function of_position() const;

  /// Whether `name` can be a constant's: an identifier that is no function, coordinate or pi.
  static bool is_free_name(const std::string &name);

private:
  struct Parser;
  std::shared_ptr<Parser> parser;
};

/// One `set` line. `place` is "file:line".
struct Setting {
  std::string name, value, place;
  /// What a path in the value is relative to.
  std::filesystem::path directory;
  /// The value with each '#' that may belong to a name, as in "case #1"; empty if it has none.
  std::string with_hash;
};

/// `subsection <kind> <name>` with its settings; the kind is empty for the top level of the file.
struct Block {
  std::string kind, name, place;
  std::vector<Setting> settings;

  const Setting *find(const std::string &entry) const;
  void set(const Setting &setting);
  std::string title() const { return name.empty() ? kind : kind + " " + name; }
};

/// What the values in a parameter file may refer to.
struct Scope {
  unsigned dim = 3;
  Constants constants;
  const UnitSystem *units = nullptr;
  std::vector<std::string> cracks;
  /// Null until the mesh is read, and in an analysis that has none.
  const Body *body = nullptr;
  /// With --validate, nothing that the input holds may be run.
  bool validating = false;
  bool axisymmetric = false, plane_stress = false;
  std::map<std::string, std::shared_ptr<const FieldPlugin>> fields;
  mutable std::vector<std::string> used_fields;

  /// What the blocks have read from files, by the file's name; and what they warn of.
  mutable std::map<std::string, std::string> readings;
  mutable std::vector<std::string> warnings;
};

/// The values of one block, read according to its declared entries. A bad value throws an InputError.
class Parameters : public Declaration {
public:
  Parameters(Block block, std::vector<Entry> entries, const Scope &scope);

  const Block block;
  const std::vector<Entry> entries;
  const Scope &scope;

  /// Whether an optional entry has a value.
  bool has(const std::string &entry) const;
  std::string text(const std::string &entry) const;
  /// The parts of a text between its commas, without their quotes.
  std::vector<std::string> items(const std::string &entry) const;
  double number(const std::string &entry) const;
  std::optional<double> optional_number(const std::string &entry) const;
  unsigned integer(const std::string &entry) const;
  std::optional<unsigned> optional_integer(const std::string &entry) const;
  std::vector<unsigned> integers(const std::string &entry) const;
  bool boolean(const std::string &entry) const;
  /// The choice as it was declared, whatever letter case the user typed.
  std::string choice(const std::string &entry) const;
  std::filesystem::path path(const std::string &entry) const;
  std::vector<std::filesystem::path> paths(const std::string &entry) const;
  Vec vector(const std::string &entry) const;
  std::vector<Vec> points(const std::string &entry) const;
  std::vector<std::array<double, 2>> pairs(const std::string &entry) const;
  Function function(const std::string &entry) const;
  std::vector<Function> functions(const std::string &entry) const;
  /// One formula for each dimension.
  VectorFunction vector_function(const std::string &entry) const;
  Expression of_temperature(const std::string &entry) const;
  /// The chosen directions, with x as 0; all directions if the entry is left out.
  std::vector<unsigned> components(const std::string &entry) const;
  /// Names of boundaries, regions or cracks, as those are spelt; all the cracks if the entry is left out.
  std::vector<std::string> names(const std::string &entry) const;

  /// The units of the block's values: its own `Units`, or else the model's.
  const UnitSystem *units() const;

  /// "file:line: Kind name: Entry = value", to begin a message with.
  std::string place(const std::string &entry) const;
  InputError error(const std::string &entry, const std::string &problem) const override;
  InputError error(const std::string &problem) const override;
  std::string name() const override { return block.name; }
  std::string title() const override { return block.title(); }

  /// Tells the user what has been read from the file that an entry names.
  void report_reading(const std::string &entry, const std::string &summary) const;
  void warn(const std::string &warning) const { scope.warnings.push_back(warning); }

  /// Every unknown, missing or invalid entry.
  std::vector<std::string> find_errors() const;

private:
  const Entry &declaration(const std::string &entry) const;
  bool keeps_hash(const Entry &entry, const Setting &setting) const;
  double evaluate(const std::string &entry, const std::string &formula) const;
  unsigned whole(const std::string &entry, const std::string &formula) const;
  Vec point(const std::string &entry, const std::string &formulas) const;
  void read(const Entry &entry) const;
};

} // namespace fissura
