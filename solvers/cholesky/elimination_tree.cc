#include "solvers/cholesky/elimination_tree.h"

#include "base/sets.h"

namespace fissura {
namespace {

/// What merging a child into its parent costs and saves, in units of one multiplication in a dense product: a zero that
/// is stored is read in every solve; an entry that is handed to the parent is written and read; and the calls.
constexpr double cost_of_zero = 100, cost_of_handing_on = 40, cost_of_supernode = 5e4;
/// Subtrees are split until the busiest rank has this much more than the mean, or each has this many.
constexpr double tolerated_imbalance = 1.1;
constexpr unsigned most_subtrees_on_rank = 8;

/// A supernode in the making. One that has been merged into its parent has no nodes left.
struct Branch {
  std::vector<unsigned> nodes, children;
  unsigned parent = invalid;
  double n_border = 0, work = 0;
  unsigned rank = 0, stage = 0;
};

/// The places from `from` on that these nodes or their children's borders reach. `seen` is scratch space, by place.
std::vector<unsigned> reach(const Pattern &graph, const std::vector<unsigned> &place, const Branch &branch,
                            const std::vector<std::vector<unsigned>> &borders, unsigned from,
                            std::vector<unsigned> &seen) {
  std::vector<unsigned> border;
  border.reserve(static_cast<std::size_t>(branch.n_border));
  const auto add = [&](unsigned other) {
    if (other >= from && std::exchange(seen[other], from) != from)
      border.push_back(other);
  };
  for (const unsigned child : branch.children)
    std::for_each(borders[child].begin(), borders[child].end(), add);
  for (const unsigned node : branch.nodes)
    for (std::size_t k = graph.start[node]; k < graph.start[node + 1]; ++k)
      add(place[graph.column[k]]);
  return border;
}

void merge_children(std::vector<Branch> &branches, unsigned parent, double size) {
  Branch &own = branches[parent];
  std::vector<unsigned> children = std::exchange(own.children, {});
  std::stable_sort(children.begin(), children.end(),
                   [&](unsigned a, unsigned b) { return branches[a].n_border > branches[b].n_border; });
  for (const unsigned c : children) {
    Branch &child = branches[c];
    const double border = size * child.n_border, whole = size * (static_cast<double>(own.nodes.size()) + own.n_border);
    const double n_zeros = size * static_cast<double>(child.nodes.size()) * (whole - border);
    if (n_zeros * (cost_of_zero + whole) > cost_of_handing_on * square(border) / 2 + cost_of_supernode) {
      own.children.push_back(c);
      continue;
    }
    if (child.nodes.size() > own.nodes.size())
      own.nodes.swap(child.nodes);
    own.nodes.insert(own.nodes.end(), child.nodes.begin(), child.nodes.end());
    own.children.insert(own.children.end(), child.children.begin(), child.children.end());
    child = {};
  }
}

/// One for each place of `order`, and a last one for the kept nodes, which is the parent of all roots.
std::vector<Branch> grow_branches(const Pattern &graph, const std::vector<bool> &kept, unsigned block_size) {
  const std::vector<unsigned> order = elimination_order(graph, kept);
  const unsigned last = order.size();
  std::vector<Branch> branches(last + 1);
  std::vector<unsigned> place(graph.size()), seen(graph.size(), invalid);
  for (unsigned p = 0; p < last; ++p)
    branches[place[order[p]] = p].nodes = {order[p]};
  for (unsigned node = 0; node < graph.size(); ++node)
    if (kept[node]) {
      place[node] = last + branches[last].nodes.size();
      branches[last].nodes.push_back(node);
    }
  std::vector<std::vector<unsigned>> borders(last);
  for (unsigned p = 0; p < last; ++p) {
    Branch &branch = branches[p];
    borders[p] = reach(graph, place, branch, borders, p + 1, seen);
    branch.n_border = static_cast<double>(borders[p].size());
    const auto lower = [](unsigned a, unsigned b) { return std::min(a, b); };
    branches[std::accumulate(borders[p].begin(), borders[p].end(), last, lower)].children.push_back(p);
    for (const unsigned child : branch.children)
      borders[child] = std::vector<unsigned>();
    merge_children(branches, p, block_size);
  }
  for (unsigned p = 0; p <= last; ++p) {
    Branch &branch = branches[p];
    const double n = block_size * static_cast<double>(branch.nodes.size()), m = block_size * branch.n_border;
    branch.work = n * (n / 2 + m) * (cost_of_zero + (n + m) / 2) + cost_of_handing_on * m * m / 2;
    for (const unsigned child : branch.children) {
      branches[child].parent = p;
      branch.work += branches[child].work;
    }
  }
  return branches;
}

/// Splits the heaviest subtree until the rest can be dealt out evenly (Geist and Ng, 1989).
void deal_out(std::vector<Branch> &branches, unsigned n_ranks) {
  const auto is_heavier = [&](unsigned a, unsigned b) { return branches[a].work > branches[b].work; };
  std::vector<unsigned> subtrees = branches.back().children, top{static_cast<unsigned>(branches.size() - 1)};
  while (!subtrees.empty()) {
    std::stable_sort(subtrees.begin(), subtrees.end(), is_heavier);
    std::vector<double> loads(n_ranks, 0);
    for (const unsigned root : subtrees) {
      branches[root].rank = std::min_element(loads.begin(), loads.end()) - loads.begin();
      loads[branches[root].rank] += branches[root].work;
    }
    const std::vector<unsigned> &children = branches[subtrees[0]].children;
    if (children.empty() || subtrees.size() >= std::size_t{most_subtrees_on_rank} * n_ranks ||
        *std::max_element(loads.begin(), loads.end()) * n_ranks <=
            tolerated_imbalance * std::accumulate(loads.begin(), loads.end(), 0.))
      break;
    top.push_back(subtrees[0]);
    subtrees.erase(subtrees.begin());
    subtrees.insert(subtrees.end(), children.begin(), children.end());
  }
  for (std::size_t p = branches.size(); p-- > 0;)
    if (branches[p].parent != invalid && !contains(top, branches[p].parent))
      branches[p].rank = branches[branches[p].parent].rank;
  std::sort(top.begin(), top.end());
  for (const unsigned p : top) {
    Branch &branch = branches[p];
    if (!branch.children.empty())
      branch.rank = branches[*std::min_element(branch.children.begin(), branch.children.end(), is_heavier)].rank;
    for (const unsigned c : branch.children)
      branch.stage = std::max(branch.stage, branches[c].stage + (branches[c].rank != branch.rank ? 1 : 0));
  }
}

/// A subtree stays together, so that few matrices wait for their parents at one time.
std::vector<unsigned> in_sequence(const std::vector<Branch> &branches) {
  std::vector<unsigned> sequence, pending{static_cast<unsigned>(branches.size() - 1)};
  while (!pending.empty()) {
    const Branch &branch = branches[sequence.emplace_back(pending.back())];
    pending.pop_back();
    pending.insert(pending.end(), branch.children.begin(), branch.children.end());
  }
  std::reverse(sequence.begin(), sequence.end());
  std::stable_sort(sequence.begin(), sequence.end(),
                   [&](unsigned a, unsigned b) { return branches[a].stage < branches[b].stage; });
  return sequence;
}

} // namespace

EliminationTree::EliminationTree(const Pattern &graph, const std::vector<bool> &kept, unsigned block_size,
                                 unsigned n_ranks)
    : place(graph.size()) {
  std::vector<Branch> branches = grow_branches(graph, kept, block_size);
  deal_out(branches, n_ranks);
  const std::vector<unsigned> sequence = in_sequence(branches);
  std::vector<unsigned> number(branches.size()), seen(graph.size(), invalid);
  unsigned next = 0;
  for (const unsigned p : sequence) {
    const Branch &branch = branches[p];
    number[p] = supernodes.size();
    supernodes.push_back({next, static_cast<unsigned>(branch.nodes.size()), {}, invalid, branch.rank, branch.stage});
    for (const unsigned node : branch.nodes)
      place[node] = next++;
  }
  std::vector<std::vector<unsigned>> borders(branches.size());
  for (const unsigned p : sequence) {
    Supernode &supernode = supernodes[number[p]];
    borders[p] = reach(graph, place, branches[p], borders, supernode.first + supernode.n_own, seen);
    std::sort(borders[p].begin(), borders[p].end());
    supernode.border = borders[p];
    if (branches[p].parent != invalid)
      supernode.parent = number[branches[p].parent];
  }
}

void transfer(Archive &archive, Supernode &supernode) {
  archive(supernode.first, supernode.n_own, supernode.border, supernode.parent, supernode.rank, supernode.stage);
}

void transfer(Archive &archive, EliminationTree &tree) { archive(tree.place, tree.supernodes); }

} // namespace fissura
