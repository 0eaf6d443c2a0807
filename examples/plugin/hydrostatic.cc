#include "simulator/interfaces/load.h"

namespace {

using namespace fissura;

class Hydrostatic : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Boundary", Entry::Type::boundaries, "The wetted faces."),
            Entry("Level", Entry::Type::number, "The y of the liquid's surface."),
            Entry("Specific weight", Entry::Type::number, "Density times gravity.").above(0)};
  }

  explicit Hydrostatic(const Parameters &parameters) {
    const double level = parameters.number("Level"), weight = parameters.number("Specific weight");
    const auto pressure = [=](const Vec &x) { return weight * std::max(level - x[1], 0.); };
    loading.boundaries = parameters.names("Boundary");
    loading.traction = [=](const Vec &x, const Vec &normal) { return -pressure(x) * normal; };
    loading.is_pressure = true;
    loading.fluid_pressure = pressure;
    loading.switches.push_back({Switch::kink, [=](const Vec &x) { return x[1] - level; }});
  }
};

const Registration<Hydrostatic> registration("hydrostatic", "The pressure of a liquid, which enters cracks.");

} // namespace
