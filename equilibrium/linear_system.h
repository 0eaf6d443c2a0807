#pragma once

#include "base/journal.h"
#include "contact/lips.h"
#include "equilibrium/loads/wet_lips.h"
#include "equilibrium/supports/rigid_motions.h"
#include "plasticity/plasticity.h"

namespace fissura {

/// Constraints may repeat each other at a junction, and a piece may be held by nothing but frictionless or open lips.
/// A compliance and a spring of this relative size keep a Jacobian regular. The residual has neither, so the solution
/// is exact.
inline constexpr double faint = 1e-10;

/// Thrown on every rank if the lips of cracks that were `presumed_open` overlap. Solve again with their contact.
struct LipsOverlap : std::exception {};

/// Whether a law acts between the lips of any of these cracks.
inline bool has_lip_laws(const std::vector<Crack> &cracks) {
  return std::any_of(cracks.begin(), cracks.end(), std::mem_fn(&Crack::has_interface));
}

/// The unknowns of a discretised model, its supports, and the part of its equations that is linear.
///
/// The blocks of unknowns are the functions of the space, then the multipliers. A multiplier's unknown is its traction
/// divided by its stiffness: a length, like the others.
class LinearSystem {
public:
  /// Without its matrix, a system only serves to check a model.
  enum class Matrix { assembled, left_out };

  /// `sub_grid_levels` is as for Plasticity; without it, every material is taken as elastic. Collective.
  LinearSystem(const Problem &problem, const Space &space, const Loads &loads, std::optional<unsigned> sub_grid_levels,
               Journal &journal, Matrix wanted = Matrix::assembled);

  const Problem &problem;
  const Space &space;
  /// `lips` is null if no crack has an interface law, and `plasticity` if no material yields.
  const std::unique_ptr<Lips> lips;
  const std::unique_ptr<Plasticity> plasticity;
  const WetLips wet_lips;

  /// The multipliers of this rank, whose blocks follow the functions.
  const std::vector<unsigned> multipliers;
  const Layout layout;
  const Supports supports;
  const Sliding sliding;
  BlockRoles roles;
  std::unique_ptr<const Sparsity> sparsity;
  /// [K Bᵀ; B 0], with the elastic stiffness K and the multipliers' coupling B.
  std::unique_ptr<SparseMatrix> matrix;
  std::unique_ptr<const RigidMotions> rigid_motions;

  /// Assembles `matrix` anew, for a Young's modulus that depends on the temperature. Collective.
  Moments assemble(const Loads &loads);
  /// The model's loads at these factors, with the fluids in its cracks.
  Loads loads_at(std::vector<double> factors) const { return {problem, std::move(factors), &wet_lips}; }
  /// What the lips' law exerts on a face with this label and outward normal: nothing, unless it is a meshed lip.
  Vec traction_between_lips(unsigned label, const Vec &x, const Vec &normal) const;
  /// Puts the linearised laws into a copy of `matrix`, one row for each owned multiplier.
  void set_multiplier_rows(const std::vector<MultiplierRow> &rows, SparseMatrix &copy) const;
  /// The owned vector of the loads. Collective.
  Vector forces(const Loads &loads) const;

  /// An owned vector with 0 for the multipliers.
  Vector without_multipliers(Vector v) const {
    std::fill(v.begin() + std::ptrdiff_t{layout.block_size} * space.n_owned_functions(), v.end(), 0.);
    return v;
  }

  /// Sets what the supports impose in an owned vector.
  void impose(const std::vector<double> &factors, Vector &x) const {
    supports.impose(factors, x);
    sliding.impose(factors, x);
  }

  /// By crack: whether its lips have a law that the space leaves out.
  std::vector<bool> presumed_open() const;
  bool has_all_laws() const;

  /// Throws an InputError if a piece is free to move, unless a support removes rigid motions.
  void require_supports() const;

  /// Whether the Jacobian is symmetric; and whether it is so apart from the multipliers' rows.
  bool is_symmetric() const { return !lips && has_symmetric_materials(); }
  bool has_symmetric_materials() const;

  /// Calls `visit(multiplier, local block)`.
  template <typename Visitor>
  void for_each_owned_multiplier(Visitor &&visit) const {
    for (unsigned k = 0; k < multipliers.size(); ++k)
      if (layout.owned_index[space.n_functions() + k] != invalid)
        visit(multipliers[k], space.n_functions() + k);
  }

private:
  void couple_blocks();

  /// By face label: the meshed crack whose lip it is, and +1 for the upper one.
  std::map<unsigned, std::pair<unsigned, int>> meshed_lips;
  PieceRule rule;
  Journal &journal;
};

} // namespace fissura
