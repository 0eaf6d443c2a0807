#include "enrichment/enriched_node.h"

#include "base/sets.h"

namespace fissura {
namespace {

/// Neighbouring cells stand in for a curved crack by planes that do not quite meet, and may so cut off a sliver that
/// hangs on nothing. One under this share of a cell stays with the other material on its side.
constexpr double sliver_share = 0.05;

/// The pieces of a support, and those beyond a facet on a cell's face, which have no volume in that cell.
class SupportGraph {
public:
  struct Member {
    std::array<unsigned, 2> cell;
    std::uint64_t bits;
    double share = 0;
    bool has_lip = false;
  };

  explicit SupportGraph(const std::vector<SupportFact> &facts) {
    for (const SupportFact &fact : facts) {
      const unsigned plus = index(fact.cell, fact.plus), minus = index(fact.cell, fact.minus);
      members[plus].share += fact.share;
      if (fact.kind == SupportFact::face)
        on_face[fact.key].push_back(plus);
      if (fact.kind == SupportFact::bond)
        links.push_back({plus, minus});
      if (fact.kind == SupportFact::lip) {
        members[plus].has_lip = members[minus].has_lip = true;
        lips[fact.subject].push_back({plus, minus});
      }
    }
    for (const auto &face : on_face)
      for (const unsigned a : face.second)
        for (const unsigned b : face.second)
          if (a < b && members[a].bits == members[b].bits)
            links.push_back({a, b});
    attach_strays();
  }

  /// The connected set of each member, if the lips of `healed` held together too.
  std::vector<unsigned> components(unsigned healed = invalid) const {
    DisjointSets sets(members.size());
    for (const auto &[a, b] : links)
      sets.join(a, b);
    if (const auto parted = lips.find(healed); parted != lips.end())
      for (const auto &[a, b] : parted->second)
        sets.join(a, b);
    return sets.labels();
  }

  unsigned index(const std::array<unsigned, 2> &cell, std::uint64_t bits) {
    const auto [entry, is_new] = numbers.emplace(std::pair(cell, bits), members.size());
    if (is_new)
      members.push_back({cell, bits});
    return entry->second;
  }

  std::vector<Member> members;

private:
  /// Only lips part the material: what touches none goes with a neighbour, whatever its sides.
  void attach_strays() {
    const std::vector<unsigned> component = components();
    std::vector<double> volume(members.size(), 0);
    std::vector<bool> has_lip(members.size(), false), is_attached = has_lip;
    for (unsigned m = 0; m < members.size(); ++m) {
      volume[component[m]] += members[m].share;
      has_lip[component[m]] = has_lip[component[m]] || members[m].has_lip;
    }
    const auto attach = [&](unsigned stray, unsigned host) {
      links.push_back({stray, host});
      is_attached[component[stray]] = true;
    };
    const auto is_sliver = [&](unsigned m) { return volume[component[m]] < sliver_share; };
    for (const auto &face : on_face)
      for (const unsigned a : face.second)
        for (const unsigned b : face.second)
          if (!has_lip[component[a]] && !is_attached[component[a]] && !is_sliver(a) && has_lip[component[b]] &&
              members[b].share > sliver_share)
            attach(a, b);
    for (unsigned m = 0; m < members.size(); ++m) {
      if (is_attached[component[m]] || (has_lip[component[m]] && !is_sliver(m)))
        continue;
      // Behind the root of a notch, material on the same side of the prolongation belongs to the other lip.
      const auto is_other_lip = [&](unsigned host) {
        for (unsigned k = 0; k < members.size(); ++k)
          if (component[k] == component[host] && members[k].has_lip && members[k].bits == members[m].bits)
            return false;
        return has_lip[component[m]] && has_lip[component[host]];
      };
      unsigned host = m;
      for (unsigned other = 0; other < members.size(); ++other)
        if (members[other].bits == members[m].bits && !is_other_lip(other) &&
            std::pair(volume[component[other]], component[other]) > std::pair(volume[component[host]], component[host]))
          host = other;
      if (host != m)
        attach(m, host);
    }
  }

  std::map<std::pair<std::array<unsigned, 2>, std::uint64_t>, unsigned> numbers;
  std::map<std::uint64_t, std::vector<unsigned>> on_face;
  std::vector<std::array<unsigned, 2>> links;
  std::map<unsigned, std::vector<std::array<unsigned, 2>>> lips;
};

Sides to_sides(std::uint64_t bits, std::size_t n) {
  Sides sides(n);
  for (std::size_t i = 0; i < n; ++i)
    sides[i] = ((bits >> i) & 1U) != 0 ? 1 : -1;
  return sides;
}

} // namespace

std::uint64_t EnrichedNode::bits(const Sides &sides) const {
  std::uint64_t all = 0;
  for (std::size_t i = 0; i < cracks.size(); ++i)
    all |= std::uint64_t{sides[cracks[i]] > 0} << i;
  return all;
}

unsigned EnrichedNode::part(const Sides &sides, unsigned cell) const {
  if (!other_parts.empty())
    if (const auto other = other_parts.find({cell, bits(sides)}); other != other_parts.end())
      return other->second;
  for (unsigned s = 0; s < signatures.size(); ++s)
    if (std::equal(cracks.begin(), cracks.end(), signatures[s].begin(),
                   [&](unsigned crack, int side) { return sides[crack] == side; }))
      return part_of[s];
  return invalid;
}

int EnrichedNode::side(unsigned part, unsigned crack) const {
  const auto position = std::find(cracks.begin(), cracks.end(), crack);
  int common = 0;
  for (unsigned s = 0; position != cracks.end() && s < signatures.size(); ++s)
    if (part_of[s] == part) {
      if (common == -signatures[s][position - cracks.begin()])
        return 0;
      common = signatures[s][position - cracks.begin()];
    }
  return common;
}

void EnrichedNode::classify(const std::vector<SupportFact> &facts, const CrackSet &set, unsigned rank) {
  SupportGraph graph(facts);
  const std::vector<SupportGraph::Member> &members = graph.members;
  const std::vector<unsigned> component = graph.components();

  // Parts are numbered in the order of their sides, which does not depend on the ranks.
  std::vector<std::pair<Sides, unsigned>> occurring;
  for (unsigned m = 0; m < members.size(); ++m)
    if (members[m].share > 0)
      occurring.emplace_back(to_sides(members[m].bits, cracks.size()), component[m]);
  sort_unique(occurring);
  std::vector<unsigned> numbered;
  for (const auto &[sides, label] : occurring) {
    signatures.push_back(sides);
    part_of.push_back(find_or_append(numbered, label));
  }
  n_functions = n_parts = numbered.size();
  const auto part_of_member = [&](unsigned m) {
    return static_cast<unsigned>(std::find(numbered.begin(), numbered.end(), component[m]) - numbered.begin());
  };
  for (unsigned m = 0; m < members.size(); ++m) {
    const auto first = std::find(signatures.begin(), signatures.end(), to_sides(members[m].bits, cracks.size()));
    if (members[m].cell[0] == rank && first != signatures.end() && part_of_member(m) < n_parts &&
        part_of_member(m) != part_of[first - signatures.begin()])
      other_parts[{members[m].cell[1], members[m].bits}] = part_of_member(m);
  }

  for (const unsigned front : fronts) {
    const unsigned crack = set.fronts[front].crack;
    const std::vector<unsigned> group_of = graph.components(crack);
    std::vector<unsigned> spoiled, groups, group_of_part(n_parts);
    for (const SupportFact &fact : facts)
      if (fact.kind == SupportFact::spoil && fact.subject == front)
        spoiled.push_back(group_of[graph.index(fact.cell, fact.plus)]);
    for (unsigned m = 0; m < members.size(); ++m)
      if (members[m].share > 0)
        group_of_part[part_of_member(m)] = group_of[m];
    for (const unsigned group : group_of_part)
      if (!contains(spoiled, group))
        find_or_append(groups, group);
    for (const unsigned group : groups) {
      Tip &tip = tips.emplace_back(Tip{front, {}, n_functions});
      for (const unsigned own : group_of_part)
        tip.on_part.push_back(own == group);
      n_functions += set.cracks[crack].n_tip_functions();
    }
  }
}

} // namespace fissura
