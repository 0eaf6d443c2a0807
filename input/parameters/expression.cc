#include "input/parameters/parameters.h"

#include "base/text.h"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>

namespace fissura {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

void define_functions(mu::Parser &parser) {
  parser.ClearConst();
  parser.DefineConst("pi", M_PI);
  parser.DefineFun(
      "if", +[](double condition, double a, double b) { return condition != 0 ? a : b; });
  parser.DefineFun(
      "pow", +[](double a, double b) { return std::pow(a, b); });
  parser.DefineFun(
      "hypot", +[](double a, double b) { return std::hypot(a, b); });
  parser.DefineFun(
      "log", +[](double a) { return std::log(a); });
  parser.DefineFun(
      "floor", +[](double a) { return std::floor(a); });
  parser.DefineFun(
      "ceil", +[](double a) { return std::ceil(a); });
  parser.DefineFun(
      "erfc", +[](double a) { return std::erfc(a); });
  parser.DefineFun(
      "sec", +[](double a) { return 1 / std::cos(a); });
  parser.DefineFun(
      "csc", +[](double a) { return 1 / std::sin(a); });
  parser.DefineFun(
      "cot", +[](double a) { return 1 / std::tan(a); });
}

const std::vector<std::string> &function_names() {
  static const std::vector<std::string> names = [] {
    mu::Parser parser;
    define_functions(parser);
    std::vector<std::string> all;
    for (const auto &function : parser.GetFunDef())
      all.push_back(function.first);
    return all;
  }();
  return names;
}

std::size_t end_of_number(const std::string &text, std::size_t i) {
  while (is_digit(text[i]) || text[i] == '.')
    ++i;
  if (std::string_view("eEdD").find(text[i]) == std::string_view::npos)
    return i;
  std::size_t j = i + (text[i + 1] == '+' || text[i + 1] == '-' ? 2 : 1);
  if (!is_digit(text[j]))
    return i;
  while (is_digit(text[j]))
    ++j;
  return j;
}

/// Rewrites the text in muParser's own syntax: exact names, E exponents, and doubled =, & and |.
std::string normalise(const std::string &text, const std::vector<std::string> &names, const std::string &place) {
  std::string result;
  for (std::size_t i = 0; i < text.size();) {
    const std::size_t start = i;
    const char c = text[i++];
    if (is_digit(c) || c == '.') {
      i = end_of_number(text, start);
      const auto number = parse_number(text.substr(start, i - start));
      if (!number)
        throw InputError(
            fmt::format("{}: '{}' is not a finite number.", place, excerpt(text.substr(start, i - start))));
      result += fmt::format(" {} ", *number);
    } else if (is_letter(c)) {
      while (is_letter(text[i]) || is_digit(text[i]))
        ++i;
      const std::string name = text.substr(start, i - start);
      i = std::min(text.find_first_not_of(" \t", i), text.size());
      const std::vector<std::string> &valid = text[i] == '(' ? function_names() : names;
      const auto match = find_name(name, valid);
      if (name == "and" || name == "or")
        result += name == "and" ? "&&" : "||";
      else if (!match)
        throw InputError(fmt::format("{}: '{}' is not defined here. {}", place, excerpt(name), suggest(name, valid)));
      else
        result += " " + valid[*match];
    } else if (c == '=' || c == '&' || c == '|') {
      const bool ends_comparison =
          c == '=' && start > 0 && std::string_view("<>!").find(text[start - 1]) != std::string_view::npos;
      result.append(ends_comparison ? 1 : 2, c);
      i += text[i] == c ? 1 : 0;
    } else if (c == '*' && text[i] == '*') {
      result += '^';
      ++i;
    } else if (std::string_view("+-*/^(),<>!?: \t").find(c) == std::string_view::npos)
      throw InputError(place + ": a formula may hold only numbers, names, operators and parentheses. Leave out units.");
    else
      result += c == '\t' ? ' ' : c;
  }
  return result;
}

} // namespace

struct Expression::Parser {
  mu::Parser formula;
  std::vector<std::string> variables;
  std::vector<double> values;
  std::string place;
  bool constant = true;
};

Expression::Expression(const std::string &text, const Constants &constants, const std::vector<std::string> &variables,
                       std::string place)
    : parser(std::make_shared<Parser>()) {
  parser->place = std::move(place);
  parser->variables = variables;
  parser->values.assign(variables.size(), 0);
  if (text.size() > limits::expression_length)
    throw InputError(
        fmt::format("{}: the formula is longer than the limit of {} characters. Name its parts in 'Constants'.",
                    parser->place, limits::expression_length));
  if (split(text, ',').size() > 1)
    throw InputError(parser->place +
                     ": one value is expected, but a comma separates several. Write decimals with a point.");
  try {
    std::vector<std::string> names{"pi"};
    define_functions(parser->formula);
    for (unsigned i = 0; i < variables.size(); ++i)
      if (constants.count(variables[i]) == 0) {
        parser->formula.DefineVar(variables[i], &parser->values[i]);
        names.push_back(variables[i]);
      }
    for (const auto &[name, value] : constants) {
      parser->formula.DefineConst(name, value);
      names.push_back(name);
    }
    parser->formula.SetExpr(normalise(text, names, parser->place));
    parser->constant = parser->formula.GetUsedVar().empty();
    parser->formula.Eval();
  } catch (const mu::ParserError &error) {
    throw InputError(fmt::format("{}: this is not a valid formula ({}). Check its operators and parentheses.",
                                 parser->place, excerpt(error.GetMsg().substr(0, error.GetMsg().find(" found at")))));
  }
  if (parser->constant)
    (*this)(parser->values.data());
}

double Expression::unchecked(const double *values) const {
  for (unsigned i = 0; i < parser->values.size(); ++i)
    parser->values[i] = values[i];
  return parser->formula.Eval();
}

double Expression::operator()(const double *values) const {
  const double result = unchecked(values);
  if (!std::isfinite(result))
    throw InputError(fmt::format(
        "{}: the value is not finite{}. Check for a division by zero or a negative root.", parser->place,
        parser->constant ? ""
                         : fmt::format(" at {} = {:.6g}", join(parser->variables), fmt::join(parser->values, ", "))));
  return result;
}

bool Expression::is_constant() const { return parser->constant; }

bool Expression::is_free_name(const std::string &name) {
  const std::vector<std::string> reserved{"x", "y", "z", "pi", "and", "or"};
  return !name.empty() && name.size() < 100 && is_letter(name[0]) &&
         std::all_of(name.begin(), name.end(), [](char c) { return is_letter(c) || is_digit(c); }) &&
         std::count(reserved.begin(), reserved.end(), name) +
                 std::count(function_names().begin(), function_names().end(), name) ==
             0;
}

Function Expression::of_position() const {
  return {[formula = *this](const Vec &x) { return formula(&x[0]); },
          [formula = *this](const Vec &x) { return formula.unchecked(&x[0]); }, is_constant()};
}

} // namespace fissura
