#include "equilibrium/supports/fragments.h"

#include "base/sets.h"
#include "enrichment/integration.h"
#include "equilibrium/supports/supports.h"

namespace fissura {

Fragments label_fragments(const Space &space, const Sparsity &sparsity) {
  const Layout &layout = sparsity.rows;
  const std::size_t size = layout.block_size;
  const Communicator &communicator = layout.communicator;
  const std::size_t n_blocks = layout.global.size();
  // Tip functions may be shared by fragments that they do not hold together, so each goes with its node's first part.
  std::vector<bool> is_tip(n_blocks, false);
  DisjointSets sets(n_blocks);
  for (unsigned node = 0; node < space.mesh.nodes.size(); ++node)
    if (const EnrichedNode *enriched = space.enrichment(node))
      for (unsigned f = space.first_function(node) + enriched->n_parts; f < space.first_function(node + 1); ++f) {
        is_tip[f] = true;
        sets.join(f, space.first_function(node));
      }
  for (unsigned row = 0; row < n_blocks; ++row)
    for (std::size_t k = sparsity.row_start[row]; !is_tip[row] && k < sparsity.row_start[row + 1]; ++k)
      if (const unsigned col = sparsity.column[k]; col < row && !is_tip[col])
        sets.join(row, col);
  std::vector<unsigned> fragment_of = sets.labels();

  const unsigned n_local = n_blocks == 0 ? 0 : *std::max_element(fragment_of.begin(), fragment_of.end()) + 1;
  const std::size_t offset = communicator.offset(n_local);
  Vector numbers(layout.local_size());
  for (std::size_t b = 0; b < n_blocks; ++b)
    numbers[b * size] = static_cast<double>(fragment_of[b] += offset);
  const Vector at_owner = layout.spread(layout.owned_part(numbers));
  std::vector<std::pair<unsigned, unsigned>> links;
  for (std::size_t b = 0; b < n_blocks; ++b)
    if (numbers[b * size] != at_owner[b * size])
      links.emplace_back(fragment_of[b], static_cast<unsigned>(at_owner[b * size]));
  sort_unique(links);
  DisjointSets whole(static_cast<std::size_t>(communicator.sum(n_local)));
  for (const auto &[here, there] : communicator.gather(links))
    whole.join(here, there);
  const std::vector<unsigned> label = whole.labels();
  for (unsigned &fragment : fragment_of)
    fragment = label[fragment];

  return {fragment_of, *std::max_element(label.begin(), label.end()) + 1};
}

unsigned count_fragments(const Space &space) {
  const Layout layout = function_layout(space, 1);
  Cliques cliques;
  for_each_piece(space, [&](const Basis &basis, const Piece &) { cliques.add(basis.functions); });
  return label_fragments(space, Sparsity(layout, cliques)).count;
}

} // namespace fissura
