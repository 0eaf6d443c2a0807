#include "mesh/readers/readers.h"

#include "base/sets.h"
#include "base/text.h"
#include "mesh/readers/instants.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// The shape of an element type, and for a second-order one the order that puts its vertices first and its mid-nodes
/// along `ring_edges`.
struct UnvType {
  RawMesh::Shape shape;
  std::vector<unsigned> order;
};

std::optional<UnvType> unv_type(long code, long n_nodes) {
  const bool is_surface = code >= 41 && code <= 96, is_solid = code >= 111 && code <= 118;
  const auto plain = [&](RawMesh::Shape shape) { return UnvType{shape, {}}; };
  if (code == 161 && n_nodes == 1)
    return plain(RawMesh::point);
  if (code <= 32 && (n_nodes == 2 || n_nodes == 3))
    return n_nodes == 2 ? plain(RawMesh::line) : UnvType{RawMesh::line, {0, 2, 1}};
  if (is_surface && (n_nodes == 3 || n_nodes == 4))
    return plain(n_nodes == 3 ? RawMesh::triangle : RawMesh::quadrilateral);
  if (is_surface && n_nodes == 6)
    return UnvType{RawMesh::triangle, {0, 2, 4, 1, 3, 5}};
  if (is_surface && (n_nodes == 8 || n_nodes == 9))
    return UnvType{RawMesh::quadrilateral, {0, 2, 4, 6, 1, 3, 5, 7}};
  if (is_solid && (n_nodes == 4 || n_nodes == 6 || n_nodes == 8))
    return plain(n_nodes == 4 ? RawMesh::tetrahedron : n_nodes == 6 ? RawMesh::prism : RawMesh::hexahedron);
  if (is_solid && n_nodes == 10)
    return UnvType{RawMesh::tetrahedron, {0, 2, 4, 9, 1, 3, 5, 6, 7, 8}};
  if (is_solid && n_nodes == 15)
    return UnvType{RawMesh::prism, {0, 2, 4, 9, 11, 13, 1, 3, 5, 10, 12, 14, 6, 7, 8}};
  if (is_solid && n_nodes == 20)
    return UnvType{RawMesh::hexahedron, {0, 2, 4, 6, 12, 14, 16, 18, 1, 3, 5, 7, 13, 15, 17, 19, 8, 9, 10, 11}};
  if (code == 312 && n_nodes == 5)
    return plain(RawMesh::pyramid);
  return {};
}

/// Code_Aster ends lines with remarks.
std::string_view without_comment(std::string_view line) { return line.substr(0, line.find('%')); }

class UnvParser {
public:
  UnvParser(const std::string &text, std::string place) : lines(split_lines(text)), file(std::move(place)) {}

  RawMesh parse(const FieldRequest *request) {
    while (next < lines.size()) {
      if (trim(lines[next++]) != "-1" || next == lines.size())
        continue;
      const std::string dataset = trim(without_comment(lines[next++]));
      if (dataset == "55" && request != nullptr)
        results.push_back(read_result_head());
      if (dataset == "754")
        mesh.links.push_back(
            {"the constraint set of dataset 754", fmt::format("{}:{}", file, next), {}, {}, RawMesh::Link::unread});
      while (!at_delimiter())
        if (dataset == "2411" || dataset == "781")
          read_node();
        else if (dataset == "2412" || dataset == "780")
          read_element(dataset == "780");
        else if (dataset == "2467" || dataset == "2477" || dataset == "2452" || dataset == "2435")
          read_group();
        else
          ++next;
      ++next;
    }
    if (mesh.elements.empty())
      throw InputError(file + ": it has no elements (dataset 2412 or 780). Export the mesh too, as a universal file.");
    if (request != nullptr)
      read_result(*request);
    if (!lacking.empty())
      mesh.remarks.push_back("elements that the file does not have are left out of the groups " +
                             excerpt(join(lacking)));
    return std::move(mesh);
  }

private:
  InputError error(const std::string &problem) const {
    InputError failure(fmt::format("{}:{}: {} Export the mesh again.", file, next, problem));
    return failure;
  }

  bool at_delimiter() {
    while (next < lines.size() && trim(lines[next]).empty())
      ++next;
    if (next == lines.size())
      throw error("the file is cut short: its last dataset has no closing -1.");
    return trim(lines[next]) == "-1";
  }

  /// A record of `count` numbers, which may run over several lines.
  std::vector<double> numbers(std::size_t count) {
    std::vector<double> values;
    while (values.size() < count) {
      if (at_delimiter())
        throw error("the dataset ends in the middle of a record.");
      for (const std::string_view word : fortran_words(without_comment(lines[next++]))) {
        const std::optional<double> value = parse_number(word);
        if (!value)
          throw error(fmt::format("'{}' is not a number.", excerpt(word)));
        values.push_back(*value);
      }
    }
    if (values.size() != count)
      throw error(fmt::format("the record has {} numbers, not {}.", values.size(), count));
    return values;
  }

  std::vector<long> integers(std::size_t count) {
    std::vector<long> values;
    for (const double value : numbers(count)) {
      if (std::abs(value) > 1e15 || value != std::round(value))
        throw error(fmt::format("{} is not a whole number.", value));
      values.push_back(static_cast<long>(value));
    }
    return values;
  }

  unsigned find(const std::unordered_map<long, unsigned> &index, long label, const char *what) const {
    const auto entry = index.find(label);
    if (entry == index.end())
      throw error(fmt::format("{} {} is used but not defined.", what, label));
    return entry->second;
  }

  void read_node() {
    const long label = integers(4)[0];
    const std::vector<double> x = numbers(3);
    if (!nodes.emplace(label, mesh.points.size()).second)
      throw error(fmt::format("node {} is defined twice.", label));
    mesh.points.push_back({x[0], x[1], x[2]});
  }

  /// Dataset 780 has two more numbers before the count of nodes, and for a beam.
  void read_element(bool is_old) {
    std::vector<long> head = integers(is_old ? 8 : 6);
    head[5] = head.back();
    const std::size_t n_of_beam = head[1] > 32 ? 0 : is_old ? 5 : 3;
    const std::optional<UnvType> type = unv_type(head[1], head[5]);
    const bool is_solid = head[1] >= 101 && head[1] <= 119;
    if (!type && !is_solid && head[5] >= 0 && head[5] < 10000) { // a spring, a mass or a rigid element
      const std::vector<long> labels = integers(head[5] + n_of_beam);
      RawMesh::Link link{"element of type " + std::to_string(head[1]),
                         fmt::format("{}:{}", file, next),
                         {},
                         {},
                         RawMesh::Link::element};
      for (std::size_t n = n_of_beam; n < labels.size(); ++n)
        if (const auto node = nodes.find(labels[n]); node != nodes.end())
          link.dependent.push_back(node->second);
      mesh.links.push_back(std::move(link));
      ++mesh.others[{std::to_string(head[1]), RawMesh::left_out}];
      return;
    }
    if (!type)
      throw error(
          fmt::format("element {} has type {} with {} nodes, which is not a line, face or solid of order 1 or 2.",
                      head[0], head[1], head[5]));
    if (type->shape == RawMesh::line)
      integers(n_of_beam); // a beam's orientation and sections
    const std::vector<long> labels = integers(head[5]);
    std::vector<unsigned> own;
    for (unsigned n = 0; n < (type->order.empty() ? labels.size() : type->order.size()); ++n)
      if (const long label = labels[type->order.empty() ? n : type->order[n]];
          label == 0 && n >= RawMesh::n_vertices[type->shape]) // a dropped mid-node
        own.push_back(RawMesh::no_node);
      else
        own.push_back(find(nodes, label, "node"));
    if (!is_solid && type->shape != RawMesh::point) { // a beam or a shell, or else a face of a solid
      mesh.links.push_back({"element of type " + std::to_string(head[1]),
                            fmt::format("{}:{}", file, next),
                            {own.begin(), own.begin() + RawMesh::n_vertices[type->shape]},
                            {},
                            RawMesh::Link::element});
    }
    if (!elements.emplace(head[0], mesh.add(type->shape, own, RawMesh::ring_edges(type->shape), head[0])).second)
      throw error(fmt::format("element {} is defined twice.", head[0]));
  }

  void read_group() {
    const std::vector<long> head = integers(8);
    if (head[7] < 0 || next == lines.size())
      throw error("the group's header is not valid.");
    std::string name = trim(lines[next++]);
    name = name.empty() ? std::to_string(head[0]) : name;
    const std::vector<long> members = integers(4 * head[7]);
    for (std::size_t i = 0; i < members.size(); i += 4)
      if (members[i] == 7)
        mesh.node_sets[name].push_back(find(nodes, members[i + 1], "node"));
      else if (members[i] == 8 && elements.count(members[i + 1]) != 0)
        mesh.element_sets[name].push_back(elements.at(members[i + 1]));
      else if (members[i] == 8)
        find_or_append(lacking, name);
  }

  /// A dataset of values at the nodes, which start at `line`.
  struct Result {
    std::string name;
    Instant instant;
    std::vector<std::string> components;
    std::size_t line;
  };

  /// Five lines of titles; the kind of analysis and of the data; then the step and the time, in lists.
  Result read_result_head() {
    constexpr std::size_t n_titles = 5;
    constexpr long most_values = 100, symmetric_tensor = 4, real = 2;
    if (lines.size() - next <= n_titles)
      throw error("the file is cut short in a result.");
    const std::string_view label = "NOM SYMBOLIQUE", second = lines[next + 1];
    const std::size_t at = second.find(label);
    const std::vector<std::string_view> words =
        fortran_words(at == std::string_view::npos ? "" : second.substr(at + label.size()));
    Result result{words.empty() ? trim(lines[next]) : std::string(words[0])};
    next += n_titles;
    const std::vector<long> kind = integers(6);
    const std::vector<std::string_view> first = at_delimiter() ? words : fortran_words(without_comment(lines[next]));
    const std::vector<long> counts = integers(std::max<std::size_t>(first.size(), 3));
    if (kind[4] != real || kind[5] < 1 || kind[5] > most_values || counts[1] < 1 || counts[1] > most_values)
      return {result.name, {Instant::mode, counts.back()}, {}, next}; // complex values, as of a harmonic response
    const double time = numbers(counts[1])[0];
    // 1 is static, 4 transient and 9 nonlinear; 0 is unknown.
    result.instant = {contains(std::array{0L, 1L, 4L, 9L}, kind[1]) ? Instant::state : Instant::mode, counts.back(),
                      time};
    result.components.resize(kind[5]);
    if (kind[2] == symmetric_tensor && kind[5] == 6)
      result.components = {"xx", "xy", "yy", "xz", "yz", "zz"};
    else if (kind[2] == 3 && kind[5] == 6)
      result.components = {"DX", "DY", "DZ", "DRX", "DRY", "DRZ"};
    result.line = next;
    return result;
  }

  void read_result(const FieldRequest &request) {
    std::vector<std::string> names;
    for (const Result &result : results)
      names.push_back(result.name);
    sort_unique(names);
    const std::string name = names[choose_quantity(request.quantity, names, file)];
    results.erase(std::remove_if(results.begin(), results.end(), [&](const Result &own) { return own.name != name; }),
                  results.end());
    std::vector<Instant> instants;
    for (const Result &result : results)
      instants.push_back(result.instant);
    const ChosenInstant chosen = choose_instant(instants, request, file);
    const Result &result = results[chosen.position];
    const std::size_t n = result.components.size();
    next = result.line;
    if (n == 0)
      throw error("that result is not of real numbers.");
    mesh.field = {result.components, std::vector(n * mesh.points.size(), std::nan("")),
                  fmt::format("'{}' {}", name, chosen.summary)};
    while (!at_delimiter()) {
      const unsigned node = find(nodes, integers(1)[0], "node");
      std::copy_n(numbers(n).begin(), n, &mesh.field.values[node * n]);
    }
    if (!chosen.remark.empty())
      mesh.field_remarks.push_back(chosen.remark);
  }

  std::vector<Result> results;
  std::vector<std::string_view> lines;
  std::string file;
  std::size_t next = 0;
  RawMesh mesh;
  std::unordered_map<long, unsigned> nodes, elements;
  std::vector<std::string> lacking;
};

} // namespace

RawMesh parse_unv(const std::string &text, const std::string &place, const FieldRequest *request) {
  return UnvParser(text, place).parse(request);
}

} // namespace fissura
