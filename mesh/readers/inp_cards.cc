#include "mesh/readers/inp_cards.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace fissura {

std::vector<std::string> inp_fields(const std::string &line) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (const char c : line)
    if (c == '"')
      quoted = !quoted;
    else if (c == ',' && !quoted)
      fields.emplace_back();
    else
      fields.back() += c;
  for (std::string &field : fields)
    field = trim(field);
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
  return fields;
}

const std::string &InpCard::required(const std::string &option) const {
  if (!has(option) || options.at(option).empty())
    throw InputError(fmt::format("{}: *{} has no '{}='. Add it.", place, excerpt(keyword), option));
  return options.at(option);
}

InputError InpDeck::error(const InpCard::Line &line, const std::string &problem) const {
  InputError failure(fmt::format("{}:{}: {}", files[line.file], line.number, problem));
  return failure;
}

void InpDeck::parse(const std::string &text, const std::filesystem::path &path, unsigned depth) {
  const auto file = static_cast<unsigned>(files.size());
  files.push_back(path.string());
  const std::vector<std::string_view> lines = split_lines(text);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    std::string line = trim(lines[i]);
    if (line.empty() || line.rfind("**", 0) == 0)
      continue;
    if (line[0] != '*') {
      if (!cards.empty())
        cards.back().lines.push_back({line, file, i + 1});
      continue;
    }
    InpCard card{"", {}, fmt::format("{}:{}", path.string(), i + 1), {}};
    // After a final comma the options go on, unless data follow.
    while (line.back() == ',' && i + 1 < lines.size() && lines[i + 1].find('*') == std::string::npos &&
           (lines[i + 1].find('=') != std::string::npos || fold(lines[i + 1]) == "generate"))
      line += trim(lines[++i]);
    for (const std::string &field : inp_fields(line)) {
      const std::size_t equals = std::min(field.find('='), field.size());
      card.options[fold(field.substr(0, equals))] = trim(field.substr(std::min(equals + 1, field.size())));
    }
    card.keyword = fold(line.substr(1, line.find(',') - 1));
    const bool reads_file =
        card.keyword == "include" || ((card.keyword == "node" || card.keyword == "element") && card.has("input"));
    if (card.keyword != "include")
      cards.push_back(card);
    if (!reads_file)
      continue;

    if (depth >= limits::include_depth || files.size() > limits::included_files)
      throw InputError(fmt::format(
          "{}: includes nest more than {} deep, or number more than {}. Check that no file includes itself.",
          card.place, limits::include_depth, limits::included_files));
    std::string name = card.required("input"), included;
    std::replace(name.begin(), name.end(), '\\', '/');
    try {
      included = read_text(path.parent_path() / name, limits::mesh_file_bytes);
    } catch (const InputError &failure) {
      throw InputError(card.place + ": " + failure.what());
    }
    parse(included, path.parent_path() / name, depth + 1);
  }
}

} // namespace fissura
