#pragma once

#include "base/errors.h"
#include "input/parameters/entry.h"
#include "input/parameters/parameter_file.h"
#include "input/units.h"

#include <functional>
#include <optional>

namespace fissura {

class Body;
class FieldPlugin;

/// What the values in a parameter file may refer to.
struct Scope {
  unsigned dim = 3;
  Constants constants;
  std::optional<UnitSystem> units;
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

/// A formula in x, y and z, or a component of a field.
class Function {
public:
  explicit Function(Expression formula) : formula(std::move(formula)) {}
  explicit Function(std::function<double(const Vec &)> field) : field(std::move(field)) {}
  double operator()(const Vec &x) const { return formula ? (*formula)(&x[0]) : field(x); }
  double unchecked(const Vec &x) const { return formula ? formula->unchecked(&x[0]) : field(x); }
  bool is_constant() const { return formula && formula->is_constant(); }

private:
  std::optional<Expression> formula;
  std::function<double(const Vec &)> field;
};

using VectorFunction = std::function<Vec(const Vec &)>;

/// The values of one block, read according to its declared entries. A bad value throws an InputError.
class Parameters {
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
  /// All of them if the entry is left out.
  std::vector<unsigned> components(const std::string &entry) const;
  /// Names of boundaries, regions or cracks, as those are spelt; all the cracks if the entry is left out.
  std::vector<std::string> names(const std::string &entry) const;

  /// Those of the block's values: its own `Units`, or else the model's.
  std::optional<UnitSystem> units() const;

  /// "file:line: Kind name: Entry = value", to begin a message with.
  std::string place(const std::string &entry) const;
  /// An error to throw. `problem` gives the cause and the remedy, in sentences.
  InputError error(const std::string &entry, const std::string &problem) const;
  InputError error(const std::string &problem) const;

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
