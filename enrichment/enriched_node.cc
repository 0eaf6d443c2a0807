#include "enrichment/enriched_node.h"

#include "enrichment/sets.h"

namespace fissura {
namespace {

/// An entry of a survey is its kind, a crack or front, and two signatures.
enum Kind { piece, bond, lip, spoil };

struct Entry {
  Kind kind;
  unsigned subject;
  Sides plus, minus;
};

} // namespace

unsigned EnrichedNode::part(const Sides &sides) const {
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

void EnrichedNode::survey(const CutCell &cell, const std::vector<std::vector<unsigned>> &spoiled_fronts,
                          std::vector<double> &record) const {
  const auto add = [&](Kind kind, unsigned subject, const Sides &plus, const Sides &minus) {
    record.insert(record.end(), {static_cast<double>(kind), static_cast<double>(subject)});
    for (const Sides *sides : {&plus, &minus})
      for (const unsigned crack : cracks)
        record.push_back((*sides)[crack]);
  };
  for (const Piece &material : cell.pieces)
    add(piece, 0, material.sides, material.sides);
  for (const Facet &facet : cell.lips)
    add(lip, facet.crack, facet.plus, facet.minus);
  for (unsigned b = 0; b < cell.bonds.size(); ++b) {
    add(bond, 0, cell.bonds[b].plus, cell.bonds[b].minus);
    for (const unsigned front : spoiled_fronts[b])
      add(spoil, front, cell.bonds[b].plus, cell.bonds[b].minus);
  }
}

void EnrichedNode::classify(const std::vector<double> &record, const CrackSet &set) {
  const auto n = static_cast<long>(cracks.size());
  std::vector<Entry> entries;
  for (auto item = record.begin(); item != record.end(); item += 2 + 2 * n) {
    entries.push_back({static_cast<Kind>(item[0]), static_cast<unsigned>(item[1]), Sides(item + 2, item + 2 + n),
                       Sides(item + 2 + n, item + 2 + 2 * n)});
    if (entries.back().kind == piece)
      signatures.push_back(entries.back().plus);
  }
  sort_unique(signatures);
  const auto index = [&](const Sides &sides) {
    return static_cast<unsigned>(std::find(signatures.begin(), signatures.end(), sides) - signatures.begin());
  };
  // The connected sets of signatures, if the lips of `healed` held together too.
  const auto connect = [&](unsigned healed) {
    DisjointSets sets(signatures.size());
    for (const Entry &entry : entries)
      if ((entry.kind == bond || (entry.kind == lip && entry.subject == healed)) && contains(signatures, entry.minus))
        sets.join(index(entry.plus), index(entry.minus));
    return sets.labels();
  };
  part_of = connect(invalid);
  n_functions = n_parts = *std::max_element(part_of.begin(), part_of.end()) + 1;

  for (const unsigned front : fronts) {
    const unsigned crack = set.fronts[front].crack;
    const std::vector<unsigned> group_of = connect(crack);
    for (unsigned group = 0; contains(group_of, group); ++group) {
      if (std::any_of(entries.begin(), entries.end(), [&](const Entry &entry) {
            return entry.kind == spoil && entry.subject == front && group_of[index(entry.plus)] == group;
          }))
        continue;
      Tip &tip = tips.emplace_back(Tip{front, std::vector<bool>(n_parts, false), n_functions});
      for (unsigned s = 0; s < signatures.size(); ++s)
        if (group_of[s] == group)
          tip.on_part[part_of[s]] = true;
      n_functions += set.cracks[crack].tip_functions.size();
    }
  }
}

} // namespace fissura
