#include "simulator/interfaces/enrichment.h"

namespace {

using namespace fissura;

/// r^(n - 1/2) times the sine and the cosine of (n - 1/2) θ and of (n - 5/2) θ, for n from 1 on. They span the terms of
/// Williams's series that jump across the crack.
class WilliamsFunctions : public TipFunctions {
public:
  explicit WilliamsFunctions(unsigned n_terms) : TipFunctions(4 * n_terms, 0.5) {}

  void evaluate(const Polar &at, Values &values, Gradients &gradients) const override {
    for (unsigned j = 0; j < size; ++j) {
      const unsigned term = j / 4;
      const double power = term + 0.5, wave = j % 4 < 2 ? power : power - 2, phase = wave * at.theta + (j % 2) * pi / 2;
      const double radial = std::pow(at.r, power);
      values[j] = radial * std::sin(phase);
      gradients[j] = at.gradient(power * values[j] / at.r, radial * wave * std::cos(phase));
    }
  }
};

class Williams : public EnrichmentPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Williams terms", Entry::Type::integer, "With `williams`: how many.")
                .by_default("1")
                .at_least(1)
                .at_most(2)};
  }
  explicit Williams(const Parameters &parameters) : n_terms(parameters.integer("Williams terms")) {}

  std::shared_ptr<const TipFunctions> functions(const std::vector<Medium> & /*materials*/) const override {
    return std::make_shared<WilliamsFunctions>(n_terms);
  }

private:
  unsigned n_terms;
};

const Registration<Williams> registration("williams", "The first terms of Williams's series.");

} // namespace
