#pragma once

#include "equilibrium/solved_state.h"
#include "output/vtu.h"

namespace fissura {

/// This rank's cells, with cut ones split so that the crack opens: displacement, stress and plastic strain.
VtuGrid draw_body(const SolvedState &solution);

/// Both lips of this rank's share of the cracks, with opening, pressure and status; and on rank 0 the fronts.
VtuGrid draw_cracks(const SolvedState &solution);

/// Slices the parts across each front in the cell, so that the lips close at it and show their curve.
std::vector<Polytope> slice_at_fronts(const Basis &basis, std::vector<Polytope> parts);

/// The reference coordinates of a corner of a piece, or the cell's centre where a distorted cell has none.
Vec reference_point(const Basis &basis, const Vec &x);
std::vector<CellPoint> reference_points(const Basis &basis, const std::vector<Vec> &positions);

double von_mises(const Mat &stress);

} // namespace fissura
