#include "solvers/condensation/condensation.h"

#include "base/sets.h"

#include <metis.h>

namespace fissura {
namespace {

/// Smaller parts cost more in calls than they save in arithmetic.
constexpr std::size_t largest_leaf = 14;

/// For each member: 0 or 1 for its half, or 2 in the separator. `local` is -1 throughout, before and after.
std::vector<idx_t> bisect(const Graph &graph, const std::vector<unsigned> &members, std::vector<idx_t> &local) {
  std::vector<idx_t> sides(members.size(), 2), starts{0}, neighbours;
  if (members.size() <= largest_leaf)
    return sides;
  for (std::size_t i = 0; i < members.size(); ++i)
    local[members[i]] = static_cast<idx_t>(i);
  for (const unsigned vertex : members) {
    for (const unsigned other : graph[vertex])
      if (other != vertex && local[other] >= 0)
        neighbours.push_back(local[other]);
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
  for (const unsigned vertex : members)
    local[vertex] = -1;
  idx_t n = static_cast<idx_t>(members.size()), n_separating = 0;
  if (neighbours.empty() ||
      METIS_ComputeVertexSeparator(&n, starts.data(), neighbours.data(), nullptr, nullptr, &n_separating,
                                   sides.data()) != METIS_OK ||
      !contains(sides, 0) || !contains(sides, 1))
    sides.assign(members.size(), 2);
  return sides;
}

void add_parts(const Graph &graph, const std::vector<unsigned> &members, std::vector<idx_t> &local,
               std::vector<Substructure> &parts, std::vector<unsigned> &home) {
  const std::vector<idx_t> sides = bisect(graph, members, local);
  std::array<std::vector<unsigned>, 3> split;
  for (std::size_t i = 0; i < members.size(); ++i)
    split[sides[i]].push_back(members[i]);
  Substructure part;
  for (const unsigned half : {0, 1})
    if (!split[half].empty()) {
      add_parts(graph, split[half], local, parts, home);
      part.children.push_back(parts.size() - 1);
    }
  for (const unsigned vertex : split[2])
    home[vertex] = parts.size();
  parts.push_back(part);
}

} // namespace

std::vector<Substructure> dissect(const Graph &graph, const std::vector<bool> &is_late) {
  std::vector<Substructure> parts;
  std::vector<idx_t> local(graph.size(), -1);
  std::vector<unsigned> home(graph.size());
  add_parts(graph, indices(graph.size()), local, parts, home);
  for (unsigned vertex = 0; vertex < graph.size(); ++vertex) {
    for (const unsigned other : graph[vertex])
      home[vertex] = std::max(home[vertex], is_late[vertex] ? home[other] : 0);
    parts[home[vertex]].own.push_back(vertex);
  }
  for (unsigned p = 0; p < parts.size(); ++p) {
    const auto add = [&](const std::vector<unsigned> &vertices) {
      std::copy_if(vertices.begin(), vertices.end(), std::back_inserter(parts[p].border),
                   [&](unsigned vertex) { return home[vertex] > p; });
    };
    for (const unsigned vertex : parts[p].own)
      add(graph[vertex]);
    for (const unsigned child : parts[p].children)
      add(parts[child].border);
    sort_unique(parts[p].border);
  }
  return parts;
}

} // namespace fissura
