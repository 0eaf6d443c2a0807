#pragma once

#include "equilibrium/solved_state.h"

namespace fissura {

/// Where the error of K comes from, on quadratic cells.
///
/// The error of K is the product, in energy, of the errors of the solution and of a dual problem. The solution's error
/// is taken from the imbalance inside each cell, which dominates at even degrees (Babuška and Yu, 1987), and from the
/// jumps of stress at its vertices. The dual problem is not solved: its stress is taken to fall off like Bueckner's
/// weight function outside the ring, and like a crack tip's inside it.
class ErrorIndicator {
public:
  /// Collective.
  explicit ErrorIndicator(const SolvedState &solution);

  /// For each cell of this rank, its share in the error of the front's K, up to a common factor.
  std::vector<double> of_k(const Front &front) const;

private:
  /// Stresses are root mean squares over the cell.
  struct Cell {
    Vec centre;
    double size = 0, young = 0, volume = 0, stress = 0, stress_error = 0;
  };

  const Mesh &mesh;
  std::vector<Cell> cells;
};

} // namespace fissura
