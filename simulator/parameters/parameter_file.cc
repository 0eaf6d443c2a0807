#include "simulator/parameters/parameter_file.h"

#include "base/errors.h"
#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace fissura {
namespace {

constexpr std::size_t max_errors = 50, max_items = 2000;

std::string strip_comment(std::string_view line) {
  std::string kept;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    kept += line.substr(i, 2) == "\\#" ? line[++i] : line[i];
  return trim(kept);
}

std::string single_spaced(const std::string &text) {
  std::string spaced;
  for (const char c : trim(text))
    if ((c != ' ' && c != '\t') || spaced.back() != ' ')
      spaced += c == '\t' ? ' ' : c;
  return spaced;
}

std::string constant_name(const std::string &definition) { return trim(definition.substr(0, definition.find('='))); }

} // namespace

const Setting *Block::find(const std::string &entry) const {
  const auto match =
      std::find_if(settings.begin(), settings.end(), [&](const Setting &s) { return fold(s.name) == fold(entry); });
  return match == settings.end() ? nullptr : &*match;
}

void Block::set(const Setting &setting) {
  if (const Setting *earlier = find(setting.name))
    settings[earlier - settings.data()] = setting;
  else if (settings.size() < max_items)
    settings.push_back(setting);
}

ParameterFile::ParameterFile(std::vector<std::string> kinds) : blocks(1), kinds(std::move(kinds)) {}

void ParameterFile::read(const std::filesystem::path &path) {
  parse(read_text(path, limits::parameter_file_bytes), path);
}

void ParameterFile::parse(const std::string &text, const std::filesystem::path &path) {
  if (depth == 0)
    blocks[0].place = path.string();
  const std::vector<std::string_view> lines = split_lines(text);
  for (std::size_t i = 0; i < lines.size() && errors.size() < max_errors; ++i) {
    const std::string place = fmt::format("{}:{}", path.string(), i + 1);
    std::string line = strip_comment(lines[i]);
    while (!line.empty() && line.back() == '\\') {
      line.pop_back();
      line += i + 1 < lines.size() ? strip_comment(lines[++i]) : "";
    }
    try {
      if (!trim(line).empty())
        parse_line(trim(line), place, path);
    } catch (const InputError &error) {
      errors.emplace_back(error.what());
    }
  }
  if (depth == 0 && is_open && current != 0)
    errors.push_back(
        fmt::format("{}: 'subsection {}' is never closed. Add 'end'.", blocks[current].place, blocks[current].title()));
}

void ParameterFile::parse_line(const std::string &line, const std::string &place, const std::filesystem::path &path) {
  const std::size_t gap = std::min(line.find_first_of(" \t"), line.size());
  const std::string word = fold(line.substr(0, gap)), rest = trim(line.substr(gap));
  if (word == "set") {
    const std::size_t equals = rest.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("{}: '{}' has no '='. Write 'set Entry = value'.", place, excerpt(line)));
    if (!is_open || current != 0)
      blocks[current].set(
          {single_spaced(rest.substr(0, equals)), trim(rest.substr(equals + 1)), place, path.parent_path()});
  } else if (word == "subsection") {
    if (is_open && current != 0)
      errors.push_back(
          fmt::format("{}: 'subsection {}' is still open, and subsections do not nest. Add 'end' before this line.",
                      place, blocks[current].title()));
    is_open = true;
    current = 0;
    current = open_block(rest, place);
  } else if (word == "end" && rest.empty()) {
    if (!is_open)
      throw InputError(place + ": this 'end' closes no subsection. Remove it.");
    is_open = false;
    current = 0;
  } else if (word == "include") {
    if (depth >= limits::include_depth || ++n_files > limits::included_files)
      throw InputError(fmt::format("{}: includes nest more than {} deep, or number more than {}. Check that no file "
                                   "includes itself.",
                                   place, limits::include_depth, limits::included_files));
    std::string name = rest, text;
    std::replace(name.begin(), name.end(), '\\', '/');
    try {
      text = read_text(path.parent_path() / name, limits::parameter_file_bytes);
    } catch (const InputError &error) {
      throw InputError(place + ": " + error.what());
    }
    ++depth;
    parse(text, path.parent_path() / name);
    --depth;
  } else
    throw InputError(fmt::format("{}: '{}' is not understood. A line starts with 'set', 'subsection', 'end' or "
                                 "'include', and a comment with '#'.",
                                 place, excerpt(line)));
}

unsigned ParameterFile::open_block(const std::string &typed, const std::string &place) {
  const std::string title = single_spaced(typed);
  const auto kind = std::find_if(kinds.begin(), kinds.end(), [&](const std::string &k) {
    return (fold(title) + " ").rfind(fold(k) + " ", 0) == 0;
  });
  if (kind == kinds.end()) {
    const std::string word = title.substr(0, title.find(' '));
    throw InputError(
        fmt::format("{}: '{}' is not a kind of subsection. {}", place, excerpt(word), suggest(word, kinds)));
  }
  const std::string name = trim(title.substr(std::min(kind->size(), title.size())));
  for (unsigned b = 1; b < blocks.size(); ++b)
    if (blocks[b].kind == *kind && fold(blocks[b].name) == fold(name))
      return b;
  if (blocks.size() > max_items || name.size() > 200)
    throw InputError(fmt::format("{}: the limits are {} subsections and 200 characters to a name.", place, max_items));
  blocks.push_back({*kind, name, place, {}});
  return blocks.size() - 1;
}

void ParameterFile::override_entry(const std::string &assignment) {
  const std::string place = "--set";
  const std::string text = decode_text(assignment, place);
  const std::size_t equals = text.find('='), slash = text.rfind('/', equals);
  if (equals == std::string::npos)
    return errors.push_back(fmt::format("--set '{}' has no '='. Write --set 'Kind name/Entry=value'.", excerpt(text)));
  const std::size_t start = slash == std::string::npos ? 0 : slash + 1;
  Setting setting{single_spaced(text.substr(start, equals - start)), trim(text.substr(equals + 1)), place,
                  std::filesystem::path(blocks[0].place).parent_path()};
  try {
    const unsigned block = start == 0 ? 0 : open_block(text.substr(0, slash), place);
    if (const Setting *earlier = blocks[0].find("Constants");
        earlier != nullptr && fold(earlier->value) != "none" && block == 0 && fold(setting.name) == "constants") {
      std::vector<std::string> merged = split(earlier->value, ',');
      for (const std::string &definition : split(setting.value, ',')) {
        const auto same = std::find_if(merged.begin(), merged.end(), [&](const std::string &old) {
          return constant_name(old) == constant_name(definition);
        });
        (same == merged.end() ? merged.emplace_back() : *same) = definition;
      }
      setting.value = join(merged);
    }
    blocks[block].set(setting);
  } catch (const InputError &error) {
    errors.emplace_back(error.what());
  }
}

Constants ParameterFile::constants() {
  Constants values;
  const Setting *setting = blocks[0].find("Constants");
  for (const std::string &definition :
       split(setting != nullptr && fold(setting->value) != "none" ? setting->value : "", ',')) {
    const std::string place = fmt::format("{}: Constants: '{}'", setting->place, excerpt(definition));
    const std::string name = constant_name(definition);
    if (errors.size() >= max_errors || values.size() >= max_items)
      break;
    try {
      if (definition.find('=') == std::string::npos)
        throw InputError(place + " is not 'name = value'. Commas separate constants: write decimals with a point.");
      if (!Expression::is_free_name(name) || values.count(name) != 0)
        throw InputError(place + ": the name is taken, or is not made of letters, digits and '_'. Choose another.");
      const double value = Expression(definition.substr(definition.find('=') + 1), values, {}, place)();
      values[name] = value;
    } catch (const InputError &error) {
      errors.emplace_back(error.what());
    }
  }
  return values;
}

} // namespace fissura
