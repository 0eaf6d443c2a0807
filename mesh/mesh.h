#pragma once

#include "base/box_tree.h"
#include "base/communicator.h"
#include "mesh/body.h"
#include "mesh/polytope.h"

namespace fissura {

/// How far to refine the body's cells.
struct Refinement {
  unsigned global = 0;
  /// A reason to halve a cell again, which has been halved `level` times beyond the global refinement.
  using Criterion = std::function<bool(const CellMap &cell, unsigned level)>;
  std::vector<Criterion> criteria;
  /// The relative cost of a cell, which balances the ranks.
  std::function<unsigned(const CellMap &cell)> cost;
  /// Is told first which of the body's cells this rank will refine. All ranks call it together.
  std::function<void(const std::vector<unsigned> &roots)> prepare;

  bool wanted(const CellMap &cell, unsigned level) const {
    return std::any_of(criteria.begin(), criteria.end(), [&](const Criterion &holds) { return holds(cell, level); });
  }
};

/// One rank's share of the refined mesh, with its nodes numbered. Hanging nodes are replaced by their masters.
class Mesh {
public:
  /// Hypercubes are refined and distributed by p4est; simplices are bisected, in parallel too.
  Mesh(const Body &body, unsigned degree, const Refinement &refinement, const Communicator &communicator);

  /// What a cell with curved edges or hanging nodes needs besides its nodes.
  struct Irregular {
    /// The positions of its vertices, or of its quadratic nodes.
    std::vector<Vec> geometry;
    /// Node by node, the weight of each shape function and of each vertex's linear function. Empty if none hangs.
    std::vector<double> weights, hat_weights;
  };
  struct Cell {
    std::vector<unsigned> nodes;
    unsigned label = 0;
    std::array<std::uint16_t, 6> face_label{};
    /// Halvings beyond the global refinement.
    std::uint16_t level = 0;
    std::shared_ptr<const Irregular> irregular;
    /// The body's cell that it lies in.
    unsigned root = 0;

    bool hangs() const { return irregular && !irregular->weights.empty(); }
  };
  /// A point of a cell of this rank.
  struct Place {
    unsigned cell = invalid;
    Vec xi;
  };

  const Body &body;
  const Lagrange &element;
  const unsigned dim;
  const Communicator communicator;

  std::vector<Cell> cells;
  /// The nodes of these cells: first those this rank owns, then the ghosts.
  std::vector<Vec> nodes;
  unsigned n_owned_nodes = 0;
  std::size_t n_global_cells = 0;
  double smallest_cell = 0;

  CellMap map(unsigned cell) const;

  /// Whether the cell's i-th node carries a linear hat function there.
  bool has_hat(const Cell &cell, unsigned i) const;
  /// Whether the shape function of the cell's i-th node is non-zero on `face`.
  bool on_face(const Cell &cell, unsigned i, unsigned face) const;

  /// A number for a face of a cell that the cells beyond it, coarser or finer and on any rank, give it too.
  std::uint64_t face_key(const Cell &cell, unsigned face) const;

  template <typename Record>
  using ByNode = std::map<unsigned, std::vector<Record>>;
  /// Gives every rank that has a node the records of all those ranks for it, joined in rank order. Collective.
  template <typename Record = double>
  ByNode<Record> share(ByNode<Record> records) const;
  bool is_shared(unsigned node) const { return sharers.count(node) != 0; }

  /// The cells of this rank that hold `x`, within `tolerance` of their size.
  std::vector<Place> holders(const Vec &x, double tolerance = 1e-8) const;
  /// Gives each point to one cell, the same on any number of ranks; `cell` is invalid on the other ranks.
  /// `found` tells every rank which points are in the mesh. Collective.
  std::vector<Place> locate(const std::vector<Vec> &points, std::vector<bool> &found) const;

  /// Moves the mid-nodes of the edges that leave a front to their quarter points (Barsoum, 1976).
  void move_to_quarter_points(const std::function<bool(const Vec &)> &on_front);

private:
  friend class MeshBuilder;
  /// Linear cells that are not refined need no triangulation, which would take as long to build as to solve on.
  bool is_refined(const Refinement &refinement) const;
  void take_body_cells(const Refinement &refinement);
  void take_bisected_cells(const Refinement &refinement);
  void number_nodes(const std::vector<std::uint64_t> &names);

  unsigned local_node(std::uint64_t global_number) const;
  void find_sharers(const std::vector<unsigned> &ghost_owners);

  std::vector<std::uint64_t> global_node;
  /// The other ranks that have each shared node.
  std::map<unsigned, std::vector<unsigned>> sharers;
  mutable std::optional<BoxTree> cell_tree;
};

template <typename Record>
Mesh::ByNode<Record> Mesh::share(ByNode<Record> records) const {
  if (communicator.size == 1)
    return records;
  struct NodeRecord {
    std::uint64_t node;
    Record record;
  };
  Communicator::Mail<NodeRecord> mail;
  for (const auto &[node, own] : records)
    if (const auto others = sharers.find(node); others != sharers.end())
      for (const unsigned rank : others->second)
        for (const Record &record : own)
          mail[rank].push_back({global_node[node], record});
  mail = communicator.exchange(std::move(mail));
  mail[communicator.rank].clear();

  ByNode<Record> all;
  for (const auto &[rank, received] : mail) {
    if (rank == communicator.rank)
      for (const auto &[node, own] : records)
        all[node].insert(all[node].end(), own.begin(), own.end());
    for (const auto &[node, record] : received)
      all[local_node(node)].push_back(record);
  }
  return all;
}

} // namespace fissura
