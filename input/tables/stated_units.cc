#include "input/tables/text_table.h"

#include "base/sets.h"
#include "base/text.h"

namespace fissura {
namespace {

constexpr auto npos = std::string::npos;
/// Later titles repeat the earlier ones, or are comments on single rows.
constexpr std::size_t most_titles = 200;

void add_from_title(const TextTable::Title &title, std::vector<StatedUnit> &found) {
  std::string text(title.text);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return contains(std::string_view(";:=\t\""), c); }, ',');
  const bool is_of_units = fold(text).find("unit") != npos;
  const std::vector<std::string> pieces = split(text, ',');
  const bool has_value = std::any_of(pieces.begin(), pieces.end(), is_numeral);
  std::string stress, length;
  for (const std::string &piece : pieces) {
    Heading heading(piece.substr(0, piece.find_last_not_of('.') + 1));
    if (is_of_units && parse_unit(piece))
      heading = Heading("unit [" + piece + "]");
    // In "200 MPa" it is that number's.
    const std::size_t at = heading.text.rfind(heading.unit), before = heading.text.find_last_not_of(' ', at - 1);
    if (!parse_unit(heading.unit) ||
        (before != npos && std::isdigit(static_cast<unsigned char>(heading.text[before])) != 0))
      continue;
    found.push_back({heading, title.line, is_of_units || !has_value});
    stress = heading.name == "unit" && heading.has_unit_of(dimensions::stress) ? heading.unit : stress;
    length = heading.name == "unit" && heading.has_unit_of(dimensions::length) ? heading.unit : length;
  }
  if (!stress.empty() && !length.empty()) // a system of units has one for K too
    found.push_back({Heading("unit [" + stress + " " + length + "^0.5]"), title.line, true});
}

} // namespace

std::vector<StatedUnit> stated_units(const TextTable &table) {
  std::vector<StatedUnit> found;
  std::set<std::string_view> seen;
  const auto add = [&](const std::vector<TextTable::Title> &titles) {
    for (const TextTable::Title &title : titles)
      if (seen.size() < most_titles && seen.insert(title.text).second)
        add_from_title(title, found);
  };
  add(table.footnotes);
  for (const TextTable::Block &block : table.blocks)
    add(block.titles);
  for (const unsigned c : table.find([](const Heading &heading) { return heading.is("unit units einheit"); })) {
    const std::vector<std::string> texts = table.texts(c);
    for (std::size_t r = 0; r < texts.size() && found.size() < 2 * most_titles; ++r)
      if (r == 0 || texts[r] != texts[r - 1])
        found.push_back({Heading("unit [" + texts[r] + "]"), table.line_of(r), true});
  }
  return found;
}

} // namespace fissura
