#include "input/tables/heading.h"

#include "base/text.h"

#include <algorithm>
#include <cctype>
#include <regex>

namespace fissura {
namespace {

constexpr auto npos = std::string::npos;
/// What is longer is a sentence, in which no unit is looked for.
constexpr std::size_t longest_heading = 200;

bool is_among(const std::string &word, std::string_view some) {
  for (std::size_t at = some.find(word); !word.empty() && at != npos; at = some.find(word, at + 1))
    if ((at == 0 || some[at - 1] == ' ') && (at + word.size() == some.size() || some[at + word.size()] == ' '))
      return true;
  return false;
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

/// Where the unit stands in a heading, with its brackets or the sign before it.
struct UnitPlace {
  std::size_t start, end;
  std::string unit;
};

/// The last brackets that hold a known unit; or else the last that hold nothing which belongs to the name, as those of
/// "Force (max)", "dK (R = 0)" and "log(dK)" do.
std::optional<UnitPlace> in_brackets(const std::string &text) {
  std::optional<UnitPlace> known, unknown;
  for (std::size_t open = text.find_first_of("[(", 1), close = 0; open != npos;
       open = text.find_first_of("[(", close)) {
    close = open + 1;
    for (int depth = 1; close < text.size(); ++close)
      if ((depth += text[close] == '(' || text[close] == '['   ? 1
                    : text[close] == ')' || text[close] == ']' ? -1
                                                               : 0) == 0)
        break;
    const UnitPlace place{open, std::min(close + 1, text.size()), trim(text.substr(open + 1, close - open - 1))};
    const bool is_of_name =
        is_among(fold(place.unit), "x y z max min t1 t2 true plastic total cumulative half p-p") &&
        !(fold(place.unit) == "min" && (fold(text.substr(0, open)) == "t" || fold(text).find("time") != npos));
    if (!is_of_name && parse_unit(place.unit))
      known = place;
    else if (!is_of_name && place.unit.find('=') == npos && (text[open] == '[' || text[open - 1] == ' '))
      unknown = place;
  }
  return known ? known : unknown;
}

/// As in "Force_kN", "x/mm", "Load in kN", "da/dN, m/cycle", and the "Load..kN." that R makes of brackets.
std::optional<UnitPlace> at_end(const std::string &text) {
  for (std::size_t at = text.find_first_of("_/, .", 1); at != npos; at = text.find_first_of("_/, .", at + 1)) {
    const std::string tail = trim(text.substr(text.compare(at, 4, " in ") == 0 ? at + 4 : at + 1));
    const std::optional<Unit> unit = parse_unit(tail);
    // A number, or a word such as "strain", is a part of the name.
    const std::string first = tail.substr(0, tail.find_first_of(" _"));
    const std::optional<Unit> start = parse_unit(first);
    if (!unit || tail[0] == '/' || std::isdigit(static_cast<unsigned char>(tail[0])) != 0 ||
        (start && start->dimension == dimensions::number && start->multiplier == 1) ||
        (text[at] == '.' && tail[0] != '.'))
      continue;
    // One letter may as well be an index or a symbol, and "min" is no time.
    const bool is_plain = unit->dimension.temperature != 0
                              ? first == tail && fold(text.substr(0, 1)) == "t"
                              : (first.size() > 1 && fold(first) != "min") || is_among(tail, "% m") ||
                                    text[at] == '/' || tail.find("_per_") == 1 ||
                                    (at > 3 && is_letter(text[at - 2]) && is_among(tail, "N s"));
    if (is_plain)
      return UnitPlace{at, text.size(), tail};
  }
  return {};
}

} // namespace

Heading::Heading(std::string_view field) : text(trim(field)), name(text) {
  std::optional<UnitPlace> place = text.size() > longest_heading ? std::nullopt : in_brackets(text);
  if (text.size() <= longest_heading && !(place && parse_unit(place->unit)))
    place = at_end(text) ? at_end(text) : place;
  if (place) {
    unit = place->unit;
    name = trim(text.substr(0, place->start) + text.substr(place->end));
  }
  words = words_of(name);
}

std::string Heading::key() const { return join(words, ""); }

bool Heading::has_word(std::string_view some) const {
  return std::any_of(words.begin(), words.end(), [&](const std::string &word) { return is_among(word, some); });
}

bool Heading::is(std::string_view some) const { return is_among(key(), some); }

bool Heading::has_unit_of(const Dimension &dimension) const {
  const std::optional<Unit> own = parse_unit(unit);
  return own && own->dimension == dimension;
}

std::optional<std::string> as_unit(std::string_view field) {
  const std::string text = trim(field);
  if (text.size() >= 2 && (text[0] == '[' || text[0] == '(') && (text.back() == ']' || text.back() == ')'))
    return trim(text.substr(1, text.size() - 2));
  return parse_unit(text) ? std::optional(text) : std::nullopt;
}

struct NamedValue::Pattern {
  std::regex expression;
};

NamedValue::NamedValue(const std::string &names)
    : pattern(std::make_shared<Pattern>(Pattern{std::regex(
          "(?:^|[^a-z])(?:" + names + R"()[ \t=:_,;"]*([-+]?(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)\.?(?:e[-+]?[0-9]+)?))",
          std::regex::icase)})) {}

std::vector<NamedValue::Found> NamedValue::all_in(std::string_view given) const {
  std::string text(given.substr(0, longest_heading));
  for (const std::string_view minus : {"\u2013", "= - "})
    for (std::size_t at = 0; (at = text.find(minus, at)) != npos;)
      text.replace(at, minus.size(), "=-");
  std::vector<Found> found;
  for (std::sregex_iterator match(text.begin(), text.end(), pattern->expression), end; match != end; ++match) {
    std::string number = (*match)[1];
    std::replace(number.begin(), number.end(), ',', '.');
    if (const std::optional<double> value = parse_number(number))
      found.push_back({*value, trim(match->suffix().str())});
  }
  return found;
}

} // namespace fissura
