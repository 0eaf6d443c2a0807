#pragma once

#include "solvers/cholesky/cholesky.h"
#include "solvers/matrix/sparse_matrix.h"

namespace fissura {

class Condensation;
class Factorization;

/// The factors of some rows and columns of a matrix that may change, by whichever method suits it: `Cholesky` in 3D
/// and for elastic contact, `Condensation` for a 2D matrix that keeps changing, and MUMPS for all else.
class DirectSolver {
public:
  struct Problem {
    const SparseMatrix &matrix;
    /// By owned block.
    std::vector<bool> is_chosen, is_multiplier;
    bool is_symmetric;
    /// Null unless the matrix is symmetric but for these rows, which are those of the owned multipliers.
    const std::vector<MultiplierRow> *multiplier_rows;
    /// Whether the factors only serve a preconditioner; else all blocks are chosen.
    bool is_approximate;
  };

  /// The owned vector `scale` brings rows to one size, and is 0 for those that are left out. `shift` is added to the
  /// diagonal. Collective, as are the following.
  DirectSolver(Problem problem, const Vector &scale, const Vector &shift);
  ~DirectSolver();

  /// Follows a change of the matrix's values, or of just its multipliers' rows.
  void update(const Vector &scale, const Vector &shift, bool only_multipliers);
  /// Goes over to MUMPS, which pivots wherever it must. Returns false if that was in use already.
  bool use_pivoting(const Vector &scale, const Vector &shift);

  /// Adds the solution for the chosen entries of `b` to those of `x`.
  void add_solution(const double *b, double *x) const;
  /// What one solution reads, over all ranks.
  double n_bytes() const;
  /// Whether it keeps the `scale` that it has.
  bool is_condensed() const { return condensation != nullptr; }

private:
  void plan_cholesky();
  bool factorise_cholesky(const Vector &scale, const Vector &shift, bool only_multipliers);

  const Problem problem;
  /// One of the three is in use.
  std::unique_ptr<Cholesky> cholesky;
  std::unique_ptr<Condensation> condensation;
  std::unique_ptr<Factorization> factorization;
  bool may_condense = false;
  unsigned n_updates = 0;
  /// The chosen unknowns, and room for their values.
  std::vector<unsigned> entries;
  mutable Vector part;
};

} // namespace fissura
