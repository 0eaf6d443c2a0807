#pragma once

#include "mesh/readers/raw_mesh.h"

#include <string_view>

namespace fissura {

/// The mesh of a CalculiX result file, text or binary. Each material names its elements.
RawMesh parse_frd(std::string_view bytes, const std::string &place, const FieldRequest *request = nullptr);

} // namespace fissura
