#include "simulator/input/heading.h"

#include "base/sets.h"
#include "base/text.h"

#include <cctype>
#include <map>
#include <utility>

namespace fissura {
namespace {

struct Unit {
  enum Kind { length, pixels, force, stress, time, ratio } kind;
  double size;
};

std::optional<Unit> find_unit(const std::string &name) {
  constexpr double inch = 0.0254, pound = 4.4482216152605, psi = pound / inch / inch;
  static const std::map<std::string, Unit> units{{"m", {Unit::length, 1}},
                                                 {"cm", {Unit::length, 1e-2}},
                                                 {"mm", {Unit::length, 1e-3}},
                                                 {"um", {Unit::length, 1e-6}},
                                                 {"\u00B5m", {Unit::length, 1e-6}},
                                                 {"\u03BCm", {Unit::length, 1e-6}},
                                                 {"micron", {Unit::length, 1e-6}},
                                                 {"microns", {Unit::length, 1e-6}},
                                                 {"nm", {Unit::length, 1e-9}},
                                                 {"in", {Unit::length, inch}},
                                                 {"inch", {Unit::length, inch}},
                                                 {"mil", {Unit::length, inch / 1000}},
                                                 {"px", {Unit::pixels, 1}},
                                                 {"pix", {Unit::pixels, 1}},
                                                 {"pixel", {Unit::pixels, 1}},
                                                 {"pixels", {Unit::pixels, 1}},
                                                 {"n", {Unit::force, 1}},
                                                 {"dan", {Unit::force, 10}},
                                                 {"kn", {Unit::force, 1e3}},
                                                 {"lbf", {Unit::force, pound}},
                                                 {"kip", {Unit::force, 1e3 * pound}},
                                                 {"pa", {Unit::stress, 1}},
                                                 {"kpa", {Unit::stress, 1e3}},
                                                 {"mpa", {Unit::stress, 1e6}},
                                                 {"gpa", {Unit::stress, 1e9}},
                                                 {"n/mm2", {Unit::stress, 1e6}},
                                                 {"n/mm^2", {Unit::stress, 1e6}},
                                                 {"n/mm\u00B2", {Unit::stress, 1e6}},
                                                 {"bar", {Unit::stress, 1e5}},
                                                 {"psi", {Unit::stress, psi}},
                                                 {"ksi", {Unit::stress, 1e3 * psi}},
                                                 {"s", {Unit::time, 1}},
                                                 {"sec", {Unit::time, 1}},
                                                 {"ms", {Unit::time, 1e-3}},
                                                 {"-", {Unit::ratio, 1}},
                                                 {"1", {Unit::ratio, 1}},
                                                 {"mm/mm", {Unit::ratio, 1}},
                                                 {"m/m", {Unit::ratio, 1}},
                                                 {"in/in", {Unit::ratio, 1}},
                                                 {"%", {Unit::ratio, 1e-2}},
                                                 {"um/m", {Unit::ratio, 1e-6}},
                                                 {"\u00B5m/m", {Unit::ratio, 1e-6}}};
  if (name == "MN") // folded, it would be a millinewton too
    return Unit{Unit::force, 1e6};
  const auto unit = units.find(fold(name));
  return unit != units.end() ? std::optional(unit->second) : std::nullopt;
}

bool is_letter(unsigned char c) { return std::isalpha(c) != 0 || c >= 0x80; }

std::vector<std::string> words_of(std::string name) {
  if (const std::size_t n = name.size(); n > 2 && name[n - 2] == ':' && name[n - 1] >= '0' && name[n - 1] <= '2')
    name[n - 1] = static_cast<char>('x' + (name[n - 1] - '0'));
  std::string spaced;
  unsigned char before = ' ';
  for (const unsigned char c : name) {
    if (std::islower(before) != 0 && std::isupper(c) != 0)
      spaced += ' ';
    spaced += is_letter(c) || std::isdigit(c) != 0 ? static_cast<char>(c) : ' ';
    before = c;
  }
  return split(fold(spaced), ' ');
}

} // namespace

Heading::Heading(std::string_view field) : text(trim(field)), name(text) {
  if (const std::size_t open = text.find_first_of("[("); open != std::string::npos && open > 0) {
    const std::size_t close = std::max(std::min(text.find_last_of("])"), text.size()), open + 1);
    unit = trim(text.substr(open + 1, close - open - 1));
    name = trim(text.substr(0, open));
    // What is in brackets may also tell columns apart, as in "Force (max)" or "Displacement (X)".
    if (contains(std::vector<std::string>{"x", "y", "z", "max", "min"}, fold(unit)) && fold(name) != "time")
      name += " " + std::exchange(unit, "");
  } else if (const std::size_t last = text.find_last_of("_/, "); last != std::string::npos && last > 0) {
    // One letter may as well be an index.
    const std::string tail = text.substr(last + 1);
    if (find_unit(tail) && (tail.size() > 1 || tail == "%" || tail == "m" || text[last] == '/')) {
      unit = tail;
      name = trim(text.substr(0, last));
      if (name.size() > 3 && name.compare(name.size() - 3, 3, " in") == 0)
        name.resize(name.size() - 3);
    }
  }
  words = words_of(name);
}

std::string Heading::key() const { return join(words, ""); }

bool Heading::has_word(const std::vector<std::string> &some) const {
  return std::find_first_of(words.begin(), words.end(), some.begin(), some.end()) != words.end();
}

std::optional<std::string> as_unit(std::string_view field) {
  const std::string text = trim(field);
  if (text.size() >= 2 && (text[0] == '[' || text[0] == '(') && (text.back() == ']' || text.back() == ')'))
    return trim(text.substr(1, text.size() - 2));
  return find_unit(text) ? std::optional(text) : std::nullopt;
}

std::optional<double> conversion(const std::string &from, const std::string &to) {
  if (from == to)
    return 1;
  const std::optional<Unit> a = find_unit(from), b = find_unit(to);
  return a && b && a->kind == b->kind ? std::optional(a->size / b->size) : std::nullopt;
}

bool is_pixel(const std::string &unit) { return conversion(unit, "px").has_value(); }

} // namespace fissura
