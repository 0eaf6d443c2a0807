#include "mesh/readers/inp_cards.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

namespace fissura {
namespace {

using Words = std::vector<std::string>;

/// The cards that are read, with all their options.
const std::map<std::string, Words> &known_cards() {
  static const std::map<std::string, Words> cards{
      {"node", {"nset", "input", "system"}},
      {"element", {"type", "elset", "input", "file", "offset", "solidelementnumbering", "dload"}},
      {"nset", {"nset", "elset", "generate", "instance", "internal", "unsorted", "frequency"}},
      {"elset", {"elset", "generate", "instance", "internal", "unsorted"}},
      {"surface",
       {"name", "type", "internal", "trim", "combine", "crop", "property", "filletradius", "regiontype", "maxratio",
        "nooffset", "nothick", "scalethick", "definition"}},
      {"include", {"input", "password"}},
      {"part", {"name"}},
      {"instance", {"name", "part", "instance", "library"}},
      {"system", {}},
      {"equation", {"input", "remove"}},
      {"mpc", {"input", "mode", "user"}},
      {"tie",
       {"name", "adjust", "positiontolerance", "tiednset", "type", "norotation", "nothickness", "constraintratio",
        "cyclicsymmetry", "multistage", "fluidcyclic", "fluidperiodic"}},
      {"endpart", {}},
      {"endinstance", {}}};
  return cards;
}

std::string squeezed(std::string_view text) {
  std::string word = fold(text);
  word.erase(std::remove(word.begin(), word.end(), ' '), word.end());
  return word;
}

/// Abaqus takes any beginning of a word that tells it from the others.
std::optional<std::string> spelt_out(const std::string &word, const Words &words) {
  Words matches;
  std::copy_if(words.begin(), words.end(), std::back_inserter(matches),
               [&](const std::string &w) { return w.rfind(word, 0) == 0; });
  return contains(words, word) ? word : matches.size() == 1 ? std::optional(matches[0]) : std::nullopt;
}

InpCard as_card(const std::string &line, const std::string &place) {
  const Words fields = inp_fields(line);
  InpCard card{squeezed(fields[0].substr(1)), {}, place, {}};
  Words keywords;
  for (const auto &entry : known_cards())
    keywords.push_back(entry.first);
  if (card.keyword.size() >= 3)
    card.keyword = spelt_out(card.keyword, keywords).value_or(card.keyword);
  const auto known = known_cards().find(card.keyword);
  for (std::size_t f = 1; f < fields.size(); ++f) {
    const std::size_t equals = std::min(fields[f].find('='), fields[f].size());
    const std::string typed = squeezed(fields[f].substr(0, equals));
    if (typed.empty())
      continue;
    const std::optional<std::string> name = known != known_cards().end() ? spelt_out(typed, known->second) : typed;
    if (!name)
      throw InputError(fmt::format("{}: *{} has no option '{}'. {}", place, card.keyword, excerpt(typed),
                                   suggest(typed, known->second)));
    card.options[*name] = trim(fields[f].substr(std::min(equals + 1, fields[f].size())));
  }
  return card;
}

/// Whether the card waits for data lines that are not of the mesh.
bool awaits_other_data(const InpCard &card) {
  return card.lines.empty() && contains(Words{"amplitude", "boundary", "initialconditions", "elastic", "plastic",
                                              "density", "expansion", "conductivity", "timepoints", "distribution",
                                              "cload", "dload", "temperature", "nodalthickness", "normal"},
                                        card.keyword);
}

} // namespace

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
    // The steps are of the analysis, unless they take elements away.
    if (const std::string card = has_ended && line.rfind('*', 0) == 0 ? squeezed(line) : "";
        card.rfind("*modelchange", 0) == 0 && card.find("remove") != std::string::npos &&
        card.find("contact") == std::string::npos)
      throw InputError(
          fmt::format("{}:{}: this *MODEL CHANGE removes elements, which is not read. Export the mesh as it is in the "
                      "step that you mean.",
                      path.string(), i + 1));
    if (has_ended)
      continue;
    if (line.empty() || line.rfind("**", 0) == 0)
      continue;
    if (line[0] != '*') {
      if (!cards.empty())
        cards.back().lines.push_back({line, file, i + 1});
      continue;
    }
    const std::string place = fmt::format("{}:{}", path.string(), i + 1);
    // After a final comma the options go on, unless data follow.
    while (line.back() == ',' && i + 1 < lines.size() && lines[i + 1].find('*') == std::string::npos &&
           (lines[i + 1].find('=') != std::string::npos ||
            (squeezed(lines[i + 1]).size() >= 3 &&
             spelt_out(squeezed(lines[i + 1]), {"generate", "internal", "unsorted"}))))
      line += trim(lines[++i]);
    const InpCard card = as_card(line, place);
    has_ended = card.keyword == "step";
    if (card.keyword != "include")
      cards.push_back(card);
    if (card.keyword == "include" || (known_cards().count(card.keyword) != 0 && card.has("input")))
      include(card, path, depth);
  }
}

void InpDeck::include(const InpCard &card, const std::filesystem::path &path, unsigned depth) {
  if (depth >= limits::include_depth || files.size() > limits::included_files)
    throw InputError(
        fmt::format("{}: includes nest more than {} deep, or number more than {}. Check that no file includes itself.",
                    card.place, limits::include_depth, limits::included_files));
  std::string name = card.required("input"), text;
  std::replace(name.begin(), name.end(), '\\', '/');
  std::error_code ignored;
  std::filesystem::path included = path.parent_path() / name;
  if (!std::filesystem::exists(included, ignored)) // CalculiX takes it from the folder of the job
    included = std::filesystem::path(files[0]).parent_path() / name;
  if (!std::filesystem::exists(included, ignored) && !cards.empty() && awaits_other_data(cards.back()))
    return missing_files.push_back(name);
  try {
    text = read_text(included, limits::mesh_file_bytes);
  } catch (const InputError &failure) {
    throw InputError(card.place + ": " + failure.what());
  }
  parse(text, included, depth + 1);
}

} // namespace fissura
