#pragma once

#include "solvers/direct_solver.h"
#include "solvers/multigrid/multigrid.h"
#include "solvers/mumps/factorization.h"

namespace fissura {

struct SolverOptions {
  enum class Method { automatic, direct, iterative };
  Method method = Method::automatic;
  double tolerance = 1e-9;
  Multigrid::Kind multigrid = Multigrid::Kind::own;

  /// Whether a system of this size is factorised whole. `suits_multigrid` says that enough of its unknowns are plain.
  bool factorises(double n_unknowns, unsigned dim, bool is_symmetric, bool suits_multigrid = true) const;
};

/// What the solvers need to know about each owned block of unknowns.
struct BlockRoles {
  enum Role : char {
    plain,
    /// A shape function that may be nearly dependent on others: on a sliver, or beside tip functions.
    delicate,
    tip,
    multiplier
  };
  std::vector<Role> role;
  std::vector<Vec> position;
  /// Only on simplices of degree 2.
  std::optional<std::vector<Multigrid::EdgeEnds>> edge_ends;
};

/// Solves with a matrix from which the fixed unknowns' rows and columns are left out.
///
/// The iterative method is CG, or GMRES if there are multipliers, preconditioned by multigrid on the shape functions
/// and then a factorisation of all but the plain blocks. Starting from that factorisation's solution keeps its rows of
/// the residual at zero, so the symmetric form's first solve can be left out (A-DEF2 of Tang et al., 2009).
class LinearSolver {
public:
  /// Collective. The arguments must outlive the solver. `multiplier_rows` is as for a DirectSolver.
  LinearSolver(const SparseMatrix &matrix, const BlockRoles &roles, const std::vector<bool> &fixed,
               const SolverOptions &options, bool symmetric,
               const std::vector<MultiplierRow> *multiplier_rows = nullptr);

  /// Zero on the fixed unknowns. Throws a ComputationError if the tolerance cannot be met. Collective.
  /// With `polish`, a direct solve is refined to round-off.
  /// Iterations may stop at a relative residual of `enough`.
  Vector solve(const Vector &b, bool polish = true, double enough = 0);

  /// Follows a change of the matrix's values, which stay where they are. An iterative solver can do so only if just
  /// the multipliers' rows have changed. Collective.
  void update(bool only_multipliers = false);

  /// With multigrid, its cycles: one or two to an iteration.
  unsigned n_iterations = 0;
  /// The relative residual that the last solve has reached.
  double last_residual = 0;
  bool is_direct() const { return !multigrid; }

private:
  void factorise(bool everything);
  void find_couplings();
  void add_second_cycle(const double *r, double *z) const;
  void precondition(const double *r, double *z) const;
  double iterate(const Vector &b, double tolerance, Vector &x);
  double refine(const Vector &b, double tolerance, Vector &x);
  Vector shifts() const;

  const SparseMatrix &matrix;
  const BlockRoles &roles;
  const std::vector<bool> &fixed;
  const SolverOptions options;
  const bool symmetric;
  /// One over the root of the diagonal, zero where fixed: residuals are compared in this scaling, which is free of
  /// units.
  Vector scale;
  const std::vector<MultiplierRow> *const multiplier_rows;
  /// The owned blocks that are factorised, and for each the positions in the matrix of its couplings to plain ones.
  std::vector<unsigned> factorised_rows;
  std::vector<std::size_t> coupling_start, couplings;
  /// Whether a solve with the factors is so dear that two multigrid cycles pay between each and the next.
  bool cycles_twice = false;
  mutable Vector left, correction, local;
  std::unique_ptr<DirectSolver> direct;
  std::unique_ptr<Multigrid> multigrid;
};

/// The scaling of residuals that `LinearSolver` uses.
Vector residual_scale(const SparseMatrix &matrix, const BlockRoles &roles, const std::vector<bool> &fixed);
double scaled_norm(const Layout &layout, const Vector &scale, const Vector &v);

} // namespace fissura
