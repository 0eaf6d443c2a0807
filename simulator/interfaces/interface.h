#pragma once

#include "contact/lip_law.h"
#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

/// A law between the two lips of a crack. The functions to override are those of LipLaw.
class InterfacePlugin : public Plugin, public LipLaw {
public:
  static constexpr const char *kind = "Interface";
};

} // namespace fissura
