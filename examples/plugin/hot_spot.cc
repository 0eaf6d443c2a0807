#include "simulator/interfaces/field.h"

namespace {

using namespace fissura;

class HotSpot : public FieldPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Center", Entry::Type::vector, "Where it is hottest."),
            Entry("Peak", Entry::Type::number, "The temperature there."),
            Entry("Radius", Entry::Type::number, "Where it has fallen to 1 / e of that.").above(0)};
  }

  explicit HotSpot(const Parameters &parameters)
      : centre(parameters.vector("Center")), peak(parameters.number("Peak")), radius(parameters.number("Radius")) {
    components = {"T"};
  }

  void evaluate(const Vec &x, double *values) const override {
    values[0] = peak * std::exp(-(x - centre).norm_square() / square(radius));
  }

private:
  Vec centre;
  double peak, radius;
};

const Registration<HotSpot> registration("hot spot", "A bell-shaped temperature.");

} // namespace
