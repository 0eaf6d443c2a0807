#pragma once

#include "fracture/intensity/ring.h"

namespace fissura {

/// G, and the interaction integrals with the auxiliary fields of the three modes and of a line force, which gives T.
enum Integral { energy_release, mode_1, mode_2, mode_3, t_stress, n_integrals };

/// The work of the configurational forces in the advance of each node of a ring.
struct NodalWork {
  using Integrals = std::array<double, n_integrals>;
  std::map<unsigned, Integrals> integrals;
  /// Weighted sums, concentrated at the front, of the normal stress on the lips and of 1.
  std::map<unsigned, std::array<double, 2>> lip_stress;
  /// The integrals over the ring of the square of a typical stress, and of 1.
  double stress_squared = 0, volume = 0;
};

/// A point just ahead of a front at an arc length, which keeps off the front's ends.
Vec just_inside(const Space &space, unsigned front, double s);

/// The mean rotation and thermal expansion along a 3D front, as a displacement gradient; in 2D, zero. Collective.
///
/// On the facets of a curved crack the auxiliary fields are not quite in equilibrium, and what is left does work on any
/// displacement. Without this part of it, the error is in proportion to the stress, however hot or turned the part is.
Mat free_gradient(const Field &field, unsigned front, const Ring &ring);

/// Integrates over this rank's cells of the ring, their outer faces and their lips.
///
/// With P_jk = σ_ij u_i,k - W δ_jk, the integral of G θ·e1 along the front equals
///     ∫ (P_jk θ_k,j + P_jk,j θ_k) dV - ∫ n_j P_jk θ_k dS.
/// The interaction integrals use the bilinear part of P for the computed field plus an auxiliary one. Auxiliary fields
/// have the Young's modulus of the nearest point of the front, and the displacements they would have if it were 1.
/// These integrals take no derivative of the data. G's does, and holds only for nodes whose cells have no jump in them.
///
/// Fields of one space and one elasticity share the cost of the points, the basis and the auxiliary fields. Any
/// `free_gradients`, one for each field, are taken off their displacements, and so off the strain that gives T.
std::vector<NodalWork> integrate_ring(const std::vector<const Field *> &fields, unsigned front, const Ring &ring,
                                      std::vector<Mat> free_gradients = {});

} // namespace fissura
