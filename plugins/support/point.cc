#include "simulator/interfaces/support.h"

namespace fissura {
namespace {

class Point : public SupportPlugin {
public:
  static std::vector<Entry> entries() {
    return Restraint::with_value_entries(Entry("Point", Entry::Type::vector, "It need not be a node."));
  }

  explicit Point(const Parameters &parameters) {
    restraint.point = parameters.vector("Point");
    restraint.read_values(parameters);
  }
};

const Registration<Point> registration("point", "A displacement at one point.");

} // namespace
} // namespace fissura
