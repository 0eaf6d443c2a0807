#pragma once

#include "mesh/readers/raw_mesh.h"

#include <string_view>

namespace fissura {

/// Whether a text is CalculiX's .dat file, or what Code_Aster prints with FORMAT='RESULTAT'.
bool is_listing(std::string_view text);

/// Its values at points, without cells: CalculiX's at the integration points, Code_Aster's at the nodes. The listing
/// must have their coordinates. Throws an InputError.
RawMesh parse_listing(std::string_view text, const std::string &place, const FieldRequest &request, bool is_finished);

/// The blank-separated words of a line, where a sign may also touch the number before it, as Fortran writes them.
std::vector<std::string_view> fortran_words(std::string_view line);

} // namespace fissura
