#include "base/sets.h"
#include "mesh/bisection.h"
#include "mesh/origin.h"
#include "mesh/partition.h"

#include <unordered_map>

namespace fissura {
namespace {

/// A refined simplex, with all that another rank needs to make a cell of it.
struct Leaf {
  BisectedMesh::Simplex simplex;
  std::array<std::uint64_t, 4> names;
  std::array<Vec, 4> corners;
  Vec centre;
};

/// A cell that is dearer than a plain one is so many times as dear again if it is curved, and so cut in eighths.
constexpr double cost_of_curving = 5;

Origin origin_of(const BisectedMesh::Simplex &simplex, unsigned dim) {
  Origin origin{simplex.root, {}, bisection_level(simplex, dim)};
  std::copy(simplex.xi.begin(), simplex.xi.end(), origin.xi.begin());
  return origin;
}

bool is_curved(const Body &body, const BisectedMesh::Simplex &simplex) {
  const Lagrange &element = body.element.quadratic();
  const CellMap root = body.map(simplex.root);
  return !root.affine && CellMap(element, positions(body, root, origin_of(simplex, body.dim), element).data()).curved();
}

std::vector<Leaf> balanced_leaves(const Body &body, const Refinement &refinement, const Communicator &communicator) {
  const BisectedMesh mesh = bisect(body, refinement, communicator);
  std::vector<Leaf> leaves;
  std::vector<WeightedCell> weighted;
  leaves.reserve(mesh.cells.size());
  for (const BisectedMesh::Simplex &simplex : mesh.cells) {
    Leaf &leaf = leaves.emplace_back(Leaf{simplex});
    for (unsigned v = 0; v <= body.dim; ++v) {
      leaf.names[v] = mesh.names[simplex.vertices[v]];
      leaf.corners[v] = mesh.vertices[simplex.vertices[v]];
      leaf.centre += leaf.corners[v] / (body.dim + 1);
    }
    if (communicator.size == 1)
      continue;
    const CellMap map(body.element, leaf.corners.data());
    const double cost = refinement.cost ? refinement.cost(map) : 1;
    weighted.push_back({leaf.centre, cost > 1 && is_curved(body, simplex) ? cost_of_curving * cost : cost});
  }
  if (communicator.size == 1)
    return leaves;
  const std::vector<unsigned> ranks = partition(weighted, communicator);
  Communicator::Mail<Leaf> mail;
  for (std::size_t c = 0; c < leaves.size(); ++c)
    mail[ranks[c]].push_back(leaves[c]);
  leaves = {};
  for (const auto &[rank, received] : communicator.exchange(std::move(mail)))
    leaves.insert(leaves.end(), received.begin(), received.end());
  return leaves;
}

/// Halves the cells again and again across their longest extent, which keeps neighbours close in memory.
void sort_in_space(const std::vector<Leaf> &leaves, unsigned *begin, unsigned *end) {
  if (end - begin < 3)
    return;
  Box box;
  std::for_each(begin, end, [&](unsigned c) { box.extend(leaves[c].centre); });
  const unsigned d = box.longest_axis();
  unsigned *middle = begin + (end - begin) / 2;
  std::nth_element(begin, middle, end,
                   [&](unsigned a, unsigned b) { return leaves[a].centre[d] < leaves[b].centre[d]; });
  sort_in_space(leaves, begin, middle);
  sort_in_space(leaves, middle, end);
}

/// A node belongs to the lowest rank that has it. The rank that its name picks hears of it from all.
std::vector<unsigned> find_owners(const std::vector<std::uint64_t> &names, const Communicator &communicator) {
  std::vector<unsigned> owners(names.size(), communicator.rank);
  if (communicator.size == 1)
    return owners;
  struct Claim {
    std::uint64_t name;
    unsigned node, owner;
  };
  Communicator::Mail<Claim> claims, corrections;
  for (unsigned node = 0; node < names.size(); ++node)
    claims[names[node] % communicator.size].push_back({names[node], node, communicator.rank});
  std::unordered_map<std::uint64_t, unsigned> first_claim;
  for (const auto &[rank, received] : communicator.exchange(std::move(claims)))
    for (const Claim &claim : received)
      if (const unsigned owner = first_claim.emplace(claim.name, rank).first->second; owner != rank)
        corrections[rank].push_back({claim.name, claim.node, owner});
  for (const auto &[rank, received] : communicator.exchange(std::move(corrections)))
    for (const Claim &claim : received)
      owners[claim.node] = claim.owner;
  return owners;
}

} // namespace

void Mesh::take_bisected_cells(const Refinement &refinement) {
  const std::vector<Leaf> leaves = balanced_leaves(body, refinement, communicator);
  std::vector<unsigned> order = indices(leaves.size());
  sort_in_space(leaves, order.data(), order.data() + order.size());
  std::vector<std::uint64_t> names;
  std::unordered_map<std::uint64_t, unsigned> node_of(2 * leaves.size());
  CellMap root;
  cells.reserve(leaves.size());
  for (const unsigned c : order) {
    const Leaf &leaf = leaves[c];
    const Origin origin = origin_of(leaf.simplex, dim);
    if (cells.empty() || cells.back().root != origin.root)
      root = body.map(origin.root);
    Cell &cell = cells.emplace_back(labelled_cell(body, origin));
    cell.level = origin.level - std::min(origin.level, refinement.global);
    std::vector<Vec> points = positions(body, root, origin, root.affine ? element : element.quadratic());
    std::copy_n(leaf.corners.begin(), dim + 1, points.begin()); // the same bits in every cell, and on every rank
    cell.nodes.reserve(element.n_nodes());
    for (const std::vector<unsigned> &ends : element.parents) {
      const std::uint64_t name =
          ends.size() == 1 ? leaf.names[ends[0]] : name_of_middle(leaf.names[ends[0]], leaf.names[ends[1]]);
      const auto [entry, is_new] = node_of.try_emplace(name, nodes.size());
      if (is_new) {
        nodes.push_back(points[cell.nodes.size()]);
        names.push_back(name);
      }
      cell.nodes.push_back(entry->second);
    }
    if (!root.affine && !CellMap(element.quadratic(), points.data()).affine)
      cell.irregular = std::make_shared<Irregular>(Irregular{std::move(points)});
  }
  n_global_cells = static_cast<std::size_t>(communicator.sum(static_cast<double>(cells.size())));
  number_nodes(names);
}

void Mesh::number_nodes(const std::vector<std::uint64_t> &names) {
  const std::vector<unsigned> owners = find_owners(names, communicator);
  n_owned_nodes = std::count(owners.begin(), owners.end(), communicator.rank);
  std::vector<std::uint64_t> numbers(names.size());
  std::uint64_t next = communicator.offset(n_owned_nodes);
  Communicator::Mail<std::uint64_t> questions;
  for (unsigned node = 0; node < names.size(); ++node)
    if (owners[node] == communicator.rank)
      numbers[node] = next++;
    else
      questions[owners[node]].push_back(names[node]);
  questions = communicator.exchange(std::move(questions));
  std::unordered_map<std::uint64_t, std::uint64_t> number_of;
  for (unsigned node = 0; !questions.empty() && node < names.size(); ++node)
    number_of[names[node]] = numbers[node];
  for (auto &[rank, asked] : questions)
    for (std::uint64_t &name : asked)
      name = number_of.at(name);
  Communicator::Mail<std::uint64_t> answers = communicator.exchange(std::move(questions));
  for (std::size_t node = names.size(); node-- > 0;)
    if (owners[node] != communicator.rank) {
      numbers[node] = answers[owners[node]].back();
      answers[owners[node]].pop_back();
    }

  std::vector<unsigned> order = indices(names.size()), local(names.size()), ghost_owners;
  const auto key = [&](unsigned node) { return std::pair(owners[node] != communicator.rank, numbers[node]); };
  std::sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return key(a) < key(b); });
  const std::vector<Vec> unordered = std::exchange(nodes, {});
  for (const unsigned node : order) {
    local[node] = nodes.size();
    nodes.push_back(unordered[node]);
    global_node.push_back(numbers[node]);
    if (owners[node] != communicator.rank)
      ghost_owners.push_back(owners[node]);
  }
  for (Cell &cell : cells)
    for (unsigned &node : cell.nodes)
      node = local[node];
  find_sharers(ghost_owners);
}

} // namespace fissura
