#include "mesh/readers/readers.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace fissura {
namespace {

bool starts_with(std::string_view line, std::string_view word) {
  const std::size_t first = std::min(line.find_first_not_of(" \t"), line.size());
  return line.size() >= first + word.size() && fold(line.substr(first, word.size())) == word;
}

/// The first field, then the data fields of one line; the continuation mark at its end is dropped.
std::vector<std::string> fields_of(std::string_view line) {
  if (line.substr(0, 72).find(',') != std::string_view::npos) {
    std::vector<std::string> fields = split(line, ',');
    const std::size_t n = fields[0].find('*') != std::string::npos ? 4 : 8;
    if (fields.size() > n + 1 && (fields.back().empty() || (fields.size() == n + 2 && !parse_number(fields.back())) ||
                                  (fields.size() == n + 2 && fields.back()[0] == '+')))
      fields.pop_back();
    else if (!fields.back().empty() && fields.back()[0] == '+' && !parse_number(fields.back()) &&
             fields.back().find('.') == std::string::npos)
      fields.pop_back();
    fields.resize(1 + std::max<std::size_t>((fields.size() + n - 2) / n, 1) * n);
    return fields;
  }
  std::string plain;
  for (const char c : line)
    plain.append(c == '\t' ? 8 - plain.size() % 8 : 1, c == '\t' ? ' ' : c);
  plain.resize(72, ' ');
  std::vector<std::string> fields{trim(plain.substr(0, 8))};
  const std::size_t width = fields[0].find('*') != std::string::npos ? 16 : 8;
  for (std::size_t start = 8; start < 72; start += width)
    fields.push_back(trim(std::string_view(plain).substr(start, width)));
  return fields;
}

class CardReader {
public:
  CardReader(LabelledMesh &mesh, const std::function<void(const NastranCard &)> &visit) : mesh(mesh), visit(visit) {}

  void read(const std::string &text, const std::filesystem::path &path, unsigned file, unsigned depth) {
    const std::vector<std::string_view> lines = split_lines(text);
    const auto bulk =
        std::find_if(lines.begin(), lines.end(), [](std::string_view line) { return starts_with(line, "begin"); });
    for (std::size_t i = bulk == lines.end() || depth > 0 ? 0 : bulk - lines.begin(); i < lines.size() && !has_ended;
         ++i) {
      const std::string_view line = lines[i].substr(0, lines[i].find('$'));
      if (line.find_first_not_of(" \t") == std::string_view::npos)
        continue;
      const bool includes = starts_with(line, "include"), begins = starts_with(line, "begin");
      std::vector<std::string> fields = fields_of(line);
      if (!includes && !begins && (fields[0].empty() || fields[0][0] == '+' || fields[0][0] == '*')) {
        card.insert(card.end(), fields.begin() + (card.empty() ? 0 : 1), fields.end());
        continue;
      }
      flush();
      mesh.place = {file, i + 1};
      has_ended = starts_with(line, "enddata");
      if (includes)
        include(lines, i, path, depth);
      else if (begins && fold(line).find("super") != std::string::npos)
        throw mesh.error("superelements are not read. Export the part as one bulk data section.");
      else if (!begins)
        start(std::move(fields));
    }
    flush();
  }

private:
  void start(NastranCard fields) {
    card = std::move(fields);
    card[0] = card[0].substr(0, card[0].find('*'));
    std::transform(card[0].begin(), card[0].end(), card[0].begin(), [](unsigned char c) { return std::toupper(c); });
    const bool repeats = card[0].find('=') == 0;
    is_of_mesh = repeats ? is_of_mesh : card[0] == "GRID" || card[0][0] == 'C';
    if (repeats && is_of_mesh)
      throw mesh.error("cards that repeat others by '=' are not read. Export the mesh with every card written out.");
    if (card[0].rfind("GRID ", 0) == 0 || card[0].rfind("CHEXA ", 0) == 0 || card[0].rfind("CQUAD4 ", 0) == 0)
      throw mesh.error("the fields are neither 8 wide nor set apart by commas. Export the mesh again.");
  }

  void flush() {
    if (!card.empty())
      visit(std::exchange(card, {}));
  }

  /// The name may be quoted, and then run over several lines.
  void include(const std::vector<std::string_view> &lines, std::size_t &i, const std::filesystem::path &path,
               unsigned depth) {
    std::string name = trim(trim(lines[i].substr(0, lines[i].find('$'))).substr(7));
    while (std::count(name.begin(), name.end(), '\'') == 1 && i + 1 < lines.size() && name.size() < 4096)
      name += trim(lines[++i]);
    name.erase(std::remove_if(name.begin(), name.end(), [](char c) { return c == '\'' || c == '"'; }), name.end());
    std::replace(name.begin(), name.end(), '\\', '/');
    if (depth >= limits::include_depth || mesh.files.size() > limits::included_files)
      throw mesh.error("includes nest too deep, or are too many. Check that no file includes itself.");
    std::error_code ignored;
    std::filesystem::path included = path.parent_path() / name;
    if (!std::filesystem::exists(included, ignored)) // solvers differ in what it is relative to
      included = std::filesystem::path(mesh.files[0]).parent_path() / name;
    std::string text;
    try {
      text = read_text(included, limits::mesh_file_bytes);
    } catch (const InputError &failure) {
      throw mesh.error(failure.what());
    }
    mesh.files.push_back(included.string());
    read(text, included, mesh.files.size() - 1, depth + 1);
  }

  LabelledMesh &mesh;
  const std::function<void(const NastranCard &)> &visit;
  NastranCard card;
  bool has_ended = false, is_of_mesh = false;
};

} // namespace

void for_each_nastran_card(const std::string &text, const std::filesystem::path &path, LabelledMesh &mesh,
                           const std::function<void(const NastranCard &)> &visit) {
  CardReader(mesh, visit).read(text, path, 0, 0);
}

} // namespace fissura
