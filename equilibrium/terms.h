#pragma once

#include "equilibrium/linear_system.h"

namespace fissura {

/// A part of the equilibrium that is not linear. It may add forces to the body, and may have equations of its own, in
/// the rows of its multipliers. Its functions are collective, and its vectors are owned ones.
class Term {
public:
  virtual ~Term() = default;

  /// Whether the term has a stiffness that changes; and whether it has multipliers.
  virtual bool softens() const { return false; }
  virtual bool has_multipliers() const { return false; }

  /// Goes from the converged state to `x`, and adds the term's forces less the elastic ones. With `is_frozen`, the term
  /// responds elastically.
  virtual void add_forces(const Vector & /*x*/, const Loads & /*loads*/, bool /*is_frozen*/, Vector & /*forces*/) {}
  /// Sets its rows of the residual. `product` is the linear matrix times `x`.
  virtual void set_residual(const Vector & /*x*/, const Vector & /*product*/, Vector & /*residual*/) {}
  /// The derivatives of `add_forces` and of `set_residual`. The matrix is left uncompressed.
  virtual void add_stiffness(SparseMatrix & /*matrix*/) const {}
  virtual void append_rows(std::vector<MultiplierRow> & /*rows*/) const {}
  /// The misfit of the point that is furthest from meeting its law, relative to about `typical_stress`.
  virtual double worst_misfit(double /*typical_stress*/) const { return 0; }

  /// `carry` sets the share that still acts of the forces being released; `end_release` forgets those forces.
  virtual void carry(double /*share*/) {}
  virtual void end_release() {}

  /// Makes the last iterate the converged state.
  virtual void accept() = 0;
  virtual void transfer(Archive &archive) = 0;
};

/// In the order of their multipliers, and of their states in a checkpoint.
using Terms = std::vector<std::unique_ptr<Term>>;

/// The laws between the lips, and plasticity, as far as the system has them.
Terms make_terms(const LinearSystem &system, Journal &journal);

inline bool any_term(const Terms &terms, bool (Term::*is)() const) {
  return std::any_of(terms.begin(), terms.end(), std::mem_fn(is));
}

} // namespace fissura
