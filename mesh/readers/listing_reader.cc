#include "mesh/readers/readers.h"

#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/instants.h"

#include <fmt/format.h>

#include <cctype>

namespace fissura {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::string_view calculix_set = " for set ", calculix_time = " and time ", aster_field = "DE NOM SYMBOLIQUE";
/// A listing shows what it is within so many bytes, unless modes or a long title come first.
constexpr std::size_t signature_bytes = 1UL << 20U;
constexpr std::size_t most_names = 1000;

bool has(std::string_view line, std::string_view part) { return line.find(part) != npos; }

std::optional<double> number_after(std::string_view line, std::string_view label) {
  const std::vector<std::string_view> words =
      has(line, label) ? fortran_words(line.substr(line.find(label) + label.size())) : std::vector<std::string_view>();
  return words.empty() ? std::nullopt : parse_number(words[0]);
}

class ListingReader {
public:
  ListingReader(std::string_view text, std::string place) : lines(split_lines(text)), place(std::move(place)) {}

  RawMesh read(const FieldRequest &request, bool is_finished) {
    find_blocks();
    if (request.step && !request.time && !blocks.empty() && blocks[0].is_of_calculix)
      throw InputError(place +
                       ": a .dat file does not say which step a result is of. Give its 'Time' instead of a 'Step'.");
    std::vector<std::string> names;
    for (const Block &block : blocks)
      if (names.size() < most_names)
        find_or_append(names, block.name);
    const bool is_stress = fold(request.quantity) == "stress" || fold(request.quantity) == "s";
    const std::string name =
        names[choose_quantity(is_stress && contains(names, "stresses") ? "stresses" : request.quantity, names, place)];
    std::vector<Instant> instants;
    for (const Block &block : blocks)
      if (block.name == name && (instants.empty() || instants.back().step != block.instant.step))
        instants.push_back(block.instant);
    const ChosenInstant chosen = choose_instant(instants, request, place, is_finished);
    for (const Block &block : blocks)
      if (block.name == name && block.instant.step == instants[chosen.position].step)
        block.is_of_calculix ? read_calculix(block) : read_aster(block);
    if (mesh.points.empty())
      throw InputError(place + ": that result has no values. Print it again.");
    mesh.field.summary = fmt::format("'{}' {}", name, chosen.summary);
    if (!chosen.remark.empty())
      mesh.field_remarks.push_back(chosen.remark);
    return std::move(mesh);
  }

private:
  /// Lines from its heading on.
  struct Block {
    std::string name;
    Instant instant;
    std::size_t first, end;
    bool is_of_calculix;
  };

  InputError error(std::size_t line, const std::string &problem) const {
    InputError failure(fmt::format("{}:{}: {}", place, line + 1, problem));
    return failure;
  }

  /// CalculiX's instants are counted from 1. A new one begins with a mode's heading, with another time, or where a
  /// result comes again. Code_Aster's fields are named after their result too.
  void find_blocks() {
    Instant now{Instant::state, 0};
    bool starts_mode = false, is_harmonic = false;
    std::set<std::string_view> printed;
    std::string result;
    std::string_view time;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const std::string_view line = lines[i];
      if (const bool is_eigenmode = has(line, "E I G E N V A L U E    N U M B E R");
          is_eigenmode || has(line, "P A R T I C I P A T I O N   F A C T O R S   F O R")) {
        starts_mode = true;
        is_harmonic = !is_eigenmode;
      }
      if (const auto words = has(line, "CONCEPT") ? fortran_words(line) : std::vector<std::string_view>();
          words.size() > 1)
        result = std::string(words[1]) + "_";
      const bool is_of_calculix = has(line, calculix_set) && has(line, calculix_time);
      if (!is_of_calculix && !has(line, aster_field))
        continue;
      if (!blocks.empty())
        blocks.back().end = i;
      if (!is_of_calculix) {
        blocks.push_back({result + trim(line.substr(line.find(aster_field) + aster_field.size())), aster_instant(i), i,
                          lines.size(), false});
        continue;
      }
      const std::string_view own_time = line.substr(line.find(calculix_time));
      if (starts_mode || own_time != time || printed.count(line) != 0) {
        // A harmonic response comes twice, as its real and its imaginary part.
        const bool is_mode = starts_mode || (is_harmonic && own_time == time);
        is_harmonic = is_harmonic && is_mode;
        now = is_mode ? Instant{Instant::mode, now.step + 1}
                      : Instant{Instant::state, now.step + 1, number_after(line, calculix_time).value_or(0)};
        printed.clear();
      }
      starts_mode = false;
      time = own_time;
      printed.insert(line);
      blocks.push_back(
          {trim(line.substr(0, std::min(line.find('('), line.find(calculix_set)))), now, i, lines.size(), true});
    }
  }

  Instant aster_instant(std::size_t i) const {
    constexpr double most_steps = 1e9;
    std::string text;
    for (std::size_t next = i + 1; next < std::min(i + 3, lines.size()); ++next)
      text += std::string(lines[next]) + " ";
    const std::optional<double> frequency =
        has(text, "FREQ:") ? number_after(text, "FREQ:") : number_after(text, "CHAR_CRIT:");
    return {frequency ? Instant::mode : Instant::state,
            static_cast<long>(std::clamp(number_after(text, "ORDRE:").value_or(1), 0., most_steps)),
            frequency ? *frequency : number_after(text, "INST:").value_or(std::nan(""))};
  }

  double number(std::string_view word, std::size_t line) const {
    if (const std::optional<double> value = parse_number(word))
      return *value;
    throw error(line, fmt::format("'{}' is not a number. Print the result again.", excerpt(word)));
  }

  void set_components(const std::vector<std::string> &components, std::size_t line) {
    if (components.empty() || (!mesh.field.components.empty() && mesh.field.components != components))
      throw error(line, "the points do not all have the same components. Print those of the solid alone.");
    mesh.field.components = components;
  }

  /// Rows of an element, an integration point and `n` values.
  template <typename Visit>
  void for_each_point(const Block &block, std::size_t n, const Visit &visit) const {
    bool has_begun = false;
    for (std::size_t i = block.first + 1; i < block.end; ++i) {
      const std::vector<std::string_view> words = fortran_words(lines[i]);
      if (words.empty() ? has_begun : !parse_number(words[0]))
        break;
      if (words.size() == n + 3)
        throw error(i, fmt::format("these values are in the local axes '{}'. Print them with GLOBAL=YES.",
                                   excerpt(words.back())));
      if (!words.empty() && words.size() != n + 2)
        throw error(i, "the row is cut short. Let CalculiX finish.");
      std::vector<double> values;
      for (const std::string_view word : words)
        values.push_back(number(word, i));
      if ((has_begun = !words.empty()))
        visit(values, i);
    }
  }

  void read_calculix(const Block &block) {
    const std::string_view line = lines[block.first];
    const std::size_t open = line.find('(');
    std::vector<std::string> names = split(open == npos ? "" : line.substr(open + 1, line.find(')') - open - 1), ',');
    if (names.size() < 3 || names[0] != "elem")
      throw error(block.first, "these values come without their places. Give the .frd file.");
    set_components({names.begin() + 2, names.end()}, block.first);
    for (const Block &other : places.empty() ? blocks : std::vector<Block>())
      if (other.name == "global coordinates") // the first are nearest to the undeformed ones
        for_each_point(other, 3, [&](const std::vector<double> &row, std::size_t) {
          places.emplace(std::pair(row[0], row[1]), std::array{row[2], row[3], row[4]});
        });
    for_each_point(block, names.size() - 2, [&](const std::vector<double> &row, std::size_t i) {
      const auto x = places.find({row[0], row[1]});
      if (x == places.end())
        throw error(i, "the place of this point is not printed. Add COORD under *EL PRINT, or give the .frd file.");
      mesh.points.push_back(x->second);
      mesh.field.values.insert(mesh.field.values.end(), row.begin() + 2, row.end());
    });
  }

  /// The header and the rows go on over several lines, of which the later ones are indented.
  void read_aster(const Block &block) {
    constexpr std::size_t indent = 8;
    std::vector<std::vector<std::string_view>> records;
    std::vector<std::size_t> starts;
    for (std::size_t i = block.first + 1; i < block.end; ++i) {
      const std::vector<std::string_view> words = fortran_words(lines[i]);
      if (!records.empty() && (words.empty() || has(lines[i], "--") || has(lines[i], "==")))
        break;
      if (records.empty() && (words.empty() || words[0] != "NOEUD"))
        continue;
      if (records.empty() || lines[i].find_first_not_of(' ') < indent) {
        records.emplace_back();
        starts.push_back(i);
      }
      records.back().insert(records.back().end(), words.begin(), words.end());
    }
    if (records.empty() || records[0].size() < 4 || records[0][1] != "X" || records[0][2] != "Y")
      throw error(block.first,
                  "these values come without their places. Print a field at the nodes, with IMPR_COOR='OUI'.");
    const std::size_t dim = records[0][3] == "Z" ? 3 : 2;
    set_components({records[0].begin() + 1 + static_cast<long>(dim), records[0].end()}, starts[0]);
    for (std::size_t r = 1; r < records.size(); ++r) {
      if (records[r] == records[0])
        continue;
      if (records[r].size() != records[0].size())
        throw error(starts[r], "the points do not all have the same components. Print those of the solid alone.");
      std::array<double, 3> &x = mesh.points.emplace_back();
      for (std::size_t w = 1; w < records[r].size(); ++w)
        (w <= dim ? x[w - 1] : mesh.field.values.emplace_back()) = number(records[r][w], starts[r]);
    }
  }

  std::vector<std::string_view> lines;
  std::string place;
  std::vector<Block> blocks;
  /// By element and integration point.
  std::map<std::pair<double, double>, std::array<double, 3>> places;
  RawMesh mesh;
};

} // namespace

std::vector<std::string_view> fortran_words(std::string_view line) {
  std::vector<std::string_view> words;
  for (std::size_t start = line.find_first_not_of(" \t"), end = 0; start != npos;
       start = line.find_first_not_of(" \t", end)) {
    for (end = start + 1; end < line.size() && line[end] != ' ' && line[end] != '\t'; ++end)
      if (line[end] == '-' && std::isdigit(static_cast<unsigned char>(line[end - 1])) != 0 &&
          line.substr(end + 2 < line.size() ? end + 2 : end, 1) == ".")
        break;
    words.push_back(line.substr(start, end - start));
  }
  return words;
}

bool is_listing(std::string_view text) {
  text = text.substr(0, signature_bytes);
  return has(text, aster_field) || (has(text, calculix_set) && has(text, calculix_time));
}

RawMesh parse_listing(std::string_view text, const std::string &place, const FieldRequest &request, bool is_finished) {
  return ListingReader(text, place).read(request, is_finished);
}

} // namespace fissura
