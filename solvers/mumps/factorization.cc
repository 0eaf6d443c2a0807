#include "solvers/mumps/factorization.h"

#include "base/sets.h"

#include <dmumps_c.h>
#include <fmt/format.h>

namespace fissura {

/// MUMPS cannot take a distributed right-hand side with an MPICH before version 4.
#if defined(MPICH_NUMVERSION) && MPICH_NUMVERSION < 40000000
constexpr bool distributes_right_side = false;
#else
constexpr bool distributes_right_side = true;
#endif

/// Called directly: Amesos factorises every matrix as an unsymmetric one, at twice the cost.
struct Factorization::Mumps : DMUMPS_STRUC_C {
  enum Job { initialise = -1, finish = -2, analyse = 1, factorise = 2, solve = 3 };

  Mumps(MPI_Comm communicator, bool symmetric) : DMUMPS_STRUC_C() {
    comm_fortran = MPI_Comm_c2f(communicator);
    par = 1;
    sym = symmetric ? 1 : 0;
    run(initialise);
    control(1) = control(2) = control(3) = control(4) = 0; // no printing
    control(13) = 1;                                       // no ScaLAPACK, whose Cholesky stops at round-off pivots
    control(20) = distributes_right_side ? 10 : 0;
    control(21) = 1;             // the solution is distributed
    control(6) = control(8) = 0; // no permutation or scaling that depends on the values
  }
  Mumps(const Mumps &) = delete;
  Mumps &operator=(const Mumps &) = delete;
  ~Mumps() { run(finish); }

  /// ICNTL, numbered as in the manual of MUMPS.
  int &control(int number) { return icntl[number - 1]; }
  int run(Job task) {
    job = task;
    dmumps_c(this);
    return infog[0];
  }

  /// Every rank has the same status.
  [[noreturn]] void fail(int status) const {
    if (contains(std::array{-5, -7, -13, -19}, status)) // INFOG(17) is the estimate over all ranks
      throw OutOfMemory(fmt::format("in the direct solver, which needs {} MB for its {} unknowns",
                                    infog[16] > 0 ? "about " + std::to_string(infog[16]) : "more", n));
    throw ComputationError(
        fmt::format("the direct solver MUMPS failed with error {}. Use more ranks, or the iterative solver.", status));
  }

  void reserve_workspace(int slack_percent) {
    const double wanted = (1 + slack_percent / 100.) * info[7] + 1e5; // INFO(8) is negative if it counts millions
    if (info[7] < 0 || wanted > 2e9) {
      workspace.reset();
      lwk_user = 0;
    } else if (wanted > lwk_user) {
      lwk_user = static_cast<int>(wanted) + 1;
      workspace.reset(new double[lwk_user]);
    }
    wk_user = workspace.get();
  }

  /// Ours rather than MUMPS's own, for the huge pages. Left uninitialised, what is not used takes no memory.
  std::unique_ptr<double[]> workspace; // NOLINT(modernize-avoid-c-arrays)
};

Factorization::~Factorization() = default;

Factorization::Factorization(const SparseMatrix &matrix, const std::vector<bool> &chosen, const Vector &shift,
                             bool symmetric)
    : communicator(matrix.layout.communicator) {
  for (unsigned i = 0; i < chosen.size(); ++i)
    if (chosen[i])
      entries.push_back(i);
  count_entries();
  if (starts.back() == 0)
    return;
  Triplets triplets = scaled_entries(matrix, shift, symmetric);
  factorise(triplets, symmetric);
}

void Factorization::update(const SparseMatrix &matrix, const Vector &shift) {
  if (!mumps)
    return;
  Triplets triplets = scaled_entries(matrix, shift, mumps->sym != 0);
  factorise(triplets, mumps->sym != 0);
}

// Pivoting needs entries of one size. MUMPS's own iterative scaling takes as long as a small factorisation.
Triplets Factorization::scaled_entries(const SparseMatrix &matrix, const Vector &shift, bool symmetric) {
  const Sparsity &sparsity = matrix.sparsity;
  const std::size_t size = matrix.block_size;
  Vector number(shift.size(), -1), factor(shift.size(), 0);
  scale.clear();
  for (const unsigned i : entries) {
    const unsigned row = matrix.layout.owned[i / size];
    double largest = std::abs(matrix.block(sparsity.find(row, row))[i % size * (size + 1)]);
    for (std::size_t k = sparsity.row_start[row] * size * size;
         shift[i] == 0 && k < sparsity.row_start[row + 1] * size * size; ++k)
      largest = std::max(largest, std::abs(matrix.values[k]));
    number[i] = static_cast<double>(starts[communicator.rank] + scale.size());
    scale.push_back(factor[i] = largest > 0 ? 1 / std::sqrt(largest) : 1);
  }
  const Vector column_number = sparsity.columns->spread(number), column_factor = sparsity.columns->spread(factor);
  if (!mumps && size == 3 && starts.back() > 3000) // nested dissection pays only on large 3D matrices
    places = nested_dissection(sparsity, column_number);
  Triplets triplets;
  std::size_t n_blocks = 0;
  for (const unsigned i : entries)
    n_blocks +=
        sparsity.row_start[matrix.layout.owned[i / size] + 1] - sparsity.row_start[matrix.layout.owned[i / size]];
  triplets.reserve(n_blocks * size * 11 / (symmetric ? 20 : 11));
  for (const unsigned i : entries) {
    const unsigned row = matrix.layout.owned[i / size];
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k)
      for (std::size_t b = 0, column = sparsity.column[k] * size; b < size; ++b, ++column)
        if (const double j = column_number[column]; j >= 0 && (!symmetric || j <= number[i]))
          triplets.add(static_cast<std::size_t>(number[i]), static_cast<std::size_t>(j),
                       factor[i] * column_factor[column] *
                           (matrix.block(k)[i % size * size + b] + (j == number[i] ? shift[i] : 0)));
  }
  return triplets;
}

Factorization::Factorization(const Communicator &communicator, std::vector<unsigned> entries, Triplets lower)
    : communicator(communicator), entries(std::move(entries)) {
  count_entries();
  factorise(lower, true);
}

void Factorization::count_entries() {
  starts.assign(1, 0);
  for (const std::size_t end : communicator.ends(entries.size()))
    if (end < std::numeric_limits<int>::max())
      starts.push_back(static_cast<int>(end));
    else
      throw ComputationError("the direct solver takes at most 2e9 unknowns. Use the iterative solver.");
}

void Factorization::factorise(Triplets &matrix, bool symmetric) {
  const bool is_analysed = mumps != nullptr;
  if (!is_analysed)
    mumps = std::make_unique<Mumps>(communicator.handle, symmetric);
  mumps->n = starts.back();
  mumps->nnz = mumps->nnz_loc = static_cast<MUMPS_INT8>(matrix.values.size());
  mumps->irn = mumps->irn_loc = matrix.rows.data();
  mumps->jcn = mumps->jcn_loc = matrix.columns.data();
  mumps->a = mumps->a_loc = matrix.values.data();
  mumps->control(18) = communicator.size > 1 ? 3 : 0; // whether the entries are distributed
  mumps->control(7) = places.empty() ? 2 : 1;         // minimum fill, or the given order
  mumps->perm_in = places.data();
  mumps->cntl[0] = symmetric ? 0 : 1e-4; // the pivoting threshold
  const std::array lacks_workspace{-8, -9, -11, -14, -15, -17, -20};
  int status = is_analysed ? 0 : mumps->run(Mumps::analyse);
  for (int slack = 30; status >= 0 || (contains(lacks_workspace, status) && slack < 2000); slack *= 3) {
    mumps->control(14) = slack;
    mumps->reserve_workspace(slack);
    status = mumps->run(Mumps::factorise);
    if (status >= 0)
      break;
  }
  if (status == -10 || status == -6)
    throw ComputationError("the stiffness matrix is singular. Check that the supports hold every part of the body.");
  if (status < 0)
    mumps->fail(status);
  mumps->lsol_loc = std::max(mumps->info[22], 1); // INFO(23): how much of the solution is on this rank
}

double Factorization::n_entries() const {
  const int count = mumps ? mumps->infog[28] : 0; // INFOG(29) is negative if it counts millions
  return count >= 0 ? count : -1e6 * count;
}

void Factorization::add_solution(const double *b, double *x) const {
  if (!mumps)
    return;
  const int first = starts[communicator.rank] + 1, count = static_cast<int>(entries.size());
  Vector part(count + 1), solution(mumps->lsol_loc);
  std::vector<int> rows(count + 1), solved_rows(mumps->lsol_loc, 0);
  std::iota(rows.begin(), rows.end(), first);
  const auto factor = [&](int k) { return scale.empty() ? 1 : scale[k]; };
  for (int k = 0; k < count; ++k)
    part[k] = b[entries[k]] * factor(k);
  Vector whole = distributes_right_side ? Vector() : communicator.gather(Vector(part.begin(), part.end() - 1));
  mumps->rhs = whole.data();
  mumps->lrhs = static_cast<int>(whole.size());
  mumps->nrhs = 1;
  mumps->nloc_rhs = mumps->lrhs_loc = count;
  mumps->rhs_loc = part.data();
  mumps->irhs_loc = rows.data();
  mumps->sol_loc = solution.data();
  mumps->isol_loc = solved_rows.data();
  if (const int status = mumps->run(Mumps::solve); status < 0)
    mumps->fail(status);

  const auto add_row = [&](int row, double value) { x[entries[row - first]] += value * factor(row - first); };
  struct SolvedRow {
    int row;
    double value;
  };
  Communicator::Mail<SolvedRow> foreign;
  for (int k = 0; k < mumps->info[22]; ++k)
    if (const int row = solved_rows[k]; row >= first && row < first + count)
      add_row(row, solution[k]);
    else
      foreign[std::lower_bound(starts.begin(), starts.end(), row) - starts.begin() - 1].push_back({row, solution[k]});
  for (const auto &[rank, received] : communicator.exchange(std::move(foreign)))
    for (const auto &[row, value] : received)
      add_row(row, value);
}

} // namespace fissura
