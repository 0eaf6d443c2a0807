#include "mesh/readers/readers.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace fissura {
namespace {

/// A binary file has a title and a count, then for each triangle a normal, three vertices and two spare bytes.
constexpr std::size_t title_bytes = 80, header_bytes = 84, triangle_bytes = 50;

std::uint32_t little_endian(std::string_view bytes, std::size_t position) {
  std::uint32_t word = 0;
  for (unsigned i = 0; i < 4; ++i)
    word |= std::uint32_t{static_cast<unsigned char>(bytes[position + i])} << (8 * i);
  return word;
}

std::vector<StlTriangle> parse_binary(std::string_view bytes, const std::string &place) {
  const std::size_t count = little_endian(bytes, title_bytes), held = (bytes.size() - header_bytes) / triangle_bytes;
  if (count != held)
    throw InputError(fmt::format("{}: as binary STL it announces {} triangles, but holds {}; and text STL starts with "
                                 "'solid'. Export it again.",
                                 place, count, held));
  std::vector<StlTriangle> triangles(count);
  for (std::size_t t = 0; t < count; ++t)
    for (std::size_t i = 0; i < 9; ++i) {
      const std::uint32_t word = little_endian(bytes, header_bytes + t * triangle_bytes + 12 + 4 * i);
      float value = 0;
      std::memcpy(&value, &word, sizeof value);
      if (!std::isfinite(value))
        throw InputError(
            fmt::format("{}: triangle {} has a coordinate that is no number. Export it again.", place, t + 1));
      triangles[t][i / 3][i % 3] = value;
    }
  return triangles;
}

std::vector<std::string> words_of(std::string_view line) {
  std::string text = fold(line);
  std::replace(text.begin(), text.end(), ',', '.'); // a writer in a locale with decimal commas
  return split(text, ' ');
}

std::vector<StlTriangle> parse_text(const std::string &text, const std::string &place) {
  std::vector<StlTriangle> triangles;
  std::vector<std::array<double, 3>> loop;
  bool is_open = false;
  std::size_t number = 0;
  const auto error = [&](const std::string &cause) {
    return InputError(fmt::format("{}:{}: {}. Export the surface again as STL.", place, number, cause));
  };
  for (const std::string_view line : split_lines(text)) {
    ++number;
    const std::vector<std::string> words = words_of(line);
    if (words.empty())
      continue;
    const std::string keyword = words[0] == "end" && words.size() > 1 ? "end" + words[1] : words[0];
    if (keyword == "vertex") {
      std::array<double, 3> &vertex = loop.emplace_back();
      for (unsigned d = 0; d < 3; ++d) {
        const std::optional<double> value = words.size() == 4 ? parse_number(words[d + 1]) : std::nullopt;
        if (!value)
          throw error("a vertex needs three numbers");
        vertex[d] = *value;
      }
    } else if (keyword == "endloop") {
      if (loop.size() != 3)
        throw error(fmt::format("the facet has {} vertices, not 3", loop.size()));
      triangles.push_back({loop[0], loop[1], loop[2]});
      loop.clear();
    } else if (keyword == "solid" || keyword == "endsolid")
      is_open = keyword == "solid";
    else if (keyword != "facet" && keyword != "outer" && keyword != "endfacet" && keyword != "color")
      throw error("'" + excerpt(words[0]) + "' is no word of STL");
  }
  if (is_open || !loop.empty())
    throw error("the file is cut short: it has no 'endsolid'");
  return triangles;
}

} // namespace

std::vector<StlTriangle> parse_stl(std::string_view bytes, const std::string &place) {
  // The title of a binary file may start with 'solid' too, but no text has such a count and that size.
  const bool may_be_binary = bytes.size() >= header_bytes;
  if (may_be_binary && (bytes.size() - header_bytes) / triangle_bytes == little_endian(bytes, title_bytes))
    return parse_binary(bytes, place);
  std::string text;
  try {
    text = decode_text(bytes, place);
  } catch (const InputError &) {
    if (!may_be_binary)
      throw;
    return parse_binary(bytes, place);
  }
  if (fold(trim(text).substr(0, 5)) != "solid")
    throw InputError(place + ":1: this is not STL, which as text starts with 'solid'. Export the surface as STL.");
  return parse_text(text, place);
}

} // namespace fissura
