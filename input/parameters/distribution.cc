#include "input/parameters/distribution.h"
#include "base/text.h"

namespace fissura {

Distribution::Distribution(const Parameters &parameters, const std::string &entry, double otherwise) : a(otherwise) {
  if (!parameters.has(entry))
    return;
  const std::string text = parameters.text(entry);
  const std::size_t open = text.find('(');
  const auto match = find_name(trim(text.substr(0, open)), {"lognormal", "uniform", "weibull"});
  const std::vector<std::string> arguments = open != std::string::npos && text.back() == ')'
                                                 ? split(text.substr(open + 1, text.size() - open - 2), ',')
                                                 : std::vector<std::string>();
  if (!match || arguments.size() != 2)
    throw parameters.error(entry, "write 'lognormal(median, s)', 'uniform(low, high)' or 'weibull(scale, shape)'.");
  kind = static_cast<Kind>(*match + 1);
  const auto value = [&](unsigned i) {
    return Expression(arguments[i], parameters.scope.constants, {}, parameters.place(entry))(nullptr);
  };
  std::tie(a, b) = std::pair(value(0), value(1));
  if (!(a > 0 && b > 0) || (kind == Kind::uniform && b < a) || (kind == Kind::lognormal && b > 3) ||
      (kind == Kind::weibull && b < 0.5))
    throw parameters.error(
        entry, "both numbers must be positive, with s at most 3, a shape of at least 0.5, and the low bound first.");
}

std::vector<double> Distribution::draw(std::mt19937_64 &random, std::size_t n) const {
  const auto uniform = [&] { return (static_cast<double>(random() >> 12U) + 0.5) / 0x1p52; };
  std::vector<double> values;
  while (values.size() < n) {
    const double u = uniform(), v = uniform();
    const double normal = std::sqrt(-2 * std::log(u)) * std::cos(2 * pi * v); // Box and Muller
    values.push_back(kind == Kind::lognormal ? a * std::exp(b * normal)
                     : kind == Kind::uniform ? a + u * (b - a)
                     : kind == Kind::weibull ? a * std::pow(-std::log(u), 1 / b)
                                             : a);
  }
  return values;
}

} // namespace fissura
