#include "simulator/algebra/multigrid.h"

#include "enrichment/box_tree.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

namespace fissura {

struct Multigrid::Hierarchy {
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  Vector rigid_motions;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle;
  std::unique_ptr<Epetra_Vector> b, x;
};

namespace {

std::unique_ptr<Epetra_CrsMatrix> extract(const SparseMatrix &matrix, const std::vector<unsigned> &entries, const std::vector<bool> &fixed) {
  const Sparsity &sparsity = matrix.sparsity;
  const std::size_t size = matrix.block_size, offset = matrix.layout.communicator.offset(entries.size());
  const int n = static_cast<int>(entries.size());
  Vector number(fixed.size(), -1);
  for (int k = 0; k < n; ++k)
    number[entries[k]] = static_cast<double>(offset + k);
  number = sparsity.columns->spread(number);
  const Vector is_fixed = sparsity.columns->spread(Vector(fixed.begin(), fixed.end()));

  // Epetra wants the owned columns first, then the others grouped by owner.
  std::vector<int> columns, local(number.size(), -1);
  std::vector<std::pair<double, unsigned>> ghosts;
  for (unsigned j = 0; j < number.size(); ++j)
    if (number[j] >= 0 && sparsity.columns->owned_index[j / size] == invalid)
      ghosts.emplace_back(number[j], j);
    else if (number[j] >= 0) {
      local[j] = static_cast<int>(columns.size());
      columns.push_back(static_cast<int>(number[j]));
    }
  std::sort(ghosts.begin(), ghosts.end());
  for (const auto &[id, j] : ghosts) {
    local[j] = static_cast<int>(columns.size());
    columns.push_back(static_cast<int>(id));
  }

  const Epetra_MpiComm comm(matrix.layout.communicator.handle);
  std::vector<int> lengths, indices;
  for (const unsigned i : entries) {
    const unsigned row = matrix.layout.owned[i / size];
    lengths.push_back(static_cast<int>((sparsity.row_start[row + 1] - sparsity.row_start[row]) * size));
  }
  lengths.push_back(0);
  const Epetra_Map rows(-1, n, 0, comm);
  auto result = std::make_unique<Epetra_CrsMatrix>(Copy, rows, Epetra_Map(-1, static_cast<int>(columns.size()), columns.data(), 0, comm),
                                                   lengths.data(), true);
  Vector values;
  for (int r = 0; r < n; ++r) {
    const unsigned i = entries[r], row = matrix.layout.owned[i / size];
    indices.clear();
    values.clear();
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k)
      for (std::size_t b = 0; b < size; ++b)
        if (const std::size_t j = sparsity.column[k] * size + b; local[j] == r || (local[j] >= 0 && !fixed[i] && is_fixed[j] == 0)) {
          indices.push_back(local[j]);
          values.push_back(matrix.block(k)[i % size * size + b]);
        }
    result->InsertMyValues(r, static_cast<int>(values.size()), values.data(), indices.data());
  }
  result->FillComplete();
  return result;
}

} // namespace

Multigrid::~Multigrid() = default;

Multigrid::Multigrid(const SparseMatrix &matrix, const std::vector<bool> &chosen, const std::vector<Vec> &positions, const std::vector<bool> &fixed)
    : hierarchy(std::make_unique<Hierarchy>()) {
  const unsigned dim = matrix.block_size, n_motions = dim == 2 ? 3 : 6;
  for (unsigned i = 0; i < fixed.size(); ++i)
    if (chosen[i / dim])
      entries.push_back(i);
  hierarchy->matrix = extract(matrix, entries, fixed);

  Vector bounds(6, -infinity);
  for (const unsigned i : entries) {
    bounds[i % dim] = std::max(bounds[i % dim], positions[i / dim][i % dim]);
    bounds[3 + i % dim] = std::max(bounds[3 + i % dim], -positions[i / dim][i % dim]);
  }
  matrix.layout.communicator.max(bounds);
  const Box box{-vec(bounds[3], bounds[4], dim == 3 ? bounds[5] : 0), vec(bounds[0], bounds[1], dim == 3 ? bounds[2] : 0)};
  for (unsigned m = 0; m < n_motions; ++m)
    for (const unsigned i : entries) {
      const Vec arm = (positions[i / dim] - box.centre()) / box.diagonal();
      hierarchy->rigid_motions.push_back((m < dim ? axis(m) : cross(axis(2 + dim - m), arm))[i % dim]);
    }
  hierarchy->rigid_motions.push_back(0); // never a null pointer

  Teuchos::ParameterList options;
  ML_Epetra::SetDefaults("SA", options);
  options.set("ML output", 0);
  options.set("PDE equations", static_cast<int>(dim));
  options.set("aggregation: type", "Uncoupled");
  options.set("smoother: type", "Chebyshev");
  options.set("smoother: sweeps", 2);
  options.set("smoother: Chebyshev alpha", 10.);
  options.set("coarse: max size", 1000);
  options.set("null space: type", "pre-computed");
  options.set("null space: dimension", static_cast<int>(n_motions));
  options.set("null space: vectors", hierarchy->rigid_motions.data());
  hierarchy->cycle = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*hierarchy->matrix, options);
  hierarchy->b = std::make_unique<Epetra_Vector>(hierarchy->matrix->RowMap());
  hierarchy->x = std::make_unique<Epetra_Vector>(hierarchy->matrix->RowMap());
}

void Multigrid::add_solution(const double *b, double *x) const {
  for (int k = 0; k < static_cast<int>(entries.size()); ++k)
    (*hierarchy->b)[k] = b[entries[k]];
  hierarchy->cycle->ApplyInverse(*hierarchy->b, *hierarchy->x);
  for (int k = 0; k < static_cast<int>(entries.size()); ++k)
    x[entries[k]] += (*hierarchy->x)[k];
}

} // namespace fissura
