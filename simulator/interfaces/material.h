#pragma once

#include "base/material_law.h"
#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

/// The functions to override are those of MaterialLaw.
class MaterialPlugin : public Plugin, public MaterialLaw {
public:
  static constexpr const char *kind = "Material";
};

} // namespace fissura
