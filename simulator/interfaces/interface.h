#pragma once

#include "contact/lip_law.h"
#include "simulator/plugin.h"

namespace fissura {

/// A law between the two lips of a crack.
class InterfacePlugin : public Plugin, public LipLaw {
public:
  static constexpr const char *kind = "Interface";

  /// Whether the law also holds the crack's prolongation together.
  virtual bool is_cohesive() const { return false; }
};

} // namespace fissura
