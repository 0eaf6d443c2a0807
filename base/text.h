#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace fissura {

/// Limits on input, far above real use, so that a wrong file is refused before it exhausts the memory.
namespace limits {
inline constexpr std::uintmax_t parameter_file_bytes = 16UL << 20U;
inline constexpr std::uintmax_t table_bytes = 1UL << 30U;
inline constexpr std::uintmax_t mesh_file_bytes = 8UL << 30U;
inline constexpr unsigned include_depth = 16;
inline constexpr unsigned included_files = 1000;
inline constexpr std::size_t expression_length = 10000;
inline constexpr std::size_t pixels = 250'000'000;
inline constexpr double cells = 2e8;
} // namespace limits

/// Throws an InputError unless `path` is a readable regular file of at most `max_bytes`.
void check_file(const std::filesystem::path &path, std::uintmax_t max_bytes);
std::string read_bytes(const std::filesystem::path &path, std::uintmax_t max_bytes);
/// The canonical paths of all files that have passed `check_file`. A run must not change them.
const std::set<std::filesystem::path> &input_files();

/// Decodes by the byte-order mark, or else as UTF-8 with any invalid bytes read as Windows-1252.
std::string to_utf8(std::string_view bytes);
/// As `to_utf8`, with "\n" line ends and plain spaces and minus signs. `place` begins the error for binary data.
std::string decode_text(std::string_view bytes, const std::string &place);
std::string read_text(const std::filesystem::path &path, std::uintmax_t max_bytes);

std::string trim(std::string_view text);
/// Lower case, with single spaces between words: the form in which names are compared.
std::string fold(std::string_view text);
/// Shortened for a message.
std::string excerpt(std::string_view text);
std::string join(const std::vector<std::string> &items, const std::string &separator = ", ");

std::vector<std::string_view> split_lines(std::string_view text);
/// Trimmed items between separators that are outside parentheses; none if `text` is blank.
std::vector<std::string> split(std::string_view text, char separator);

/// A plain finite number, with an exponent in E or Fortran's D.
std::optional<double> parse_number(std::string_view text);

/// The position of `name` among `valid`: an exact match, or else the only one that differs in case or spacing.
std::optional<unsigned> find_name(const std::string &name, const std::vector<std::string> &valid);
/// The remedy for an unknown name: the nearest valid one, and the list.
std::string suggest(const std::string &name, const std::vector<std::string> &valid);

} // namespace fissura
