#include "input/parameters/formula_switches.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

namespace fissura {
namespace {

using Levels = std::vector<std::pair<Switch::Kind, std::string>>;

bool is_in_name(unsigned char c) { return std::isalnum(c) != 0 || c == '_'; }

void add_for_function(const std::string &name, const std::vector<std::string> &arguments, Levels &levels) {
  if (arguments.empty())
    return;
  if (name == "abs" || name == "sign")
    find_or_append(levels, {name == "abs" ? Switch::kink : Switch::step, arguments[0]});
  else if (name == "floor" || name == "ceil" || name == "rint")
    find_or_append(levels, {Switch::step, fmt::format("{}(pi * ({}))", name == "rint" ? "cos" : "sin", arguments[0])});
  else if (name == "exp" || name == "tanh" || name == "erfc" || name == "cosh")
    find_or_append(levels, {Switch::steep, arguments[0]});
  for (std::size_t i = 0; (name == "min" || name == "max") && i < arguments.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      find_or_append(levels, {Switch::kink, fmt::format("({}) - ({})", arguments[i], arguments[j])});
}

/// What is in parentheses comes first. `text` is a valid formula.
void add_levels(const std::string &text, Levels &levels) {
  Levels comparisons;
  std::optional<std::string> left;
  std::size_t start = 0;
  const auto end_operand = [&](std::size_t end, std::size_t next, bool compares) {
    const std::string operand = text.substr(start, end - start);
    if (left)
      comparisons.emplace_back(Switch::step, fmt::format("({}) - ({})", *left, operand));
    left = compares ? std::optional(operand) : std::nullopt;
    start = next;
  };
  std::string name;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (is_in_name(text[i])) {
      const std::size_t first = i;
      while (is_in_name(text[i + 1]))
        ++i;
      name = fold(text.substr(first, i + 1 - first));
      if (name == "and" || name == "or")
        end_operand(first, i + 1, false);
    } else if (text[i] == '(') {
      const std::size_t first = i + 1;
      for (int depth = 1; depth > 0 && ++i < text.size();)
        depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
      const std::vector<std::string> arguments = split(text.substr(first, i - first), ',');
      for (const std::string &argument : arguments)
        add_levels(argument, levels);
      add_for_function(std::exchange(name, ""), arguments, levels);
    } else if (contains(std::string_view("<>=!&|?:"), text[i])) {
      const std::size_t first = i;
      i += text[i + 1] == '=' || text[i + 1] == text[i] ? 1 : 0;
      end_operand(first, i + 1, text[first] == '<' || text[first] == '>');
    } else if (text[i] != ' ')
      name.clear();
  end_operand(text.size(), text.size(), false);
  for (const auto &comparison : comparisons)
    find_or_append(levels, comparison);
}

} // namespace

Switches formula_switches(const Parameters &parameters) {
  Switches switches;
  Levels levels;
  for (const Entry &entry : parameters.entries) {
    if ((entry.type != Entry::Type::function && entry.type != Entry::Type::functions) || !parameters.has(entry.name))
      continue;
    for (const std::string &formula : split(parameters.text(entry.name), ','))
      add_levels(formula, levels);
  }
  for (const auto &[kind, text] : levels)
    if (const Function level =
            Expression(text, parameters.scope.constants, {"x", "y", "z"}, parameters.block.place).of_position();
        !level.is_constant())
      switches.push_back({kind, [level](const Vec &x) { return level.unchecked(x); }});
  return switches;
}

} // namespace fissura
