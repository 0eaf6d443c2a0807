#pragma once

#include "mesh/coarse_mesh.h"
#include "simulator/plugin.h"

#include <optional>

namespace [[gnu::visibility("default")]] fissura {

class MeshPlugin : public Plugin {
public:
  static constexpr const char *kind = "Mesh";

  /// Called on one rank; the others get a copy. With --validate, returns nothing rather than run the user's script.
  virtual std::optional<CoarseMesh> generate() const = 0;
};

} // namespace fissura
