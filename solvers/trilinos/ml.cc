#include "solvers/multigrid/multigrid.h"

#include "solvers/trilinos/epetra_adaptor.h"

#include <deal.II/lac/trilinos_precondition.h>

#include <Epetra_CrsMatrix.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

namespace fissura {
namespace {

/// The quickest of the settings that doc/performance.md lists.
Teuchos::ParameterList tuned_options(unsigned dim) {
  Teuchos::ParameterList options;
  ML_Epetra::SetDefaults("SA", options);
  options.set("ML output", 0);
  options.set("PDE equations", static_cast<int>(dim));
  options.set("aggregation: type", "Uncoupled");
  options.set("aggregation: threshold", 0.005);
  options.set("coarse: max size", 6000);
  options.set("coarse: type", "Amesos-MUMPS");
  options.set("smoother: type", "Chebyshev");
  options.set("smoother: sweeps", 2);
  return options;
}

class MlCycle : public Multigrid::Level {
public:
  MlCycle(const SparseMatrix &matrix, const std::vector<unsigned> &blocks, const std::vector<Vec> &positions,
          const std::vector<bool> &fixed)
      : dim(matrix.block_size), map(epetra_map(matrix.layout.communicator, dim * blocks.size())),
        force(map.NumMyElements()), displacement(map.NumMyElements()) {
    for (const std::size_t block : blocks)
      for (std::size_t a = 0; a < dim; ++a)
        is_held.push_back(fixed[dim * block + a]);
    copy_entries(matrix, blocks, fixed.size());
    find_rigid_motions(matrix.layout.communicator, blocks, positions);
    Teuchos::ParameterList options = tuned_options(dim);
    options.set("null space: type", "pre-computed");
    options.set("null space: dimension", static_cast<int>(n_motions()));
    options.set("null space: vectors", motions.data());
    amg.initialize(*entries, options);
  }

  void solve(Vector &v) const override {
    for (std::size_t k = 0; k < v.size(); ++k)
      force[k] = is_held[k] ? 0 : v[k];
    amg.vmult(displacement, force);
    for (std::size_t k = 0; k < v.size(); ++k)
      v[k] = is_held[k] ? 0 : displacement[k];
  }

private:
  std::size_t n_motions() const { return dim * (dim + 1) / 2; }

  /// ML needs a scalar matrix with `dim` rows to each node, so a held unknown keeps its diagonal.
  void copy_entries(const SparseMatrix &matrix, const std::vector<unsigned> &blocks, std::size_t n_owned) {
    const Sparsity &sparsity = matrix.sparsity;
    const auto row_of = [&](std::size_t k) { return matrix.layout.owned[blocks[k / dim]]; };
    Vector numbers(n_owned, -1);
    std::vector<int> lengths;
    for (int k = 0; k < map.NumMyElements(); ++k) {
      numbers[dim * blocks[k / dim] + k % dim] = is_held[k] ? -1 : map.GID(k);
      lengths.push_back(static_cast<int>(dim * (sparsity.row_start[row_of(k) + 1] - sparsity.row_start[row_of(k)])));
    }
    numbers = sparsity.columns->spread(numbers);
    lengths.push_back(0); // Epetra takes no null pointer from a rank without rows
    entries = std::make_unique<Epetra_CrsMatrix>(Copy, map, lengths.data(), true);

    std::vector<int> columns;
    Vector values;
    for (int k = 0; k < map.NumMyElements(); ++k) {
      const std::size_t a = k % dim, row = row_of(k);
      columns.assign(is_held[k] ? 1 : 0, map.GID(k));
      values.assign(columns.size(), matrix.block(sparsity.find(row, row))[a * (dim + 1)]);
      for (std::size_t e = sparsity.row_start[row]; !is_held[k] && e < sparsity.row_start[row + 1]; ++e)
        for (std::size_t b = 0; b < dim; ++b)
          if (const double column = numbers[dim * sparsity.column[e] + b]; column >= 0) {
            columns.push_back(static_cast<int>(column));
            values.push_back(matrix.block(e)[a * dim + b]);
          }
      entries->InsertGlobalValues(map.GID(k), static_cast<int>(columns.size()), values.data(), columns.data());
    }
    entries->FillComplete();
  }

  /// About the nodes' centre, or far from the origin the turns would be nearly translations.
  void find_rigid_motions(const Communicator &communicator, const std::vector<unsigned> &blocks,
                          const std::vector<Vec> &positions) {
    const Vec centre = centre_of(communicator, blocks, positions);
    for (unsigned m = 0; m < n_motions(); ++m)
      for (const unsigned block : blocks)
        for (unsigned a = 0; a < dim; ++a)
          motions.push_back(rigid_motion(dim, m, positions[block] - centre)[a]);
    motions.push_back(0);
  }

  const std::size_t dim;
  const Epetra_Map map;
  std::vector<bool> is_held;
  Vector motions;
  std::unique_ptr<Epetra_CrsMatrix> entries;
  dealii::TrilinosWrappers::PreconditionAMG amg;
  mutable dealii::Vector<double> force, displacement;
};

} // namespace

std::unique_ptr<const Multigrid::Level> ml_cycle(const SparseMatrix &matrix, const std::vector<unsigned> &blocks,
                                                 const std::vector<Vec> &positions, const std::vector<bool> &fixed) {
  return std::make_unique<MlCycle>(matrix, blocks, positions, fixed);
}

} // namespace fissura
