#include "simulator/growth/growth_analysis.h"
#include "simulator/model/model.h"

namespace fissura {
namespace {

class Propagation : public GrowthAnalysis {
public:
  using GrowthAnalysis::GrowthAnalysis;

private:
  Drive drive(const Model &model, double k_max, std::optional<double> /*opening*/) const override {
    return {0, 0, k_max, model.growth_law && k_max > 0 ? model.growth_law->rate({k_max, 0, k_max}) : square(k_max)};
  }
  bool counts_cycles() const override { return false; }
};

const Registration<Propagation>
    registration("propagation",
                 "The path of cracks under fixed loads. Points advance in proportion to the Growth law's rate, "
                 "or without one to the square of K.");

} // namespace
} // namespace fissura
