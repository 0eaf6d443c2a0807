#include "input/parameters/parameters.h"

#include "base/text.h"

#include <fmt/format.h>

namespace fissura {

Entry &Entry::by_default(std::string value) {
  default_value = std::move(value);
  return *this;
}

Entry &Entry::optional(std::string word) {
  absent_word = std::move(word);
  return *this;
}

Entry &Entry::of_names() {
  holds_names = true;
  return *this;
}

Entry &Entry::above(double bound) {
  lower_included = false;
  return at_least(bound);
}

Entry &Entry::at_least(double bound) {
  lower = bound;
  return *this;
}

Entry &Entry::below(double bound) {
  upper_included = false;
  return at_most(bound);
}

Entry &Entry::at_most(double bound) {
  upper = bound;
  return *this;
}

bool Entry::in_range(double value) const {
  return (lower_included ? value >= lower : value > lower) && (upper_included ? value <= upper : value < upper);
}

std::string Entry::form() const {
  static const std::vector<std::string> forms{"a number",
                                              "a whole number",
                                              "whole numbers",
                                              "true or false",
                                              "one of: ",
                                              "text",
                                              "a path",
                                              "paths",
                                              "a number for each dimension",
                                              "points, separated by ';'",
                                              "pairs, separated by ';'",
                                              "a formula in x, y, z",
                                              "formulas in x, y, z",
                                              "a number or a formula in the temperature T",
                                              "some of x, y, z",
                                              "names of boundaries",
                                              "names of regions",
                                              "names of cracks"};
  std::string text = forms[static_cast<unsigned>(type)] + (type == Type::choice ? join(choices) : "");
  if (lower > -infinity)
    text += fmt::format(", {} {:g}", lower_included ? "at least" : "above", lower);
  if (upper < infinity)
    text += fmt::format("{} {} {:g}", lower > -infinity ? " and" : ",", upper_included ? "at most" : "below", upper);
  return text;
}

} // namespace fissura
