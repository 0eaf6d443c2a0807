#include "simulator/interfaces/field.h"

#include "base/sets.h"
#include "base/text.h"
#include "simulator/input/heading.h"

#include <fmt/format.h>

namespace fissura {
namespace {

constexpr std::size_t most_components = 9;
using Index = std::array<unsigned, 2>;
const std::vector<Index> voigt{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};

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

/// From the end of a name such as SXY, S13, SIYZ or sigma_zx.
std::optional<Index> tensor_index(const std::string &name) {
  const std::string key = Heading(name).key();
  for (const std::string_view axes : {"xyz", "123"})
    if (key.size() >= 2 && contains(axes, key.back()) && contains(axes, key[key.size() - 2]))
      return Index{static_cast<unsigned>(axes.find(key[key.size() - 2])), static_cast<unsigned>(axes.find(key.back()))};
  return {};
}

/// By their names if all have one; else in VTK's order, which is ours.
std::vector<Index> stress_order(const Parameters &parameters, const FieldPlugin &field) {
  const std::size_t n = field.components.size();
  std::vector<Index> order;
  for (const std::string &name : field.components)
    if (const std::optional<Index> index = tensor_index(name))
      order.push_back(*index);
  if (order.size() == n)
    return order;
  if (n == 9)
    return {{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {2, 0}, {2, 1}, {2, 2}};
  if (n != 6 && (n != 4 || parameters.scope.dim != 2))
    throw wrong_size(parameters, field, "a stress has six, or in 2D four, unless they are named like sxx and sxy");
  return {voigt.begin(), voigt.begin() + static_cast<long>(n)};
}

} // namespace

Entry field_entry(const std::string &description) {
  return Entry("Field", Entry::Type::text, description).optional("none");
}

Function scalar_value(const Parameters &parameters) {
  const auto field = field_of(parameters);
  if (field && field->components.size() != 1)
    throw wrong_size(parameters, *field, "one is needed");
  return field ? component_of(field, 0) : parameters.function("Value");
}

std::vector<Function> field_components(const Parameters &parameters, const std::vector<unsigned> &components) {
  const auto field = field_of(parameters);
  const std::size_t n = field->components.size(), dim = parameters.scope.dim;
  // Code_Aster adds rotations, and names them so.
  if (n < dim || (n > 3 && field->components[0] != "DX"))
    throw wrong_size(parameters, *field, fmt::format("a displacement has {}", dim));
  std::vector<Function> functions;
  for (const unsigned c : components)
    functions.push_back(component_of(field, c));
  return functions;
}

std::function<Mat(const Vec &)> stress_value(const Parameters &parameters) {
  const auto field = field_of(parameters);
  const std::vector<Function> formulas = field ? std::vector<Function>() : parameters.functions("Value");
  const bool is_plane = parameters.scope.dim == 2;
  if (!field && formulas.size() != (is_plane ? 4 : 6))
    throw parameters.error("Value", fmt::format("it has {} components. Give xx, yy, zz, xy{}.", formulas.size(),
                                                is_plane ? "" : ", yz, xz"));
  const std::vector<Index> order =
      field ? stress_order(parameters, *field) : std::vector(voigt.begin(), voigt.begin() + (is_plane ? 4 : 6));
  return [field, formulas, order, is_plane](const Vec &x) {
    std::array<double, most_components> values{};
    if (field)
      field->evaluate(x, values.data());
    Mat stress;
    for (std::size_t c = 0; c < order.size(); ++c)
      if (const auto [i, j] = order[c]; !is_plane || i == j || i + j == 1)
        stress[i][j] = stress[j][i] = field ? values[c] : formulas[c](x);
    return stress;
  };
}

} // namespace fissura
