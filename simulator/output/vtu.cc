#include "simulator/output/vtu.h"

#include <fmt/format.h>

namespace fissura {
namespace {

const char *const header = R"(<?xml version="1.0"?>
<VTKFile type="{}" version="1.0" byte_order="LittleEndian" header_type="UInt64">
)";

template <typename T>
std::string data_array(const char *type, const std::string &name, unsigned n_components, const std::vector<T> &values) {
  const std::uint64_t size = values.size() * sizeof(T);
  std::string bytes(reinterpret_cast<const char *>(&size), sizeof(size));
  bytes.append(reinterpret_cast<const char *>(values.data()), size);
  return fmt::format(R"(<DataArray type="{}" Name="{}"{} format="binary">)", type, name,
                     n_components > 1 ? fmt::format(R"( NumberOfComponents="{}")", n_components) : "") +
         base64(bytes) + "</DataArray>\n";
}

} // namespace

std::string base64(const std::string &bytes) {
  const char *const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t i = 0, out = 0; i < bytes.size(); i += 3, out += 4) {
    const std::size_t n = std::min<std::size_t>(bytes.size() - i, 3);
    unsigned group = 0;
    for (std::size_t k = 0; k < 3; ++k)
      group = (group << 8U) | (k < n ? static_cast<unsigned char>(bytes[i + k]) : 0U);
    for (std::size_t k = 0; k <= n; ++k)
      text[out + k] = digits[(group >> (18 - 6 * k)) & 63U];
  }
  return text;
}

std::string VtuGrid::vtu() const {
  std::vector<double> coordinates;
  coordinates.reserve(3 * points.size());
  for (const Vec &point : points)
    coordinates.insert(coordinates.end(), {point[0], point[1], point[2]});
  std::string text = fmt::format(fmt::runtime(header), "UnstructuredGrid");
  text += fmt::format("<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
                      points.size(), types.size());
  text += data_array("Float64", "points", 3, coordinates) + "</Points>\n<Cells>\n";
  text += data_array("Int32", "connectivity", 1, connectivity);
  text += data_array("Int32", "offsets", 1, ends);
  text += data_array("UInt8", "types", 1, types) + "</Cells>\n<PointData Vectors=\"displacement\">\n";
  for (const Array &array : point_data)
    text += data_array("Float32", array.name, array.n_components, array.values);
  text += "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  return text;
}

std::string VtuGrid::pvtu(const std::vector<std::string> &pieces) const {
  std::string text = fmt::format(fmt::runtime(header), "PUnstructuredGrid") + R"(<PUnstructuredGrid GhostLevel="0">
<PPoints><PDataArray type="Float64" NumberOfComponents="3"/></PPoints>
<PPointData Vectors="displacement">
)";
  for (const Array &array : point_data)
    text += fmt::format("<PDataArray type=\"Float32\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n", array.name,
                        array.n_components);
  text += "</PPointData>\n";
  for (const std::string &piece : pieces)
    text += fmt::format("<Piece Source=\"{}\"/>\n", piece);
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}

} // namespace fissura
