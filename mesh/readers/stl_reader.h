#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace fissura {

/// The three coordinates of each of three vertices.
using StlTriangle = std::array<std::array<double, 3>, 3>;

/// The triangles of an STL file, text or binary. The stored normals are ignored: many programs leave them zero.
/// Throws an InputError that begins with `place`.
std::vector<StlTriangle> parse_stl(std::string_view bytes, const std::string &place);

} // namespace fissura
