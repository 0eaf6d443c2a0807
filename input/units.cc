#include "input/units.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <tuple>

namespace fissura {
namespace {

namespace d = dimensions;
constexpr auto npos = std::string::npos;
/// No unit is longer, and headings that are need not be tried.
constexpr std::size_t longest_unit = 40;

const std::map<std::string, Unit> &named_units() {
  constexpr double inch = 0.0254, pound = 4.4482216152605, psi = pound / inch / inch;
  static const std::map<std::string, Unit> units = [&] {
    const std::vector<std::pair<std::string, Unit>> spellings{
        {"m meter meters metre metres", {d::length, 1}},
        {"cm", {d::length, 1e-2}},
        {"mm millimeter millimeters millimetre millimetres", {d::length, 1e-3}},
        {"um micron microns", {d::length, 1e-6}},
        {"nm", {d::length, 1e-9}},
        {"in inch inches", {d::length, inch}},
        {"uin", {d::length, 1e-6 * inch}},
        {"mil mils thou", {d::length, inch / 1000}},
        {"ft foot feet", {d::length, 12 * inch}},
        {"px pix pixel pixels", {d::pixels, 1}},
        {"n newton newtons", {d::force, 1}},
        {"millinewton", {d::force, 1e-3}},
        {"dan", {d::force, 10}},
        {"kn", {d::force, 1e3}},
        {"mn", {d::force, 1e6}},
        {"kgf kp", {d::force, 9.80665}},
        {"lb lbs lbf", {d::force, pound}},
        {"kip kips klb klbf", {d::force, 1e3 * pound}},
        {"pa", {d::stress, 1}},
        {"kpa", {d::stress, 1e3}},
        {"mpa", {d::stress, 1e6}},
        {"gpa", {d::stress, 1e9}},
        {"bar", {d::stress, 1e5}},
        {"psi", {d::stress, psi}},
        {"ksi kpsi", {d::stress, 1e3 * psi}},
        {"s sec secs second seconds", {d::time, 1}},
        {"ms msec", {d::time, 1e-3}},
        {"us", {d::time, 1e-6}},
        {"min minute minutes", {d::time, 60}},
        {"h hr hrs hour hours", {d::time, 3600}},
        {"hz", {d::frequency, 1}},
        {"k kelvin degk c degc celsius", {d::temperature, 1}},
        {"f degf fahrenheit degr rankine", {d::temperature, 1 / 1.8}},
        {"cycle cycles cyc cy count counts g strain none normalised normalized dimensionless", {d::number, 1}},
        {"percent pct", {d::number, 1, 1e-2}},
        {"permille", {d::number, 1, 1e-3}},
        {"ue ustrain microstrain microstrains", {d::number, 1, 1e-6}},
        {"thousand thousands kcycle kcycles", {d::number, 1, 1e3}},
        {"million millions mcycle mcycles", {d::number, 1, 1e6}}};
    std::map<std::string, Unit> all;
    for (const auto &[names, unit] : spellings)
      for (const std::string &name : split(names, ' '))
        all[name] = unit;
    return all;
  }();
  return units;
}

/// In lower case and ASCII, with '~' for a square root.
std::string plainly(std::string_view given) {
  std::string text(given);
  const auto replace = [&](const std::vector<std::pair<std::string_view, std::string_view>> &pairs) {
    for (const auto &[from, to] : pairs)
      for (std::size_t at = text.find(from); at != npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
  };
  replace({{"Nmm", "N mm"}, {"Nm", "N m"}, {"mN", "millinewton"}}); // their case tells them from nm and MN
  text = fold(text);
  replace({{"\u00B5", "u"},    {"\u03BC", "u"},   {"\u03B5", "e"},         {"\u00B2", "^2"}, {"\u00B3", "^3"},
           {"^\u00BD", "^.5"}, {"\u00BD", "^.5"}, {"\u221A", " ~"},        {"sqrt", " ~"},   {"root", " ~"},
           {"\u00B0", "deg"},  {"\u00BA", "deg"}, {"degrees ", "deg"},     {"deg ", "deg"},  {"\u00B7", " "},
           {"\u22C5", " "},    {"**", "^"},       {"per cent", "percent"}, {"%", "percent"}, {"\u2030", "permille"},
           {" per ", "/"},     {"_per_", "/"},    {"micro strain", "ue"},  {",", "."}});
  text.erase(std::remove_if(text.begin(), text.end(), [](char c) { return std::string_view("(){}").find(c) != npos; }),
             text.end());
  return text;
}

Unit times(const Unit &a, const Unit &b, double power) {
  const Dimension &x = a.dimension, &y = b.dimension;
  return {{x.length + power * y.length, x.force + power * y.force, x.time + power * y.time,
           x.temperature + power * y.temperature, x.pixels + power * y.pixels},
          a.size * std::pow(b.size, power),
          a.multiplier * std::pow(b.multiplier, power)};
}

/// Takes "^-3/2", "2" or "0.5" off the front; 1 if there is none.
std::optional<double> take_power(std::string_view &rest) {
  const bool is_marked = rest.substr(0, 1) == "^";
  const std::string_view after = rest.substr(is_marked ? 1 : 0);
  const std::size_t sign = after.substr(0, 1) == "-" ? 1 : 0;
  std::size_t end = std::min(after.find_first_not_of("0123456789.", sign), after.size());
  std::optional<double> power = parse_number(after.substr(0, end));
  if (!power)
    return is_marked ? std::nullopt : std::optional(1.);
  if (after.substr(end, 2) == "/2") {
    *power /= 2;
    end += 2;
  }
  rest = after.substr(end);
  return power;
}

/// Takes a power of ten off the front: "1000", "1e-6" or "10^3".
std::optional<double> take_power_of_ten(std::string_view &rest) {
  const bool is_raised = rest.substr(0, 3) == "10^";
  const std::size_t start = is_raised ? 3 : 0, end = std::min(rest.find_first_of(" *", start), rest.size());
  const std::optional<double> number = parse_number(rest.substr(start, end - start));
  const double exponent = is_raised ? number.value_or(0) : std::log10(number.value_or(1));
  rest.remove_prefix(end);
  return exponent != 0 && std::abs(exponent) <= 12 && std::abs(exponent - std::round(exponent)) < 1e-9
             ? std::optional(std::pow(10, std::round(exponent)))
             : std::nullopt;
}

/// A name, or those of a force or a stress and of a length run together. The power is the last one's.
std::optional<Unit> raised(const std::string &name, double power) {
  const auto &units = named_units();
  if (const auto unit = units.find(name); unit != units.end())
    return times({}, unit->second, power);
  for (std::size_t cut = 1; cut < name.size(); ++cut)
    if (const auto first = units.find(name.substr(0, cut)), second = units.find(name.substr(cut));
        first != units.end() && second != units.end() && first->second.dimension.force == 1 &&
        second->second.dimension == d::length)
      return times(first->second, second->second, power);
  return {};
}

} // namespace

bool Dimension::operator==(const Dimension &other) const {
  return std::tie(length, force, time, temperature, pixels) ==
         std::tie(other.length, other.force, other.time, other.temperature, other.pixels);
}

std::string Dimension::name() const {
  for (const auto &[known, text] :
       {std::pair(d::number, "a pure number"), std::pair(d::length, "a length"), std::pair(d::force, "a force"),
        std::pair(d::stress, "a stress"), std::pair(d::intensity, "a stress intensity"), std::pair(d::time, "a time"),
        std::pair(d::temperature, "a temperature"), std::pair(d::pixels, "in pixels")})
    if (*this == known)
      return text;
  return "another quantity";
}

std::optional<Unit> parse_unit(std::string_view given) {
  if (given.size() > longest_unit)
    return {};
  const std::string text = plainly(given);
  if (text == "-" || text == "1" || text == "/")
    return Unit{};
  if (text.rfind("percent", 0) == 0) // also of something, as in "% of limit load"
    return named_units().at("percent");
  std::optional<Unit> product;
  double power = 1;
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t n_letters = std::min(rest.find_first_not_of("abcdefghijklmnopqrstuvwxyz"), rest.size());
    if (rest[0] == '1' && (!product || power < 0)) {
      const std::optional<double> multiplier = take_power_of_ten(rest);
      if (!multiplier)
        return {};
      product = times(product.value_or(Unit()), {d::number, 1, *multiplier}, power);
    } else if (n_letters == 0) {
      if (std::string_view("~/ *._-").find(rest[0]) == npos)
        return {};
      power *= rest[0] == '~' ? 0.5 : rest[0] == '/' ? -1 : 1;
      rest.remove_prefix(1);
    }
    if (n_letters == 0)
      continue;
    std::string name(rest.substr(0, n_letters));
    name = name == "c" && power < 0 ? "cycle" : name;
    rest.remove_prefix(n_letters);
    const std::optional<double> own = take_power(rest);
    const std::optional<Unit> factor = own && std::abs(*own) <= 4 ? raised(name, *own * power) : std::nullopt;
    if (!factor)
      return {};
    product = times(product.value_or(Unit()), *factor, 1);
    power = 1;
  }
  return product;
}

bool is_same_factor(double a, double b) {
  constexpr double three_digits = 5e-3;
  return std::abs(a - b) <= three_digits * std::abs(b);
}

const std::vector<UnitSystem> &UnitSystem::all() {
  static const std::vector<UnitSystem> systems{
      {"mm", "N", "MPa"}, {"m", "N", "Pa"}, {"m", "MN", "MPa"}, {"in", "lbf", "psi"}, {"in", "kip", "ksi"}};
  return systems;
}

std::vector<std::string> UnitSystem::names() {
  std::vector<std::string> found;
  for (const UnitSystem &system : all())
    found.push_back(system.name());
  return found;
}

double UnitSystem::size(const Dimension &dimension) const {
  return std::pow(named_units().at(length).size, dimension.length) *
         std::pow(named_units().at(fold(force)).size, dimension.force);
}

std::string UnitSystem::symbol(const Dimension &dimension) const {
  for (const auto &[known, text] :
       std::vector<std::pair<Dimension, std::string>>{{d::number, ""},
                                                      {d::length, length},
                                                      {{2}, length + "\u00B2"},
                                                      {{3}, length + "\u00B3"},
                                                      {d::force, force},
                                                      {d::stress, stress},
                                                      {d::intensity, stress + "\u221A" + length},
                                                      {d::line_force, force + "/" + length},
                                                      {d::moment, force + " " + length},
                                                      {d::time, "s"},
                                                      {d::frequency, "Hz"},
                                                      {d::temperature, "K"}})
    if (dimension == known)
      return text;
  return fmt::format("{}^{:g} {}^{:g}", force, dimension.force, length, dimension.length);
}

std::string unit_suffix(const UnitSystem *units, const Dimension &dimension) {
  return units && dimension != d::number ? " " + units->symbol(dimension) : "";
}

} // namespace fissura
