#pragma once

#include "solvers/matrix/sparse_matrix.h"

namespace fissura {

/// One rank's entries of a matrix, by global row and column.
struct Triplets {
  /// Counted from 0 here, and kept from 1, as in Fortran.
  void add(std::size_t row, std::size_t column, double value) {
    rows.push_back(static_cast<int>(row + 1));
    columns.push_back(static_cast<int>(column + 1));
    values.push_back(value);
  }

  void reserve(std::size_t n) {
    rows.reserve(n);
    columns.reserve(n);
    values.reserve(n);
  }

  std::vector<int> rows, columns;
  Vector values;
};

/// MUMPS's distributed factorisation of the chosen rows and columns of a matrix.
class Factorization {
public:
  /// Collective. `chosen` and `shift`, which is added to the diagonal, are owned vectors.
  Factorization(const SparseMatrix &matrix, const std::vector<bool> &chosen, const Vector &shift, bool symmetric);
  /// Of a symmetric matrix, from its lower triangle. The ranks' `entries` of the vectors, in turn, are its rows.
  Factorization(const Communicator &communicator, std::vector<unsigned> entries, Triplets lower);
  ~Factorization();

  /// Factorises new values of the same matrix, with the same ordering. Collective.
  void update(const SparseMatrix &matrix, const Vector &shift);

  /// Adds the solution for the chosen entries of `b` to those of `x`. Collective.
  void add_solution(const double *b, double *x) const;

  /// In the factors, over all ranks.
  double n_entries() const;

private:
  void count_entries();
  Triplets scaled_entries(const SparseMatrix &matrix, const Vector &shift, bool symmetric);
  void factorise(Triplets &matrix, bool symmetric);

  struct Mumps;
  std::unique_ptr<Mumps> mumps;
  const Communicator communicator;
  std::vector<unsigned> entries;
  /// Each rank's first row, and on rank 0 the order of elimination, unless MUMPS is to find it.
  std::vector<int> starts, places;
  /// By entry, the factor on its row and its column; empty for none.
  Vector scale;
};

/// On rank 0, each unknown's place, counted from 1, in METIS's nested dissection of the blocks; elsewhere nothing.
/// `number` gives the unknowns of `sparsity.columns` their numbers, consecutive in a block, or -1. Collective.
std::vector<int> nested_dissection(const Sparsity &sparsity, const Vector &number);

} // namespace fissura
