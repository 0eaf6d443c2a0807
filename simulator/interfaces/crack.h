#pragma once

#include "enrichment/cracks/crack.h"
#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

class CrackPlugin : public Plugin {
public:
  static constexpr const char *kind = "Crack";

  /// Sets the crack's `surface` and, if it is meshed, its lips. The simulator has set the rest.
  virtual void shape(const Body &body, Crack &crack) const = 0;
};

} // namespace fissura
