#include "simulator/algebra/factorization.h"

#include "enrichment/errors.h"

#include <dmumps_c.h>
#include <fmt/format.h>

#include <numeric>

namespace fissura {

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
    control(6) = control(8) = 0;                           // no permutation or scaling that depends on the values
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

  Vector whole;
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
  factorise(triplets, symmetric, matrix.block_size == 3);
}

void Factorization::update(const SparseMatrix &matrix, const Vector &shift) {
  if (!mumps)
    return;
  Triplets triplets = scaled_entries(matrix, shift, mumps->sym != 0);
  factorise(triplets, mumps->sym != 0, matrix.block_size == 3);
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
  Triplets triplets;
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
  factorise(lower, true, false);
}

void Factorization::count_entries() {
  for (const double count : communicator.gather({static_cast<double>(entries.size())}))
    counts.push_back(static_cast<int>(count));
  starts.assign(communicator.size + 1, 0);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
}

void Factorization::factorise(Triplets &matrix, bool symmetric, bool solid) {
  const bool is_analysed = mumps != nullptr;
  if (!is_analysed)
    mumps = std::make_unique<Mumps>(communicator.handle, symmetric);
  mumps->n = starts.back();
  mumps->nnz = mumps->nnz_loc = static_cast<MUMPS_INT8>(matrix.values.size());
  mumps->irn = mumps->irn_loc = matrix.rows.data();
  mumps->jcn = mumps->jcn_loc = matrix.columns.data();
  mumps->a = mumps->a_loc = matrix.values.data();
  mumps->control(18) = communicator.size > 1 ? 3 : 0;    // whether the entries are distributed
  mumps->control(7) = solid && mumps->n > 10000 ? 7 : 2; // nested dissection pays only on large 3D matrices
  mumps->cntl[0] = symmetric ? 0 : 1e-4;                 // the pivoting threshold
  int status = is_analysed ? 0 : mumps->run(Mumps::analyse);
  for (int slack = 30; status >= 0 || ((status == -8 || status == -9) && slack < 2000); slack *= 3) {
    mumps->control(14) = slack;
    status = mumps->run(Mumps::factorise);
    if (status >= 0)
      break;
  }
  if (status == -10 || status == -6)
    throw ComputationError("the stiffness matrix is singular. Check that the supports hold every part of the body.");
  if (status < 0)
    throw ComputationError(fmt::format("the direct solver MUMPS failed with error {}, most likely for lack of memory. "
                                       "Use more ranks, or the iterative solver.",
                                       status));
  mumps->whole.resize(communicator.rank == 0 ? mumps->n : 0);
}

void Factorization::add_solution(const double *b, double *x) const {
  if (!mumps)
    return;
  Vector part(entries.size());
  for (unsigned k = 0; k < entries.size(); ++k)
    part[k] = b[entries[k]] * (scale.empty() ? 1 : scale[k]);
  const int count = counts[communicator.rank];
  MPI_Gatherv(part.data(), count, MPI_DOUBLE, mumps->whole.data(), counts.data(), starts.data(), MPI_DOUBLE, 0,
              communicator.handle);
  mumps->rhs = mumps->whole.data();
  if (const int status = mumps->run(Mumps::solve); status < 0)
    throw ComputationError(fmt::format("the direct solver MUMPS failed in its solve with error {}.", status));
  MPI_Scatterv(mumps->whole.data(), counts.data(), starts.data(), MPI_DOUBLE, part.data(), count, MPI_DOUBLE, 0,
               communicator.handle);
  for (unsigned k = 0; k < entries.size(); ++k)
    x[entries[k]] += part[k] * (scale.empty() ? 1 : scale[k]);
}

} // namespace fissura
