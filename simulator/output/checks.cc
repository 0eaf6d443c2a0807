#include "simulator/output/checks.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A formula in a table's columns. Texts are compared through numbers: in quotes, or bare if they are a status or a
/// crack's name.
class RowFormula {
public:
  RowFormula(const Parameters &check, const std::string &entry, const Table &table) {
    Constants constants = check.scope.constants;
    const std::string typed = check.has(entry) ? check.text(entry) : "1";
    std::string formula;
    for (std::size_t i = 0; i < typed.size(); ++i)
      if (const std::size_t end = typed.find(typed[i], i + 1);
          (typed[i] == '"' || typed[i] == '\'') && end != std::string::npos) {
        formula += fmt::format(" {} ", code(typed.substr(i + 1, end - i - 1)));
        i = end;
      } else
        formula += typed[i];
    std::vector<std::string> words = check.scope.cracks;
    words.insert(words.end(), {"open", "stick", "slip"});
    std::vector<std::string> variables = table.columns;
    for (const std::string &word : words)
      if (Expression::is_free_name(word) && !table.has(word))
        constants.emplace(word, code(word));
    for (const std::string bare : {"==slip", "== slip", "!=slip", "!= slip", "= slip"}) // also the name of a column
      for (std::size_t at = formula.find(bare); at != std::string::npos; at = formula.find(bare))
        formula.replace(at + bare.size() - 4, 4, fmt::format("{}", code("slip")));
    // A number in a Reference means the constant; in a condition, a column's name means the column.
    for (std::string &variable : variables)
      if (entry == "Where")
        constants.erase(variable);
    expression.emplace(formula, constants, variables, check.place(entry));
  }

  double operator()(const Row &row) {
    std::vector<double> values;
    for (const Value &value : row)
      values.push_back(std::holds_alternative<double>(value) ? std::get<double>(value)
                                                             : code(std::get<std::string>(value)));
    return expression->unchecked(values.data());
  }

private:
  double code(const std::string &text) { return parse_number(text).value_or(1e9 + find_or_append(texts, fold(text))); }

  std::vector<std::string> texts;
  std::optional<Expression> expression;
};

std::pair<const Table *, std::string> find_quantity(const Parameters &check, const Tables &tables) {
  const std::string quantity = check.text("Quantity");
  const std::size_t slash = quantity.rfind('/');
  if (slash == std::string::npos)
    throw check.error("Quantity", "write it as 'table/column', such as 'sif/K1'.");
  const std::string name = trim(quantity.substr(0, slash)), column = trim(quantity.substr(slash + 1));
  std::vector<std::string> names;
  for (const auto &entry : tables)
    names.push_back(entry.first);
  const auto match = find_name(name, names);
  if (!match)
    throw check.error("Quantity",
                      fmt::format("this run writes no table '{}'. {}", excerpt(name), suggest(name, names)));
  const Table &table = tables.at(names[*match]);
  const auto position = find_name(column, table.columns);
  if (!position)
    throw check.error("Quantity",
                      fmt::format("the table has no column '{}'. {}", excerpt(column), suggest(column, table.columns)));
  return {&table, table.columns[*position]};
}

} // namespace

Tables empty_tables(const Model &model) {
  Tables tables;
  for (const Model::Postprocessor &postprocessor : model.postprocessors)
    tables[postprocessor.parameters->block.name].columns = with_step(postprocessor.plugin->columns());
  for (const auto &[name, columns] : model.analysis->tables(model))
    tables[name].columns = columns;
  return tables;
}

std::string file_name(const std::string &table) {
  std::string name = table;
  std::replace_if(
      name.begin(), name.end(),
      [](char c) { return (c >= 0 && c < ' ') || std::string_view("/\\:*?\"<>|").find(c) != std::string_view::npos; },
      '_');
  if (name[0] == '.' || name[0] == '-')
    name[0] = '_';
  return name + ".csv";
}

void verify_table_names(const Model &model) {
  std::set<std::string> files;
  for (const auto &entry : model.analysis->tables(model))
    files.insert(fold(file_name(entry.first)));
  for (const Model::Postprocessor &postprocessor : model.postprocessors)
    if (const std::string file = file_name(postprocessor.parameters->block.name); !files.insert(fold(file)).second)
      throw postprocessor.parameters->error("another table is written to " + file + ". Rename this block.");
}

void verify_check(const Parameters &check, const Model &model) {
  if (!check.has("Relative tolerance") && !check.has("Absolute tolerance"))
    throw check.error("it has no tolerance. Set 'Relative tolerance' or 'Absolute tolerance'.");
  evaluate_check(check, empty_tables(model));
}

CheckResult evaluate_check(const Parameters &check, const Tables &tables) {
  const auto [table, column] = find_quantity(check, tables);
  RowFormula selects(check, "Where", *table), reference(check, "Reference", *table);
  std::vector<std::array<double, 2>> pairs;
  for (const Row &row : table->rows)
    if (const double selected = selects(row); selected != 0 && !std::isnan(selected))
      pairs.push_back({table->number(row, column), reference(row)});

  CheckResult result{check.block.name, check.text("Quantity"), false, pairs.size(), std::nan(""), std::nan(""), 0};
  const std::string statistic = check.choice("Statistic");
  const bool complete =
      std::none_of(pairs.begin(), pairs.end(), [](const auto &pair) { return std::isnan(pair[0] + pair[1]); });
  if (pairs.empty() || !complete)
    return result;
  if (statistic == "mean") {
    std::array<double, 2> sum{};
    for (const auto &pair : pairs)
      sum = {sum[0] + pair[0], sum[1] + pair[1]};
    pairs = {{sum[0] / static_cast<double>(result.n_rows), sum[1] / static_cast<double>(result.n_rows)}};
  } else if (statistic != "each")
    pairs = {statistic == "minimum" ? *std::min_element(pairs.begin(), pairs.end())
                                    : *std::max_element(pairs.begin(), pairs.end())};

  double worst = -infinity;
  for (const auto &[value, wanted] : pairs) {
    const double tolerance = std::max(check.optional_number("Relative tolerance").value_or(0) * std::abs(wanted),
                                      check.optional_number("Absolute tolerance").value_or(0));
    if (const double excess = value == wanted ? 0 : std::abs(value - wanted) / tolerance; excess > worst) {
      worst = excess;
      result = {result.name, result.quantity, excess <= 1, result.n_rows, value, wanted, tolerance};
    }
  }
  return result;
}

std::string CheckResult::sentence() const {
  const std::string start = fmt::format("Check {} {}: ", name, passed ? "passed" : "FAILED");
  if (std::isnan(value))
    return start + (n_rows == 0 ? "it selects no row of " : "a selected row has no value for ") + quantity;
  if (reference == 0)
    return start + fmt::format("{} = {:.3g}, allowed {:.3g}", quantity, value, tolerance);
  return start + fmt::format("{} = {:.7g} against {:.7g}: {:+.3g} %, allowed {:.3g} %", quantity, value, reference,
                             100 * (value - reference) / std::abs(reference), 100 * tolerance / std::abs(reference));
}

} // namespace fissura
