#pragma once

#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

/// A plugin fills in `loading` when it is built.
class LoadPlugin : public Plugin {
public:
  static constexpr const char *kind = "Load";
  Loading loading;
};

} // namespace fissura
