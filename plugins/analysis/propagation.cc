#include "simulator/growth/growth_analysis.h"

namespace fissura {
namespace {

class Propagation : public GrowthAnalysis {
public:
  using GrowthAnalysis::GrowthAnalysis;

private:
  std::shared_ptr<const Duty> duty(const Model &model) const override {
    return std::make_shared<Duty>(Duty::without_cycles(drivers_of(model)));
  }
  Drive drive(const Model &model, const PointCycle &point) const override {
    const double k = point.k_max;
    return {0, 0, k,
            model.growth_law && k > 0 ? model.growth_law->rate({k, 0, k, point.size, point.temperature}) : square(k)};
  }
  bool counts_cycles() const override { return false; }
};

const Registration<Propagation>
    registration("propagation",
                 "The path of cracks under fixed loads. Points advance in proportion to the Growth law's rate, "
                 "or without one to the square of K.");

} // namespace
} // namespace fissura
