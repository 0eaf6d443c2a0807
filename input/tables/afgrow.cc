#include "input/tables/load_history.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

/// Nothing if a field is not a number.
std::optional<std::vector<double>> numbers_of(std::string_view line) {
  Dialect::Fields fields;
  Dialect{' '}.split(line, fields);
  std::vector<double> values;
  for (const std::string_view field : fields)
    if (const std::optional<double> value = parse_number(field))
      values.push_back(*value);
    else
      return {};
  return values;
}

bool is_count(double value) { return value >= 1 && value == std::floor(value); }

bool starts_sub_spectrum(const std::vector<double> &values) {
  return values.size() == 2 && is_count(values[0] + 1) && is_count(values[1]);
}

} // namespace

std::vector<std::filesystem::path> afgrow_files(const std::filesystem::path &master) {
  const std::string text = read_text(master, limits::parameter_file_bytes);
  const std::vector<std::string_view> lines = split_lines(text);
  const double n = lines.size() < 4 ? 0 : parse_number(lines[3]).value_or(0);
  if (!is_count(n) || n > 99 || (fold(lines[2]) != "blocked" && fold(lines[2]) != "cyclexcycle"))
    throw InputError(master.string() + ":3: an AFGROW spectrum has a title, a label, BLOCKED or CYCLExCYCLE, and the "
                                       "number of its .sub files, a line each. Export it again.");
  std::vector<std::filesystem::path> files;
  for (unsigned i = 1; i <= n; ++i)
    files.push_back(master.parent_path() /
                    fmt::format("{}{:02}.{}", master.stem().string(), i, master.extension() == ".SP3" ? "SUB" : "sub"));
  return files;
}

bool is_afgrow_spectrum(const std::string &text) {
  std::vector<std::string_view> lines = split_lines(std::string_view(text).substr(0, 400));
  lines.erase(std::remove_if(lines.begin(), lines.end(), [](std::string_view line) { return trim(line).empty(); }),
              lines.end());
  return lines.size() >= 2 && starts_sub_spectrum(numbers_of(lines[0]).value_or(std::vector<double>())) &&
         numbers_of(lines[1]).value_or(std::vector<double>()).size() == 3;
}

void add_afgrow_levels(const std::string &text, const std::string &place, LoadHistory &history) {
  double n_left = 0;
  std::size_t number = 0;
  for (const std::string_view line : split_lines(text)) {
    ++number;
    const std::optional<std::vector<double>> values = numbers_of(line);
    if (values && values->empty())
      continue;
    if (n_left == 0 && values && starts_sub_spectrum(*values)) {
      n_left = (*values)[1];
      continue;
    }
    if (n_left-- == 0 || !values || values->size() != 3 || (*values)[0] < (*values)[1] || (*values)[2] < 0)
      throw InputError(fmt::format("{}:{}: '{}' is not {}. Correct it.", place, number, excerpt(line),
                                   n_left < 0 ? "the number of a sub-spectrum and of its levels"
                                              : "a level of an AFGROW spectrum: a maximum, a minimum and a count"));
    history.cycles.push_back({(*values)[1], (*values)[0]});
    history.counts.push_back((*values)[2]);
  }
  if (n_left > 0)
    throw InputError(
        fmt::format("{}:{}: the file is cut short: {} levels are missing. Export it again.", place, number, n_left));
}

} // namespace fissura
