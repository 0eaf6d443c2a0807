#pragma once

#include "solvers/matrix/block_rows.h"
#include "solvers/matrix/layout.h"

namespace fissura {

struct CholeskyFactors;

/// Some rows and columns of a matrix, whose blocks stay where they are.
struct Submatrix : Pattern {
  std::vector<const double *> blocks;
};

/// The equation of a multiplier in a matrix that is symmetric but for such rows. The row is `by_jump` times the
/// transpose of the multiplier's column, with `by_traction` on the diagonal.
struct MultiplierRow {
  Mat by_jump, by_traction;

  bool operator==(const MultiplierRow &other) const {
    return by_jump == other.by_jump && by_traction == other.by_traction;
  }
};

/// A multifrontal Cholesky factorisation on blocks of two, three or six unknowns.
///
/// Multipliers are not eliminated. The body is condensed on them, so a change of their equations costs one small dense
/// factorisation. Every rank holds a whole vector, which suits the moderate sizes that a preconditioner needs.
class Cholesky {
public:
  /// In single precision the factors are only rounded for storage. Solves then read half as much, and are wrong by
  /// about 1e-7 times the root of the condition number.
  enum class Precision { full, single };

  /// Larger systems, and more multipliers, are left to MUMPS, which can share one dense matrix among the ranks.
  static bool suits(const Communicator &communicator, double n_unknowns, double n_multipliers, Precision precision);

  /// `rows` are this rank's. Their columns count the rows of all ranks, in turn. Collective, as are the following.
  Cholesky(const Communicator &communicator, unsigned block_size, Submatrix rows,
           const std::vector<bool> &is_multiplier, Precision precision);
  ~Cholesky();

  /// Reads the blocks as they are now, and returns false if they are not positive definite. By unknown of the rows:
  /// `scale` is one over the root of the diagonal, or 0 to leave it out; and `shift` is added to the diagonal.
  bool factorise(const Vector &scale, const Vector &shift);
  /// Must follow that if there are multipliers; `own` has this rank's. Returns false if the system is singular.
  bool set_multipliers(const std::vector<MultiplierRow> &own);

  /// Replaces a right-hand side on this rank's rows by the solution.
  void solve(Vector &v) const;

  /// In the factors, over all ranks.
  double n_entries() const;

private:
  std::unique_ptr<CholeskyFactors> factors;
};

} // namespace fissura
