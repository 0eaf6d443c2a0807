#pragma once

#include "mesh/readers/raw_mesh.h"

namespace fissura {

/// Reads the nodes (dataset 2411), elements (2412) and groups (2435, 2452, 2467, 2477) of an I-DEAS universal file;
/// also their older forms (781, 780), and on request a result at the nodes (55). `place` names the file in messages.
RawMesh parse_unv(const std::string &text, const std::string &place, const FieldRequest *request = nullptr);

} // namespace fissura
