#include "mesh/readers/vtk_arrays.h"

#include "base/text.h"

#include <fmt/format.h>
#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <cstring>
#include <deal.II/base/utilities.h>
#include <map>
#include <utility>

namespace fissura {
namespace {

constexpr auto npos = std::string_view::npos;
/// No compressor gains more than this, so a header that claims more is damaged.
constexpr std::size_t best_compression = 10000;

struct CutShort {};

/// Gives the bytes of raw data, or of base64, which may be padded between a header and its data.
class ByteSource {
public:
  ByteSource(std::string_view data, bool is_raw) : data(data), is_raw(is_raw) {}

  std::string take(std::size_t n) {
    if (n > data.size() + spare.size())
      throw CutShort();
    if (is_raw)
      return std::string(std::exchange(data, data.substr(n)).substr(0, n));
    std::string bytes = std::move(spare);
    while (bytes.size() < n)
      decode(n - bytes.size(), bytes);
    spare = bytes.substr(n);
    bytes.resize(n);
    return bytes;
  }

private:
  /// Appends at least `n` bytes, or those up to the next padding.
  void decode(std::size_t n, std::string &bytes) try {
    std::string digits;
    for (; digits.size() % 4 != 0 || digits.empty() || (digits.size() / 4 * 3 < n && digits.back() != '=');
         data.remove_prefix(1))
      if (static_cast<unsigned char>(data.at(0)) > ' ')
        digits += data[0];
    const std::vector<unsigned char> decoded = dealii::Utilities::decode_base64(digits);
    bytes.append(decoded.begin(), decoded.end());
  } catch (const std::exception &) { // the data end, or hold a character that is no digit
    throw CutShort();
  }

  std::string_view data;
  bool is_raw;
  std::string spare;
};

template <typename T>
std::vector<double> as_numbers(std::string bytes, bool is_big_endian) {
  std::vector<double> values(bytes.size() / sizeof(T));
  for (std::size_t i = 0; i < values.size(); ++i) {
    char *first = &bytes[i * sizeof(T)];
    if (is_big_endian)
      std::reverse(first, first + sizeof(T));
    T value{};
    std::memcpy(&value, first, sizeof(T));
    values[i] = static_cast<double>(value);
  }
  return values;
}

bool decompress(const std::string &compressor, const std::string &packed, char *plain, std::size_t size) {
  const auto *in = reinterpret_cast<const unsigned char *>(packed.data());
  auto *out = reinterpret_cast<unsigned char *>(plain);
  if (compressor == "vtkLZ4DataCompressor")
    return LZ4_decompress_safe(packed.data(), plain, static_cast<int>(packed.size()), static_cast<int>(size)) ==
           static_cast<int>(size);
  if (compressor == "vtkLZMADataCompressor") {
    std::uint64_t memory = 1UL << 30U;
    std::size_t n_in = 0, n_out = 0;
    return lzma_stream_buffer_decode(&memory, 0, nullptr, in, &n_in, packed.size(), out, &n_out, size) == LZMA_OK &&
           n_out == size;
  }
  uLongf n_out = size;
  return uncompress(out, &n_out, in, packed.size()) == Z_OK && n_out == size;
}

} // namespace

VtkFile::VtkFile(std::string_view bytes, std::string file)
    : place(std::move(file)), xml(bytes.substr(0, bytes.find("<AppendedData"))) {
  if (const std::size_t start = bytes.find('_', xml.size()); start != npos) {
    appended = bytes.substr(start + 1);
    is_appended_raw = bytes.substr(xml.size(), start - xml.size()).find("raw") != npos;
  }
  const std::string closed = std::string(xml) + (xml.size() < bytes.size() ? "</VTKFile>" : "");
  const pugi::xml_parse_result result = document.load_buffer(closed.data(), closed.size());
  if (!result || !root()) {
    const std::string_view before = xml.substr(0, std::max<std::ptrdiff_t>(result.offset, 0));
    throw InputError(fmt::format("{}:{}: this is not a VTK XML file{}. Save it from ParaView as .vtu.", place,
                                 1 + std::count(before.begin(), before.end(), '\n'),
                                 result ? "" : ", or it is cut short (" + fold(result.description()) + ")"));
  }
}

InputError VtkFile::error(const pugi::xml_node &node, const std::string &problem) const {
  const std::string_view before = xml.substr(0, std::max<std::ptrdiff_t>(node.offset_debug(), 0));
  InputError failure(fmt::format("{}:{}: {}", place, 1 + std::count(before.begin(), before.end(), '\n'), problem));
  return failure;
}

// A header gives the size; or if compressed, the number of blocks, their size, the last one's, and their packed sizes.
std::string VtkFile::unpack(const pugi::xml_node &array) const {
  const bool is_appended = std::string_view(array.attribute("format").value()) == "appended";
  ByteSource source(is_appended
                        ? appended.substr(std::min<std::size_t>(array.attribute("offset").as_ullong(), appended.size()))
                        : array.text().get(),
                    is_appended && is_appended_raw);
  const bool is_wide = std::string_view(root().attribute("header_type").value()) == "UInt64";
  const bool is_big_endian = std::string_view(root().attribute("byte_order").value()) == "BigEndian";
  const auto size = [&] {
    const double value = is_wide ? as_numbers<std::uint64_t>(source.take(8), is_big_endian)[0]
                                 : as_numbers<std::uint32_t>(source.take(4), is_big_endian)[0];
    return static_cast<std::size_t>(std::min(value, 1e15));
  };
  const std::string compressor = root().attribute("compressor").value();
  if (compressor.empty())
    return source.take(size());
  const std::size_t n_blocks = size(), block = size(), last = size();
  std::vector<std::size_t> packed_sizes;
  while (packed_sizes.size() < n_blocks)
    packed_sizes.push_back(size());
  std::string bytes;
  for (std::size_t b = 0; b < n_blocks; ++b) {
    const std::string packed = source.take(packed_sizes[b]);
    const std::size_t plain = b + 1 == n_blocks && last > 0 ? last : block;
    if (plain > best_compression * packed.size())
      throw CutShort();
    bytes.resize(bytes.size() + plain);
    if (!decompress(compressor, packed, &bytes[bytes.size() - plain], plain))
      throw CutShort();
  }
  return bytes;
}

std::vector<double> VtkFile::values(const pugi::xml_node &array, std::size_t count) const {
  using Reader = std::vector<double> (*)(std::string, bool);
  static const std::map<std::string, Reader> readers{
      {"Int8", as_numbers<std::int8_t>},   {"UInt8", as_numbers<std::uint8_t>},
      {"Int16", as_numbers<std::int16_t>}, {"UInt16", as_numbers<std::uint16_t>},
      {"Int32", as_numbers<std::int32_t>}, {"UInt32", as_numbers<std::uint32_t>},
      {"Int64", as_numbers<std::int64_t>}, {"UInt64", as_numbers<std::uint64_t>},
      {"Float32", as_numbers<float>},      {"Float64", as_numbers<double>}};
  const std::string name = excerpt(array.attribute("Name").as_string(array.parent().name()));
  const auto reader = readers.find(array.attribute("type").value());
  if (reader == readers.end())
    throw error(array, fmt::format("the array '{}' is missing, or not of numbers. Export the file again.", name));
  std::vector<double> values;
  if (std::string_view(array.attribute("format").as_string("ascii")) == "ascii") {
    const std::string_view text = array.text().get(), blanks = " \t\r\n";
    for (std::size_t start = 0, end = 0; (start = text.find_first_not_of(blanks, end)) != npos;) {
      end = std::min(text.find_first_of(blanks, start), text.size());
      const std::string_view word = text.substr(start, end - start);
      const std::optional<double> value = parse_number(word);
      if (!value && fold(word) != "nan" && fold(word) != "-nan")
        throw error(array,
                    fmt::format("'{}' in the array '{}' is not a number. Export the file again.", excerpt(word), name));
      values.push_back(value.value_or(std::nan("")));
    }
  } else
    try {
      values = reader->second(unpack(array), std::string_view(root().attribute("byte_order").value()) == "BigEndian");
    } catch (const CutShort &) {
      throw error(array, fmt::format("the array '{}' is cut short or damaged. Export the file again.", name));
    }
  if (count != npos && values.size() != count)
    throw error(
        array, fmt::format("the array '{}' has {} values, not {}. Export the file again.", name, values.size(), count));
  return values;
}

} // namespace fissura
