#include "input/parameters/parameters.h"

#include "base/assertions.h"
#include "base/sets.h"
#include "base/text.h"
#include "input/units.h"
#include "mesh/body.h"

#include <fmt/format.h>

namespace fissura {
namespace {

std::string unquote(const std::string &text) {
  const bool quoted = text.size() >= 2 && (text[0] == '"' || text[0] == '\'') && text.back() == text[0];
  return quoted ? text.substr(1, text.size() - 2) : text;
}

std::vector<std::string> rows_of(const std::string &text) {
  std::vector<std::string> rows = split(text, ';');
  if (rows.size() > 1 && rows.back().empty())
    rows.pop_back();
  return rows;
}

} // namespace

Parameters::Parameters(Block block, std::vector<Entry> entries, const Scope &scope)
    : block(std::move(block)), entries(std::move(entries)), scope(scope) {}

const Entry &Parameters::declaration(const std::string &entry) const {
  for (const Entry &declared : entries)
    if (declared.name == entry)
      return declared;
  throw Bug("the entry '" + entry + "' is read by " + block.title() + " but not declared.");
}

bool Parameters::has(const std::string &entry) const {
  const std::string value = text(entry);
  return !value.empty() && fold(value) != declaration(entry).absent_word;
}

std::string Parameters::text(const std::string &entry) const {
  const Setting *setting = block.find(entry);
  if (setting == nullptr)
    return declaration(entry).default_value;
  return !setting->with_hash.empty() && keeps_hash(declaration(entry), *setting) ? setting->with_hash : setting->value;
}

// In a number or a formula it starts a comment. So it does after a name that is complete without it.
bool Parameters::keeps_hash(const Entry &entry, const Setting &setting) const {
  using Type = Entry::Type;
  const auto any_has_hash = [](const std::vector<std::string> &names) {
    return join(names).find('#') != std::string::npos;
  };
  std::error_code ignored;
  if (setting.value.empty())
    return entry.holds_names;
  switch (entry.type) {
  case Type::path:
  case Type::paths:
    return std::filesystem::exists(setting.directory / setting.with_hash, ignored) || entry.holds_names ||
           !std::filesystem::exists(setting.directory / setting.value, ignored);
  case Type::cracks:
    return any_has_hash(scope.cracks);
  case Type::boundaries:
  case Type::regions:
    return scope.body != nullptr &&
           (any_has_hash(scope.body->boundary_names()) || any_has_hash(scope.body->region_names()));
  default:
    return entry.holds_names;
  }
}

std::vector<std::string> Parameters::items(const std::string &entry) const {
  std::vector<std::string> all;
  bool is_quoted = false;
  for (const std::string &part : split(has(entry) ? text(entry) : "", ',')) {
    is_quoted ? all.back() += ", " + part : all.emplace_back(part);
    is_quoted = std::count(all.back().begin(), all.back().end(), '"') % 2 == 1;
  }
  for (std::string &item : all)
    item.erase(std::remove(item.begin(), item.end(), '"'), item.end());
  return all;
}

const UnitSystem *Parameters::units() const {
  const bool has_own = std::any_of(entries.begin(), entries.end(), [](const Entry &e) { return e.name == "Units"; });
  if (!has_own || !has("Units"))
    return scope.units;
  return &UnitSystem::all()[*find_name(choice("Units"), UnitSystem::names())];
}

std::string Parameters::place(const std::string &entry) const {
  const Setting *setting = block.find(entry);
  const auto declared = std::find_if(entries.begin(), entries.end(), [&](const Entry &e) { return e.name == entry; });
  return fmt::format(
      "{}: {}{}", setting != nullptr ? setting->place : block.place, block.kind.empty() ? "" : block.title() + ": ",
      setting != nullptr ? fmt::format("{} = {}", excerpt(setting->name),
                                       excerpt(declared != entries.end() ? text(declared->name) : setting->value))
                         : entry);
}

InputError Parameters::error(const std::string &entry, const std::string &problem) const {
  InputError error(place(entry) + ": " + problem);
  return error;
}

InputError Parameters::error(const std::string &problem) const {
  InputError error(block.place + ": " + (block.kind.empty() ? "" : block.title() + ": ") + problem);
  return error;
}

void Parameters::report_reading(const std::string &entry, const std::string &summary) const {
  std::string &known = scope.readings[path(entry).filename().string()];
  if (known.find(summary) == std::string::npos)
    known += (known.empty() ? "" : ". Also ") + summary;
}

double Parameters::evaluate(const std::string &entry, const std::string &formula) const {
  const std::optional<double> plain = parse_number(formula);
  const double value = plain ? *plain : Expression(formula, scope.constants, {}, place(entry))();
  if (!declaration(entry).in_range(value))
    throw error(entry, fmt::format("{:g} is out of range. Give {}.", value, declaration(entry).form()));
  return value;
}

unsigned Parameters::whole(const std::string &entry, const std::string &formula) const {
  const double value = evaluate(entry, formula);
  if (value < 0 || value > 2e9 || std::abs(value - std::round(value)) > 1e-9)
    throw error(entry, fmt::format("{:g} is not a count. Give {}.", value, declaration(entry).form()));
  return static_cast<unsigned>(std::lround(value));
}

double Parameters::number(const std::string &entry) const { return evaluate(entry, text(entry)); }

std::optional<double> Parameters::optional_number(const std::string &entry) const {
  return has(entry) ? std::optional(number(entry)) : std::nullopt;
}

unsigned Parameters::integer(const std::string &entry) const { return whole(entry, text(entry)); }

std::optional<unsigned> Parameters::optional_integer(const std::string &entry) const {
  return has(entry) ? std::optional(integer(entry)) : std::nullopt;
}

std::vector<unsigned> Parameters::integers(const std::string &entry) const {
  std::vector<unsigned> values;
  for (const std::string &item : split(has(entry) ? text(entry) : "", ','))
    values.push_back(whole(entry, item));
  return values;
}

bool Parameters::boolean(const std::string &entry) const {
  const auto match = find_name(text(entry), {"false", "true", "no", "yes", "off", "on"});
  if (!match)
    throw error(entry, "give true or false.");
  return *match % 2 == 1;
}

std::string Parameters::choice(const std::string &entry) const {
  const std::vector<std::string> &choices = declaration(entry).choices;
  const auto match = find_name(unquote(text(entry)), choices);
  if (!match)
    throw error(entry, "this is not a valid choice. " + suggest(text(entry), choices));
  return choices[*match];
}

std::vector<std::filesystem::path> Parameters::paths(const std::string &entry) const {
  std::vector<std::filesystem::path> all;
  if (!has(entry))
    return all;
  for (std::string name :
       declaration(entry).type == Entry::Type::paths ? split(text(entry), ',') : std::vector{text(entry)}) {
    std::replace(name.begin(), name.end(), '\\', '/');
    all.push_back(block.find(entry)->directory / unquote(name));
  }
  return all;
}

std::filesystem::path Parameters::path(const std::string &entry) const { return paths(entry).at(0); }

Vec Parameters::point(const std::string &entry, const std::string &formulas) const {
  const std::vector<std::string> items = split(formulas, ',');
  if (items.size() != scope.dim)
    throw error(entry, fmt::format("'{}' has {} components, but the model is {}D. Give {}, or change 'Model'.",
                                   excerpt(formulas), items.size(), scope.dim, scope.dim));
  Vec x;
  for (unsigned d = 0; d < scope.dim; ++d)
    x[d] = evaluate(entry, items[d]);
  return x;
}

Vec Parameters::vector(const std::string &entry) const { return point(entry, text(entry)); }

std::vector<Vec> Parameters::points(const std::string &entry) const {
  std::vector<Vec> all;
  for (const std::string &row : rows_of(has(entry) ? text(entry) : ""))
    all.push_back(point(entry, row));
  return all;
}

std::vector<std::array<double, 2>> Parameters::pairs(const std::string &entry) const {
  std::vector<std::array<double, 2>> all;
  for (const std::string &row : rows_of(has(entry) ? text(entry) : "")) {
    const std::vector<std::string> items = split(row, ',');
    if (items.size() != 2)
      throw error(entry, fmt::format("'{}' is not a pair. Write 'a, b; c, d', with decimal points.", excerpt(row)));
    all.push_back({evaluate(entry, items[0]), evaluate(entry, items[1])});
    if (all.size() > 1 && all.back()[0] <= all[all.size() - 2][0])
      throw error(entry, "the first numbers of the pairs must rise. Put them in order.");
  }
  return all;
}

Function Parameters::function(const std::string &entry) const {
  return Expression(text(entry), scope.constants, {"x", "y", "z"}, place(entry)).of_position();
}

std::vector<Function> Parameters::functions(const std::string &entry) const {
  std::vector<Function> all;
  for (const std::string &item : split(has(entry) ? text(entry) : "", ','))
    all.push_back(Expression(item, scope.constants, {"x", "y", "z"}, place(entry)).of_position());
  return all;
}

VectorFunction Parameters::vector_function(const std::string &entry) const {
  const std::vector<Function> formulas = functions(entry);
  if (formulas.size() != scope.dim)
    throw error(entry, fmt::format("this has {} components, but the model is {}D. Give {}, separated by commas.",
                                   formulas.size(), scope.dim, scope.dim));
  return [formulas](const Vec &x) {
    Vec value;
    for (unsigned d = 0; d < formulas.size(); ++d)
      value[d] = formulas[d](x);
    return value;
  };
}

Expression Parameters::of_temperature(const std::string &entry) const {
  Expression formula(text(entry), scope.constants, {"T"}, place(entry));
  if (formula.is_constant())
    number(entry);
  return formula;
}

std::vector<unsigned> Parameters::components(const std::string &entry) const {
  std::vector<std::string> valid{"x", "y", "z"};
  valid.resize(scope.dim);
  std::vector<unsigned> chosen;
  for (const std::string &item : has(entry) ? split(text(entry), ',') : valid) {
    const auto match = find_name(item, valid);
    if (!match || contains(chosen, *match))
      throw error(entry,
                  fmt::format("'{}' is repeated or is no component. Give some of {}.", excerpt(item), join(valid)));
    chosen.push_back(*match);
  }
  return chosen;
}

std::vector<std::string> Parameters::names(const std::string &entry) const {
  const Entry &declared = declaration(entry);
  const bool of_cracks = declared.type == Entry::Type::cracks, of_regions = declared.type == Entry::Type::regions;
  if (!has(entry))
    return of_cracks && declared.absent_word == "all" ? scope.cracks : std::vector<std::string>();
  if (!of_cracks && scope.body == nullptr)
    return split(text(entry), ',');

  std::vector<std::string> valid = of_cracks    ? scope.cracks
                                   : of_regions ? scope.body->region_names()
                                                : scope.body->boundary_names();
  valid.insert(valid.end(), declared.choices.begin(), declared.choices.end());
  if (declared.type == Entry::Type::boundaries)
    for (const auto &group : scope.body->node_groups)
      find_or_append(valid, group.first);
  std::vector<std::string> chosen;
  // A name from a mesh file may itself hold a comma.
  for (const std::string &item :
       find_name(unquote(text(entry)), valid) ? std::vector{text(entry)} : split(text(entry), ',')) {
    const auto match = find_name(unquote(item), valid);
    if (!match)
      throw error(entry, fmt::format("there is no {} '{}'. {}",
                                     of_cracks    ? "crack"
                                     : of_regions ? "region"
                                                  : "boundary",
                                     excerpt(item), suggest(item, valid)));
    find_or_append(chosen, valid[*match]);
  }
  return chosen;
}

void Parameters::read(const Entry &entry) const {
  using Type = Entry::Type;
  const std::string &name = entry.name;
  switch (entry.type) {
  case Type::number:
    return static_cast<void>(number(name));
  case Type::integer:
    return static_cast<void>(integer(name));
  case Type::integers:
    return static_cast<void>(integers(name));
  case Type::boolean:
    return static_cast<void>(boolean(name));
  case Type::choice:
    return static_cast<void>(choice(name));
  case Type::vector:
    return static_cast<void>(vector(name));
  case Type::points:
    return static_cast<void>(points(name));
  case Type::pairs:
    return static_cast<void>(pairs(name));
  case Type::function:
    return static_cast<void>(function(name));
  case Type::functions:
    return static_cast<void>(functions(name));
  case Type::of_temperature:
    return static_cast<void>(of_temperature(name));
  case Type::components:
    return static_cast<void>(components(name));
  case Type::boundaries:
  case Type::regions:
  case Type::cracks:
    return static_cast<void>(names(name));
  default:
    return;
  }
}

std::vector<std::string> Parameters::find_errors() const {
  std::vector<std::string> errors, valid;
  for (const Entry &entry : entries)
    valid.push_back(entry.name);
  for (const Setting &setting : block.settings)
    if (!find_name(setting.name, valid))
      errors.emplace_back(error(setting.name, "there is no such entry here. " + suggest(setting.name, valid)).what());
  // A misspelt entry would be reported again as a missing one.
  const bool all_known = errors.empty();
  for (const Entry &entry : entries)
    try {
      if (has(entry.name))
        read(entry);
      else if (entry.absent_word.empty() && all_known)
        throw error(entry.name,
                    fmt::format("a value is required. Add 'set {} = ...' with {}.", entry.name, entry.form()));
    } catch (const InputError &problem) {
      errors.emplace_back(problem.what());
    }
  return errors;
}

} // namespace fissura
