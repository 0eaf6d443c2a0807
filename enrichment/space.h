#pragma once

#include "enrichment/enriched_node.h"

namespace fissura {

/// The enriched finite element space on one rank: scalar functions, each of which carries one unknown per direction.
class Space {
public:
  /// Collective. Throws an InputError for a crack that misses the mesh.
  Space(const Mesh &mesh, const CrackSet &cracks, bool axisymmetric);

  const Mesh &mesh;
  const CrackSet &cracks;
  const bool axisymmetric;
  /// Points nearer than this to a crack lie on it. It is the same in all cells, so that neighbours agree.
  const double tolerance;

  const CutCell &cut(unsigned cell) const { return *cut_cells[cell]; }
  /// The piece of `cell` that holds `x`; on a crack, the one on its positive side.
  const Piece &piece_at(unsigned cell, const Vec &x) const;

  /// Null for a node with just its shape function.
  const EnrichedNode *enrichment(unsigned node) const { return enriched[node].get(); }

  /// Functions are numbered node by node, so those this rank owns come first.
  unsigned first_function(unsigned node) const { return first[node]; }
  unsigned n_functions() const { return first.back(); }
  unsigned n_owned_functions() const { return first[mesh.n_owned_nodes]; }
  std::vector<int> global_function;
  std::size_t n_global_functions = 0;

  /// Along each front, the size of the cells that it passes through, measured across it.
  std::vector<Profile> front_cell_size;

  /// The fronts that pass through the cell or touch it.
  std::vector<unsigned> touching_fronts(unsigned cell) const;
  /// The fronts whose tip functions would jump across this bond, because it lies behind them.
  std::vector<unsigned> spoiled_fronts(const Facet &bond, double cell_size) const;

  std::vector<std::string> warnings;

private:
  void cut_all_cells();
  void measure_front_cells();
  void find_enriched_nodes();
  struct CellFact;
  std::vector<CellFact> describe_cell(unsigned cell) const;
  void classify_nodes();
  void number_functions();
  double enrichment_radius(unsigned front, double s) const;
  bool is_within_radius(const CellMap &map, unsigned front) const;

  std::vector<std::shared_ptr<const CutCell>> cut_cells;
  std::vector<std::unique_ptr<EnrichedNode>> enriched;
  std::vector<unsigned> first;
};

} // namespace fissura
