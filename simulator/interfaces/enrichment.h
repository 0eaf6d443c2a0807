#pragma once

#include "base/material_law.h"
#include "enrichment/cracks/front.h"
#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

/// The singular functions near the fronts of a crack, which names the type in its `Tip enrichment`. The plugin's
/// entries are set in that Crack block, and each must have a default or be optional.
class EnrichmentPlugin : public Plugin {
public:
  static constexpr const char *kind = "Enrichment";

  struct Medium {
    Elasticity elasticity;
    const MaterialLaw *law;
  };
  /// Called once, with all the materials of the model.
  virtual std::shared_ptr<const TipFunctions> functions(const std::vector<Medium> &materials) const = 0;
};

} // namespace fissura
