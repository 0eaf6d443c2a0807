#include "input/parameters/parameter_file.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cctype>
#include <utility>

namespace fissura {
namespace {

constexpr std::size_t max_errors = 50, max_items = 2000;
/// How long a chain of constants may be in which each uses a later one.
constexpr unsigned most_rounds = 20;

std::string after(const std::string &text, std::string_view signs) {
  const std::size_t sign = text.find_first_of(signs);
  return sign == std::string::npos ? "" : trim(text.substr(sign + 1));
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

ParameterFile::ParameterFile(std::vector<std::string> kinds, std::vector<std::string> unnamed_kinds)
    : blocks(1), kinds(std::move(kinds)), unnamed_kinds(std::move(unnamed_kinds)) {}

ParameterFile::Line ParameterFile::strip_comment(std::string_view line) {
  Line kept;
  std::size_t first_hash = std::string::npos;
  bool is_quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    is_quoted = line[i] == '"' ? !is_quoted && line.find('"', i + 1) != std::string_view::npos : is_quoted;
    if (line[i] == '#' && !is_quoted) {
      const auto is_blank = [&](std::size_t at) { return at >= line.size() || line[at] == ' ' || line[at] == '\t'; };
      if (i == 0 || is_blank(i + 1) ||
          (is_blank(i - 1) && std::isdigit(static_cast<unsigned char>(line[i + 1])) == 0)) {
        kept.comment = trim(line.substr(i + 1));
        break;
      }
      first_hash = std::min(first_hash, kept.with_hash.size());
    }
    kept.with_hash += line.substr(i, 2) == "\\#" ? line[++i] : line[i];
  }
  return {trim(kept.with_hash.substr(0, first_hash)), trim(kept.with_hash), kept.comment};
}

void ParameterFile::read(const std::filesystem::path &path) {
  parse(read_text(path, limits::parameter_file_bytes), path);
}

void ParameterFile::parse(const std::string &text, const std::filesystem::path &path) {
  if (depth == 0)
    blocks[0].place = path.string();
  const std::vector<std::string_view> lines = split_lines(text);
  for (std::size_t i = 0; i < lines.size() && errors.size() < max_errors; ++i) {
    const std::string place = fmt::format("{}:{}", path.string(), i + 1);
    Line line = strip_comment(lines[i]);
    while (!line.text.empty() && line.text.back() == '\\') {
      const Line next = i + 1 < lines.size() ? strip_comment(lines[++i]) : Line();
      line.text.pop_back();
      line.with_hash = line.text + next.with_hash;
      line.text += next.text;
    }
    try {
      if (line.text = trim(line.text); !line.text.empty())
        parse_line(line, place, path);
    } catch (const InputError &error) {
      errors.emplace_back(error.what());
    }
  }
  if (depth == 0 && is_open && current != 0)
    errors.push_back(
        fmt::format("{}: 'subsection {}' is never closed. Add 'end'.", blocks[current].place, blocks[current].title()));
}

void ParameterFile::parse_line(const Line &given, const std::string &place, const std::filesystem::path &path) {
  const std::string &line = given.text;
  const std::size_t gap = std::min(line.find_first_of(" \t"), line.size());
  const std::string word = fold(line.substr(0, gap)), rest = trim(line.substr(gap));
  if (word == "set") {
    const std::size_t equals = rest.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("{}: '{}' has no '='. Write 'set Entry = value'.", place, excerpt(line)));
    if (!is_open || current != 0)
      set(current, {single_spaced(rest.substr(0, equals)), trim(rest.substr(equals + 1)), place, path.parent_path(),
                    trim(given.with_hash) != line ? after(given.with_hash, "=") : ""});
  } else if (word == "subsection") {
    if (is_open && current != 0)
      errors.push_back(
          fmt::format("{}: 'subsection {}' is still open, and subsections do not nest. Add 'end' before this line.",
                      place, blocks[current].title()));
    is_open = true;
    current = 0;
    current = open_block(rest, after(given.with_hash, " \t"), place);
    first_comments.emplace(current, last_comment = given.comment);
  } else if (word == "end" && rest.empty()) {
    if (!is_open)
      throw InputError(place + ": this 'end' closes no subsection. Remove it.");
    is_open = false;
    current = 0;
  } else if (word == "include") {
    include(given, place, path);
  } else
    throw InputError(fmt::format("{}: '{}' is not understood. A line starts with 'set', 'subsection', 'end' or "
                                 "'include', and a comment with '#'.",
                                 place, excerpt(line)));
}

void ParameterFile::include(const Line &line, const std::string &place, const std::filesystem::path &path) {
  if (depth >= limits::include_depth || ++n_files > limits::included_files)
    throw InputError(fmt::format("{}: includes nest more than {} deep, or number more than {}. Check that no file "
                                 "includes itself.",
                                 place, limits::include_depth, limits::included_files));
  const auto file_in = [&](const std::string &text) {
    std::string name = after(text, " \t");
    std::replace(name.begin(), name.end(), '\\', '/');
    return path.parent_path() / name;
  };
  std::error_code ignored;
  const std::filesystem::path file =
      file_in(std::filesystem::exists(file_in(line.with_hash), ignored) ? line.with_hash : line.text);
  std::string text;
  try {
    text = read_text(file, limits::parameter_file_bytes);
  } catch (const InputError &error) {
    throw InputError(place + ": " + error.what());
  }
  ++depth;
  parse(text, file);
  --depth;
}

// "Load case # 1" and "Load case # 2" are one block, which would silently lose the first one's values.
void ParameterFile::check_reopening(const Setting &setting) const {
  const Block &block = blocks[current];
  const std::string &first = first_comments.at(current);
  const auto is_word = [](const std::string &comment) { return split(fold(comment), ' ').size() == 1; };
  if (!block.name.empty() && fold(setting.name) == "type" && block.find("Type") != nullptr && first != last_comment &&
      is_word(last_comment) && (first.empty() ? parse_number(last_comment).has_value() : is_word(first)))
    throw InputError(
        fmt::format("{}: this replaces the Type of '{}' at {}, since '# {}' is a comment and not a part of "
                    "the name. If two blocks are meant, write '\\#' in their names. Else remove the comment.",
                    setting.place, block.title(), block.place, excerpt(last_comment)));
}

void ParameterFile::set(unsigned block, Setting setting) {
  if (block != 0 && block == current)
    check_reopening(setting);
  if (block == 0 && fold(setting.name) == "constants") {
    if (fold(setting.value) == "none")
      definitions.clear();
    for (const std::string &text : split(fold(setting.value) == "none" ? "" : setting.value, ',')) {
      const auto same = std::find_if(definitions.begin(), definitions.end(), [&](const Definition &old) {
        return constant_name(old.text) == constant_name(text);
      });
      if (same == definitions.end() && definitions.size() >= max_items)
        throw InputError(fmt::format("{}: the limit is {} constants.", setting.place, max_items));
      (same == definitions.end() ? definitions.emplace_back() : *same) = {text, setting.place};
    }
    std::vector<std::string> texts;
    for (const Definition &definition : definitions)
      texts.push_back(definition.text);
    setting.value = texts.empty() ? "none" : join(texts);
    setting.with_hash.clear();
  }
  blocks[block].set(setting);
}

unsigned ParameterFile::open_block(const std::string &typed, const std::string &with_hash, const std::string &place) {
  const std::string title = single_spaced(typed);
  const auto kind = std::find_if(kinds.begin(), kinds.end(), [&](const std::string &k) {
    return (fold(title) + " ").rfind(fold(k) + " ", 0) == 0;
  });
  if (kind == kinds.end()) {
    const std::string word = title.substr(0, title.find(' '));
    throw InputError(
        fmt::format("{}: '{}' is not a kind of subsection. {}", place, excerpt(word), suggest(word, kinds)));
  }
  // A kind that takes no name is followed by a comment.
  const std::string whole =
      title.size() > kind->size() || !contains(unnamed_kinds, *kind) ? single_spaced(with_hash) : title;
  const std::string name = trim(whole.substr(std::min(kind->size(), whole.size())));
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
    set(start == 0 ? 0 : open_block(text.substr(0, slash), text.substr(0, slash), place), setting);
  } catch (const InputError &error) {
    errors.emplace_back(error.what());
  }
}

// A constant that was set again keeps its place, and may use later ones. So what fails is tried again.
Constants ParameterFile::constants() {
  Constants values;
  std::vector<Definition> open = definitions;
  std::vector<std::string> faults;
  for (unsigned round = 0; round < most_rounds && !open.empty(); ++round) {
    const std::size_t n_known = values.size();
    faults.clear();
    for (const Definition &definition : std::exchange(open, {})) {
      const std::string place = fmt::format("{}: Constants: '{}'", definition.place, excerpt(definition.text));
      const std::string name = constant_name(definition.text);
      try {
        if (definition.text.find('=') == std::string::npos)
          throw InputError(place + " is not 'name = value'. Commas separate constants: write decimals with a point.");
        if (!Expression::is_free_name(name))
          throw InputError(place + ": the name is taken, or is not made of letters, digits and '_'. Choose another.");
        const double value = Expression(after(definition.text, "="), values, {}, place)();
        values[name] = value;
      } catch (const InputError &error) {
        open.push_back(definition);
        faults.emplace_back(error.what());
      }
    }
    if (values.size() == n_known)
      break;
  }
  errors.insert(errors.end(), faults.begin(), faults.begin() + static_cast<long>(std::min(faults.size(), max_errors)));
  return values;
}

} // namespace fissura
