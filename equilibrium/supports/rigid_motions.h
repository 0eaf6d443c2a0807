#pragma once

#include "equilibrium/assembly.h"
#include "equilibrium/supports/sliding.h"
#include "equilibrium/supports/supports.h"

namespace fissura {

/// The rigid motions that the supports leave free, for each connected fragment of the cracked body.
class RigidMotions {
public:
  /// Fragments are joined by cells and by the multipliers of `sparsity`. Collective.
  RigidMotions(const Space &space, const Sparsity &sparsity, const BlockRoles &roles, const Supports &supports,
               const Moments &moments, const Sliding *sliding = nullptr);

  bool empty() const { return motions.empty(); }
  std::size_t n_fragments() const { return fragments.size(); }
  /// Which fragment is free to do what, for a message.
  std::string describe_first() const;

  /// Fixes as few further unknowns as make the stiffness regular. Collective.
  void pin(const Vector &diagonal, std::vector<bool> &fixed) const;
  /// Takes the resultants off the owned `forces`, as a uniform inertia would, and returns their share of the forces.
  /// `accelerations` gets the acceleration of each motion, at unit density.
  double balance(Vector &forces, Vector &accelerations) const;
  /// The body force of that inertia, at a point where this local function acts.
  Vec inertial_force(const Vector &accelerations, unsigned function, const Vec &x) const;
  /// Takes the free motions out of the owned displacements, which are left smallest in the L2 norm.
  void remove(Vector &displacements) const;
  /// The motions as owned vectors.
  std::vector<Vector> vectors() const;

private:
  /// u = translation + rotation × (x - centre).
  struct Motion {
    unsigned fragment;
    Vec translation, rotation;
  };
  void find_fragments(const Sparsity &sparsity);
  void find_free_motions(const Supports &supports, const Sliding *sliding);
  void orthonormalise();
  /// The coefficients of a motion on an owned function, and its products with that function.
  Vec displacement(const Motion &motion, unsigned function) const;
  Vec inertia(const Motion &motion, unsigned function) const;
  using Part = Vec (RigidMotions::*)(const Motion &, unsigned) const;
  /// Subtracts from `v` each motion's `subtracted` vector, times v · its `measured` vector. Returns these products.
  template <Part measured, Part subtracted>
  Vector project_out(Vector &v) const;

  const Space &space;
  const Layout &layout;
  const BlockRoles &roles;
  const unsigned dim;
  Vector owned_moments;
  /// By local block.
  std::vector<unsigned> fragment_of;
  std::vector<bool> slides;
  std::vector<Box> fragments;
  std::vector<Motion> motions;
  std::vector<std::vector<unsigned>> motions_of;
};

} // namespace fissura
