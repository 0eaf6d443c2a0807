#include "base/text.h"

#include "base/errors.h"

#include <fmt/format.h>

#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fstream>
#include <numeric>
#include <utility>

namespace fissura {
namespace {

/// ICU calls this for the bytes that are no UTF-8, as those are which Windows saves as "ANSI".
void read_as_windows_1252(const void * /*context*/, UConverterToUnicodeArgs *arguments, const char *bytes,
                          std::int32_t n, UConverterCallbackReason reason, UErrorCode *status) {
  if (reason > UCNV_IRREGULAR)
    return;
  const icu::UnicodeString letters(bytes, n, "windows-1252");
  *status = U_ZERO_ERROR;
  ucnv_cbToUWriteUChars(arguments, letters.getBuffer(), letters.length(), 0, status);
}

std::set<std::filesystem::path> checked_files;

std::size_t edit_distance(const std::string &a, const std::string &b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j)
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)}));
  }
  return row.back();
}

} // namespace

void check_file(const std::filesystem::path &path, std::uintmax_t max_bytes) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error))
    throw InputError(
        fmt::format("{}: {}. Check the path.", path.string(),
                    std::filesystem::exists(path, error) ? "this is not a regular file" : "there is no such file"));
  if (std::filesystem::file_size(path, error) > max_bytes)
    throw InputError(fmt::format("{}: the file is larger than the limit of {} MiB for its kind. Check that it is the "
                                 "right file.",
                                 path.string(), max_bytes >> 20U));
  if (!std::ifstream(path))
    throw InputError(path.string() + ": the file cannot be read. Check its permissions.");
  checked_files.insert(std::filesystem::weakly_canonical(path, error));
}

const std::set<std::filesystem::path> &input_files() { return checked_files; }

std::string read_bytes(const std::filesystem::path &path, std::uintmax_t max_bytes) {
  check_file(path, max_bytes);
  std::string bytes(std::filesystem::file_size(path), '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(bytes.size())))
    throw InputError(path.string() + ": the file cannot be read to its end.");
  return bytes;
}

// ICU's guess from the statistics of letters is not used: it takes some plain ASCII for EBCDIC, and numbers for UTF-16.
std::string to_utf8(std::string_view bytes) {
  constexpr std::size_t piece_bytes = 1UL << 16U;
  UErrorCode status = U_ZERO_ERROR;
  const char *marked = ucnv_detectUnicodeSignature(
      bytes.data(), static_cast<std::int32_t>(std::min(bytes.size(), piece_bytes)), nullptr, &status);
  const icu::LocalUConverterPointer from(ucnv_open(marked != nullptr ? marked : "UTF-8", &status)),
      to(ucnv_open("UTF-8", &status));
  ucnv_setToUCallBack(from.getAlias(), read_as_windows_1252, nullptr, nullptr, nullptr, &status);
  std::string text, piece(4 * std::min(bytes.size(), piece_bytes) + 16, '\0');
  text.reserve(bytes.size());
  std::array<UChar, 1024> pivot{};
  UChar *pivot_read = pivot.data(), *pivot_written = pivot.data();
  for (const char *in = bytes.data(), *end = in + bytes.size(); in < end && U_SUCCESS(status) != 0;) {
    const char *stop = in + std::min<std::size_t>(end - in, piece_bytes);
    char *out = piece.data();
    ucnv_convertEx(to.getAlias(), from.getAlias(), &out, out + piece.size(), &in, stop, pivot.data(), &pivot_read,
                   &pivot_written, pivot.data() + pivot.size(), 0, static_cast<UBool>(stop == end), &status);
    text.append(piece.data(), out);
  }
  if (!bytes.empty() && U_FAILURE(status) != 0)
    throw ComputationError(std::string("ICU cannot convert a text: ") + u_errorName(status) + ".");
  return text;
}

std::string decode_text(std::string_view bytes, const std::string &place) {
  const std::string utf8 = to_utf8(bytes);
  if (utf8.find('\0') != std::string::npos)
    throw InputError(place + ": this is not a text file. Save it as plain text, in UTF-8.");
  static const std::vector<std::pair<std::string_view, std::string_view>> replacements{
      {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\uFEFF", ""},  {"\u200B", ""},
      {"\u00A0", " "},  {"\u202F", " "}, {"\u2009", " "}, {"\u2212", "-"}, {"\x1A", ""}};
  const std::string_view source = utf8;
  std::string text;
  text.reserve(source.size());
  for (std::size_t i = 0; i < source.size();) {
    const auto byte = static_cast<unsigned char>(source[i]);
    const auto match = byte >= ' ' && byte < 0x80
                           ? replacements.end()
                           : std::find_if(replacements.begin(), replacements.end(),
                                          [&](const auto &r) { return source.substr(i, r.first.size()) == r.first; });
    if (match == replacements.end())
      text += source[i++];
    else {
      text += match->second;
      i += match->first.size();
    }
  }
  return text;
}

std::string read_text(const std::filesystem::path &path, std::uintmax_t max_bytes) {
  return decode_text(read_bytes(path, max_bytes), path.string());
}

std::string trim(std::string_view text) {
  const char *blank = " \t\n\f\v";
  const std::size_t first = text.find_first_not_of(blank);
  return first == std::string_view::npos ? ""
                                         : std::string(text.substr(first, text.find_last_not_of(blank) - first + 1));
}

std::string fold(std::string_view text) {
  std::string folded;
  for (const char c : trim(text))
    if (c != ' ' && c != '\t')
      folded += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    else if (folded.back() != ' ')
      folded += ' ';
  return folded;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
    --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return length < text.size() ? shown + "..." : shown;
}

std::string join(const std::vector<std::string> &items, const std::string &separator) {
  return fmt::format("{}", fmt::join(items, separator));
}

std::vector<std::string_view> split_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::size_t start = 0; start < text.size(); start += lines.back().size() + 1)
    lines.push_back(text.substr(start, text.find('\n', start) - start));
  return lines;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> items;
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= text.size(); ++i)
    if (i == text.size() || (text[i] == separator && depth <= 0)) {
      items.push_back(trim(text.substr(start, i - start)));
      start = i + 1;
    } else
      depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
  if (items.size() == 1 && items[0].empty())
    items.clear();
  return items;
}

std::optional<double> parse_number(std::string_view text) {
  std::string plain = trim(text);
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
  const char *begin = plain.data() + (plain.size() > 1 && plain[0] == '+' && plain[1] != '-' ? 1 : 0);
  double value = 0;
  const auto [end, error] = std::from_chars(begin, plain.data() + plain.size(), value);
  if (error != std::errc() || end != plain.data() + plain.size() || !std::isfinite(value))
    return {};
  return value;
}

std::optional<unsigned> find_name(const std::string &name, const std::vector<std::string> &valid) {
  // Formats that allow no space in a name write an underscore for it.
  const auto loosely = [](std::string text) {
    std::replace(text.begin(), text.end(), '_', ' ');
    return fold(text);
  };
  std::vector<unsigned> alike;
  for (unsigned i = 0; i < valid.size(); ++i) {
    if (valid[i] == name)
      return i;
    if (loosely(valid[i]) == loosely(name))
      alike.push_back(i);
  }
  return alike.size() == 1 ? std::optional(alike[0]) : std::nullopt;
}

std::string suggest(const std::string &name, const std::vector<std::string> &valid) {
  if (valid.empty())
    return "There is none to choose from.";
  const std::string typed = fold(excerpt(name));
  const auto nearest = std::min_element(valid.begin(), valid.end(), [&](const std::string &a, const std::string &b) {
    return edit_distance(typed, fold(excerpt(a))) < edit_distance(typed, fold(excerpt(b)));
  });
  return fmt::format("Did you mean '{}'?", *nearest) +
         (valid.size() > 1 && valid.size() <= 16 ? " The choices are: " + join(valid) + "." : "");
}

} // namespace fissura
