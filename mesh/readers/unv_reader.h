#pragma once

#include "mesh/readers/raw_mesh.h"

namespace fissura {

/// Reads the nodes (dataset 2411), elements (2412) and groups (2435, 2452, 2467, 2477) of an I-DEAS universal file.
/// `place` names the file in messages.
RawMesh parse_unv(const std::string &text, const std::string &place);

} // namespace fissura
