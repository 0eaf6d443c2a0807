#include "output/vtu.h"

#include <deal.II/base/utilities.h>
#include <fmt/format.h>

namespace fissura {
namespace {

const char *const header = R"(<?xml version="1.0"?>
<VTKFile type="{}" version="1.0" byte_order="LittleEndian" header_type="UInt64">
)";

std::string components(unsigned n) {
  const std::vector<std::string> names =
      n == 6 ? std::vector<std::string>{"xx", "yy", "zz", "xy", "yz", "xz"} : std::vector<std::string>{"x", "y", "z"};
  std::string text = fmt::format(R"( NumberOfComponents="{}")", n);
  for (unsigned c = 0; n == names.size() && c < n; ++c)
    text += fmt::format(R"( ComponentName{}="{}")", c, names[c]);
  return text;
}

template <typename T>
void append_array(const char *type, const std::string &name, unsigned n_components, const std::vector<T> &values,
                  std::string &text) {
  const std::uint64_t size = values.size() * sizeof(T);
  std::vector<unsigned char> bytes(sizeof(size) + size);
  std::memcpy(bytes.data(), &size, sizeof(size));
  std::copy_n(reinterpret_cast<const unsigned char *>(values.data()), size, bytes.begin() + sizeof(size));
  text += fmt::format(R"(<DataArray type="{}" Name="{}"{} format="binary">)", type, name,
                      n_components > 1 ? components(n_components) : "");
  text += dealii::Utilities::encode_base64(bytes);
  text += "</DataArray>\n";
}

} // namespace

std::string VtuGrid::vtu() const {
  std::vector<double> coordinates;
  coordinates.reserve(3 * points.size());
  for (const Vec &point : points)
    coordinates.insert(coordinates.end(), {point[0], point[1], point[2]});
  std::string text = fmt::format(fmt::runtime(header), "UnstructuredGrid");
  text += fmt::format("<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
                      points.size(), types.size());
  text.reserve(100 * points.size() + 6 * connectivity.size() + 8 * types.size());
  append_array("Float64", "points", 3, coordinates, text);
  text += "</Points>\n<Cells>\n";
  append_array("Int32", "connectivity", 1, connectivity, text);
  append_array("Int32", "offsets", 1, ends, text);
  append_array("UInt8", "types", 1, types, text);
  const bool moves =
      std::any_of(point_data.begin(), point_data.end(), [](const Array &a) { return a.name == "displacement"; });
  text += moves ? "</Cells>\n<PointData Vectors=\"displacement\">\n" : "</Cells>\n<PointData>\n";
  for (const Array &array : point_data)
    append_array("Float32", array.name, array.n_components, array.values, text);
  text += "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  return text;
}

std::string VtuGrid::pvtu(const std::vector<std::string> &pieces) const {
  std::string text = fmt::format(fmt::runtime(header), "PUnstructuredGrid") + R"(<PUnstructuredGrid GhostLevel="0">
<PPoints><PDataArray type="Float64" NumberOfComponents="3"/></PPoints>
<PPointData Vectors="displacement">
)";
  for (const Array &array : point_data)
    text += fmt::format("<PDataArray type=\"Float32\" Name=\"{}\"{}/>\n", array.name, components(array.n_components));
  text += "</PPointData>\n";
  for (const std::string &piece : pieces)
    text += fmt::format("<Piece Source=\"{}\"/>\n", piece);
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}

} // namespace fissura
