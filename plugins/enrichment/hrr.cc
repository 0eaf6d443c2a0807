#include "enrichment/tip_functions.h"
#include "simulator/interfaces/enrichment.h"

#include <fmt/format.h>
#include <set>

namespace fissura {

namespace {

class Hrr : public EnrichmentPlugin {
public:
  static std::vector<Entry> entries() {
    return {
        Entry("HRR basis", {"a", "b", "c"}, "With `hrr`: the harmonics, 1 and 2 (a), 1 and 3 (b) or 1, 2 and 3 (c).")
            .by_default("b")};
  }
  explicit Hrr(const Parameters &parameters) : parameters(parameters) {}

  std::shared_ptr<const TipFunctions> functions(const std::vector<Medium> &materials) const override {
    std::set<double> exponents;
    for (const Medium &material : materials)
      if (const auto n = material.law->hardening_exponent())
        exponents.insert(*n);
    if (exponents.size() != 1)
      throw parameters.error("Tip enrichment",
                             fmt::format("it takes its exponent from the material, but the materials have {}. Give "
                                         "one 'Hardening exponent', or use 'elastic'.",
                                         exponents.size()));
    const std::map<std::string, std::vector<unsigned>> bases{{"a", {0, 1, 2}}, {"b", {0, 1, 3}}, {"c", {0, 1, 2, 3}}};
    return std::make_shared<HarmonicTipFunctions>(1 / (*exponents.begin() + 1),
                                                  bases.at(parameters.choice("HRR basis")), true);
  }

private:
  const Parameters &parameters;
};

const Registration<Hrr> registration("hrr",
                                     "Functions that span the tip field of a power-law material (Elguedj, 2006).");

} // namespace

} // namespace fissura
