#include "simulator/interfaces/growth_law.h"

namespace fissura {
namespace {

class Nasgro : public GrowthLawPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return PowerLaw::entries({Entry("Critical K", Type::number, "Kc, at which the rate is unbounded.").above(0),
                              Entry("Threshold exponent", Type::number, "p.").at_least(0),
                              Entry("Toughness exponent", Type::number, "q.").at_least(0),
                              Entry("Constraint factor", Type::number, "alpha: 1 in plane stress, 3 in plane strain.")
                                  .by_default("2")
                                  .at_least(1)
                                  .at_most(3),
                              Entry("Stress level", Type::number, "The peak stress over the flow stress.")
                                  .by_default("0.3")
                                  .above(0)
                                  .below(1)});
  }

  explicit Nasgro(const Parameters &parameters)
      : law(parameters), critical(parameters.number("Critical K")), p(parameters.number("Threshold exponent")),
        q(parameters.number("Toughness exponent")) {
    // The coefficients of Newman's crack-opening equation (1984).
    const double alpha = parameters.number("Constraint factor"), level = parameters.number("Stress level");
    a[0] = (0.825 - 0.34 * alpha + 0.05 * alpha * alpha) * std::pow(std::cos(pi / 2 * level), 1 / alpha);
    a[1] = (0.415 - 0.071 * alpha) * level;
    a[3] = 2 * a[0] + a[1] - 1;
    a[2] = 1 - a[0] - a[1] - a[3];
  }

  double rate(const Cycle &cycle) const override {
    const double r = cycle.ratio(), range = cycle.k_max - cycle.k_min;
    if (cycle.k_max >= critical)
      return infinity;
    if (range <= law.threshold)
      return 0;
    const double opening =
        r < 0 ? a[0] + a[1] * std::max(r, -2.) : std::max(r, a[0] + r * (a[1] + r * (a[2] + r * a[3])));
    return law.coefficient * std::pow((1 - opening) * cycle.k_max, law.exponent) *
           std::pow(1 - law.threshold / range, p) / std::pow(1 - cycle.k_max / critical, q);
  }
  bool includes_closure() const override { return true; }

private:
  PowerLaw law;
  double critical, p, q;
  std::array<double, 4> a{};
};

const Registration<Nasgro>
    registration("nasgro",
                 "da/dN = C ((1 - f) K_max)^m (1 - threshold / range)^p / (1 - K_max / Kc)^q, with Newman's opening "
                 "function f and a constant threshold.");

} // namespace
} // namespace fissura
