#pragma once

#include "simulator/interfaces/growth_law.h"

namespace fissura {

/// A law whose block has `Units` of its own, as the model sees it. Any other law is returned as it is.
std::shared_ptr<const GrowthLawPlugin> in_model_units(std::shared_ptr<const GrowthLawPlugin> law,
                                                      const Parameters &parameters);

} // namespace fissura
