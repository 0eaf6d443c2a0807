#include "simulator/interfaces/material.h"

namespace fissura {
namespace {

class LinearElastic : public MaterialPlugin {
public:
  static std::vector<Entry> entries() { return {}; }
  explicit LinearElastic(const Parameters & /*parameters*/) {}
};

const Registration<LinearElastic> registration("linear elastic", "Isotropic linear elasticity.");

} // namespace
} // namespace fissura
