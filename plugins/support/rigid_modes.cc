#include "simulator/interfaces/support.h"

namespace fissura {
namespace {

class RigidModes : public SupportPlugin {
public:
  static std::vector<Entry> entries() { return {}; }
  explicit RigidModes(const Parameters & /*parameters*/) { restraint.rigid_modes = true; }
};

const Registration<RigidModes>
    registration("rigid modes", "Removes whichever rigid motions the other supports leave free, in every piece of the "
                                "body, and warns if the loads do not balance.");

} // namespace
} // namespace fissura
