#pragma once

#include "mesh/readers/raw_mesh.h"

#include <string>

namespace fissura {

/// An Ansys archive in blocked format, as CDWRITE and Workbench write it. Components and the materials' numbers are
/// sets.
RawMesh parse_cdb(const std::string &text, const std::string &place);

} // namespace fissura
