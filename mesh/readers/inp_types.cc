#include "mesh/readers/inp_model.h"

#include "base/text.h"

namespace fissura {

std::optional<InpType> inp_type(const std::string &name) {
  using Shapes = std::map<unsigned, RawMesh::Shape>;
  static const Shapes solids{{4, RawMesh::tetrahedron}, {10, RawMesh::tetrahedron}, {5, RawMesh::pyramid},
                             {13, RawMesh::pyramid},    {6, RawMesh::prism},        {15, RawMesh::prism},
                             {18, RawMesh::prism},      {8, RawMesh::hexahedron},   {20, RawMesh::hexahedron},
                             {27, RawMesh::hexahedron}},
      faces{{3, RawMesh::triangle},
            {6, RawMesh::triangle},
            {4, RawMesh::quadrilateral},
            {8, RawMesh::quadrilateral},
            {9, RawMesh::quadrilateral}},
      lines{{2, RawMesh::line}, {3, RawMesh::line}};
  struct Family {
    std::string prefix;
    const Shapes &shapes;
    bool is_structural = false;
  };
  // Gmsh writes the edges of a boundary as trusses.
  static const std::vector<Family> families{
      {"c3d", solids},     {"dc3d", solids},     {"sc", solids},       {"css", solids},      {"cps", faces},
      {"cpe", faces},      {"cpeg", faces},      {"cax", faces},       {"cgax", faces},      {"dc2d", faces},
      {"dcax", faces},     {"sfm3d", faces},     {"t2d", lines},       {"t3d", lines},       {"s", faces, true},
      {"ds", faces, true}, {"m3d", faces, true}, {"r3d", faces, true}, {"r2d", lines, true}, {"rax", lines, true}};
  if (name.rfind("stri", 0) == 0)
    return InpType{RawMesh::triangle, name == "stri3" ? 3U : 6U, true};
  if (name.size() >= 3 && name[0] == 'b' && (name[1] == '2' || name[1] == '3'))
    return InpType{RawMesh::line, name[2] == '2' ? 3U : 2U, true};
  for (const auto &[prefix, shapes, is_structural] : families)
    if (name.rfind(prefix, 0) == 0) {
      const std::size_t end = name.find_first_not_of("0123456789", prefix.size());
      const double n =
          parse_number(name.substr(prefix.size(), std::min<std::size_t>(end - prefix.size(), 2))).value_or(0);
      if (const auto shape = shapes.find(static_cast<unsigned>(n)); shape != shapes.end())
        return InpType{shape->second, shape->first, is_structural};
    }
  return {};
}

} // namespace fissura
