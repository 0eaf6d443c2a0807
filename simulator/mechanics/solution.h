#pragma once

#include "base/material_law.h"
#include "enrichment/sampling.h"

namespace [[gnu::visibility("default")]] fissura {

struct Model;
class SolvedState;

/// What an integrand sees at a quadrature point.
struct SolutionPoint {
  Vec x, displacement;
  PointState state;
  const Basis &basis;
};

/// K and G at one point of a front.
struct FrontValue {
  std::string crack;
  unsigned front;
  FrontFrame frame;
  Vec k;
  double g;
};

/// One solved state, as a plugin sees it. It holds until the next solve.
class Solution {
public:
  Solution(const Model &model, const SolvedState &solved) : of_model(model), of_state(solved) {}

  /// For `sample` and `for_each_lip`, which give the bases that `displacement` and `state` take.
  const Space &space() const;
  Vec displacement(const Basis &at) const;
  PointState state(const Basis &at) const;
  /// σ·n of contact or cohesion, at the point that the lip's bases are set to.
  Vec traction(const Lip &lip) const;

  /// For adding up what each rank has found on its own cells.
  const Communicator &communicator() const { return communicator_of(space()); }

  /// The integral over the body of a function of a SolutionPoint, per radian in axisymmetry. It may give a number, a
  /// Vec, a Mat or a std::array of numbers. Collective.
  ///
  ///     const double energy = solution.integrate([](const SolutionPoint &p) { return p.state.energy; });
  template <typename Integrand>
  auto integrate(const Integrand &integrand) const {
    using Value = std::decay_t<std::invoke_result_t<Integrand, const SolutionPoint &>>;
    Value own{}, sum{};
    for_each_point([&](const SolutionPoint &point, double weight) { accumulate(own, weight, integrand(point)); });
    for (const Value &part : communicator().gather(std::vector<Value>{own}))
      accumulate(sum, 1, part);
    return sum;
  }

  /// The resultant of the forces that the supports on these boundaries exert on the body. Collective.
  Vec reaction(const std::vector<std::string> &boundaries) const;
  /// K and G along all fronts, as in a `g theta` table with default options. Collective.
  std::vector<FrontValue> stress_intensities() const;

  /// For Fissura's own plugins only: the headers of Model and SolvedState are not installed.
  const Model &model() const { return of_model; }
  const SolvedState &solved() const { return of_state; }

private:
  void for_each_point(const std::function<void(const SolutionPoint &, double weight)> &visit) const;

  template <typename T>
  static void accumulate(T &sum, double weight, const T &value) {
    sum += weight * value;
  }
  template <std::size_t n>
  static void accumulate(std::array<double, n> &sums, double weight, const std::array<double, n> &values) {
    for (std::size_t i = 0; i < n; ++i)
      sums[i] += weight * values[i];
  }

  const Model &of_model;
  const SolvedState &of_state;
};

} // namespace fissura
