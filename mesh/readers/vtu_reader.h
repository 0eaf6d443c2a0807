#pragma once

#include "mesh/readers/raw_mesh.h"

#include <string_view>

namespace fissura {

/// VTK's XML unstructured grid, in any encoding and compression. Each value of a cell array of integers is a set, named
/// "array value".
RawMesh parse_vtu(std::string_view bytes, const std::string &place, const FieldRequest *request = nullptr);

} // namespace fissura
