#pragma once

#include "solvers/matrix/layout.h"

namespace fissura {

/// Lists of local blocks that are all coupled with each other, such as the functions of a cell.
struct Cliques {
  std::vector<unsigned> members;
  std::vector<std::size_t> starts{0};

  void add(const std::vector<unsigned> &clique) {
    members.insert(members.end(), clique.begin(), clique.end());
    starts.push_back(members.size());
  }
  std::size_t size() const { return starts.size() - 1; }
};

/// The places of the non-zero blocks of a matrix, row by row, for all local rows.
struct Sparsity {
  /// Collective. `pairs` are further couplings, both ways. Every diagonal block is present.
  Sparsity(const Layout &rows, const Cliques &cliques, const std::vector<std::array<unsigned, 2>> &pairs = {});

  const Layout &rows;
  /// The local blocks, then those that only other ranks' cells couple to the owned rows.
  std::unique_ptr<Layout> columns;
  std::vector<std::size_t> row_start;
  std::vector<unsigned> column;

  std::size_t find(unsigned row, unsigned col) const {
    return std::lower_bound(column.data() + row_start[row], column.data() + row_start[row + 1], col) - column.data();
  }

  /// By rank: the blocks of ghost rows that go to it, and the blocks that its ghost rows add to.
  std::map<unsigned, std::vector<std::size_t>> sent, received;
};

/// A distributed matrix of small dense blocks, each stored row by row.
class SparseMatrix {
public:
  explicit SparseMatrix(const Sparsity &sparsity);

  const Sparsity &sparsity;
  const Layout &layout;
  const unsigned block_size;
  Vector values;

  double *block(std::size_t position) { return &values[position * block_size * block_size]; }
  const double *block(std::size_t position) const { return &values[position * block_size * block_size]; }
  double *block(unsigned row, unsigned col) { return block(sparsity.find(row, col)); }

  /// Adds a dense square matrix, whose unknowns are ordered block by block.
  void add(const std::vector<unsigned> &blocks, const Vector &dense);
  /// Moves what was added to ghost rows to their owners. Collective.
  void compress();

  /// On owned vectors. Collective.
  void multiply(const double *x, double *y) const;
  Vector operator*(const Vector &x) const;
  Vector diagonal() const;

private:
  mutable Vector spread_x;
};

} // namespace fissura
