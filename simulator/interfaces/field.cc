#include "simulator/interfaces/field.h"

#include "base/sets.h"
#include "base/text.h"
#include "input/tables/components.h"
#include "input/tables/table_entries.h"

#include <fmt/format.h>

namespace fissura {
namespace {

constexpr std::size_t most_components = FieldPlugin::most_components;

/// Null if the block has a `Value` instead.
std::shared_ptr<const FieldPlugin> field_of(const Parameters &parameters) {
  const bool has_value = parameters.block.find("Value") != nullptr && parameters.has("Value");
  if (!parameters.has("Field")) {
    if (!parameters.has("Value"))
      throw parameters.error("Value", "a value is required. Add 'set Value = ...', or name a 'Field'.");
    return nullptr;
  }
  if (has_value && parameters.text("Value") != "0")
    throw parameters.error("Field", "it cannot be combined with a 'Value'. Remove one.");
  std::vector<std::string> names;
  for (const auto &entry : parameters.scope.fields)
    names.push_back(entry.first);
  const auto match = find_name(parameters.text("Field"), names);
  if (!match)
    throw parameters.error("Field",
                           "there is no valid Field block of this name. " + suggest(parameters.text("Field"), names));
  parameters.scope.used_fields.push_back(names[*match]);
  return parameters.scope.fields.at(names[*match]);
}

InputError wrong_size(const Parameters &parameters, const FieldPlugin &field, const std::string &needed) {
  return parameters.error("Field", fmt::format("it has {} components, but {}. Choose another 'Quantity'.",
                                               field.components.size(), needed));
}

Function component_of(const std::shared_ptr<const FieldPlugin> &field, unsigned component) {
  return Function(std::function<double(const Vec &)>([field, component](const Vec &x) {
    std::array<double, most_components> values{};
    field->evaluate(x, values.data());
    return values[component];
  }));
}

void check_unit(const Parameters &parameters, const FieldPlugin &field, const Dimension &needed) {
  if (const std::optional<Unit> unit = parse_unit(field.source_unit); unit && unit->dimension != needed &&
                                                                      unit->dimension != dimensions::number &&
                                                                      unit->dimension != dimensions::pixels)
    throw parameters.error(
        "Field", fmt::format("it is in '{}', but {} is needed. Choose another 'Quantity', or correct its heading.",
                             excerpt(field.source_unit), needed.name()));
}

TensorLayout layout_of(const Parameters &parameters, const FieldPlugin &field) {
  const Scope &scope = parameters.scope;
  check_unit(parameters, field, dimensions::stress);
  try {
    TensorLayout layout = stress_layout(field.components, field.known_values(), scope.dim, scope.axisymmetric);
    scope.readings["Field " + scope.used_fields.back()] = "its components are taken as " + describe(layout);
    return layout;
  } catch (const InputError &error) {
    throw parameters.error("Field", error.what());
  }
}

} // namespace

const std::vector<double> &FieldPlugin::known_values() const {
  static const std::vector<double> none;
  return none;
}

Entry field_entry(const std::string &description) {
  return Entry("Field", Entry::Type::text, description).optional("none").of_names();
}

Function scalar_value(const Parameters &parameters) {
  const auto field = field_of(parameters);
  if (field && field->components.size() != 1)
    throw wrong_size(parameters, *field, "one is needed");
  return field ? component_of(field, 0) : parameters.function("Value");
}

Function temperature_rise(const Parameters &parameters) {
  double reference = parameters.number("Reference");
  if (const auto field = field_of(parameters)) {
    check_unit(parameters, *field, dimensions::temperature);
    check_temperature_scale(parameters, "Reference", field->source_unit);
    reference *= field->conversion;
  }
  return Function([value = scalar_value(parameters), reference](const Vec &x) { return value(x) - reference; });
}

std::vector<Function> field_components(const Parameters &parameters, const std::vector<unsigned> &components) {
  const auto field = field_of(parameters);
  check_unit(parameters, *field, dimensions::length);
  const std::optional<std::vector<unsigned>> layout = displacement_layout(field->components, parameters.scope.dim);
  if (!layout)
    throw wrong_size(parameters, *field, fmt::format("a displacement has {}", parameters.scope.dim));
  std::vector<Function> functions;
  for (const unsigned c : components)
    functions.push_back(component_of(field, (*layout)[c]));
  return functions;
}

std::function<Mat(const Vec &)> stress_value(const Parameters &parameters) {
  const auto field = field_of(parameters);
  const std::vector<Function> formulas = field ? std::vector<Function>() : parameters.functions("Value");
  const bool is_plane = parameters.scope.dim == 2;
  if (!field && formulas.size() != (is_plane ? 4 : 6))
    throw parameters.error("Value", fmt::format("it has {} components. Give xx, yy, zz, xy{}.", formulas.size(),
                                                is_plane ? "" : ", yz, xz"));
  const TensorLayout order =
      field ? layout_of(parameters, *field)
            : stress_layout(std::vector<std::string>(formulas.size()), {}, parameters.scope.dim, false);
  return [field, formulas, order, is_plane](const Vec &x) {
    std::array<double, most_components> values{};
    if (field)
      field->evaluate(x, values.data());
    Mat stress;
    for (std::size_t c = 0; c < order.size(); ++c)
      if (const auto [i, j] = order[c].value_or(std::array{0U, 0U}); order[c] && (!is_plane || i == j || i + j == 1))
        stress[i][j] = stress[j][i] = field ? values[c] : formulas[c](x);
    return stress;
  };
}

} // namespace fissura
