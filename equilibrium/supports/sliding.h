#pragma once

#include "enrichment/basis.h"
#include "equilibrium/problem.h"

namespace fissura {

/// The supports that hold a surface along its normal. With P the projection on what they leave free, systems are solved
/// as P K P + (1 - P) k, which stays in the global axes and is as well conditioned as K.
class Sliding {
public:
  /// Where a fixed unknown holds the same direction, it prevails. Collective.
  Sliding(const Problem &problem, const Space &space, const Layout &layout, const std::vector<bool> &fixed);

  /// The displacement along `normal` is `value` times the support's factor.
  struct Constraint {
    /// `function` is one that this rank owns.
    unsigned function, support;
    Vec normal;
    double value;
    /// The part of `normal` that the function's fixed unknowns and earlier constraints leave free, normalised.
    Vec direction;
    bool is_tip_function, is_on_curve;

    Vec of(const Vector &owned, std::size_t dim) const {
      return vec(owned[function * dim], owned[function * dim + 1], dim == 3 ? owned[function * dim + 2] : 0);
    }
  };
  std::vector<Constraint> constraints;
  /// Whether the model has such a support; the same on every rank.
  bool is_present = false;
  std::vector<bool> on_label;

  /// `x` and `v` are owned vectors.
  void impose(const std::vector<double> &factors, Vector &x) const;
  void project(Vector &v) const;
  /// This rank's share of the force that the chosen supports exert.
  Vec reaction(const Vector &imbalance, const std::function<bool(unsigned support)> &is_chosen) const;
  /// Collective.
  void constrain(SparseMatrix &matrix) const;

private:
  void add_support(unsigned support, const Space &space, const std::vector<bool> &fixed);
  void add(Constraint constraint, const std::vector<bool> &fixed);

  const Problem &problem;
  const Layout &layout;
  const std::size_t dim;
  std::map<unsigned, std::vector<Vec>> directions_of;
};

} // namespace fissura
