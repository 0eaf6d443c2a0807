#pragma once

#include "equilibrium/linear_system.h"
#include "fracture/error/error_estimate.h"

namespace fissura {

/// One solved state, as post-processing sees it. With an interface or plasticity, it is valid until the next solve.
class SolvedState : public Field {
public:
  /// `coefficients` is a local vector, and `reactions` an owned one.
  SolvedState(const LinearSystem &system, Loads loads, Vector coefficients, Vector reactions);

  /// The weighted sum of elastic states of one system.
  static SolvedState sum(const std::vector<SolvedState> &parts, const std::vector<double> &weights);
  /// Integrates the rings of such states in one pass, so that `front_result` with default options is cheap. Collective.
  static void integrate_together(const std::vector<SolvedState> &parts);

  const Problem &problem() const { return system.problem; }
  const Space &space() const override { return system.space; }
  const CrackSet &cracks() const { return present_cracks != nullptr ? *present_cracks : space().cracks; }
  /// False for a lip facet on a path that the crack has yet to take.
  bool is_cracked(const Facet &lip) const {
    return present_cracks == nullptr || present_cracks->cracks[lip.crack].surface->ahead(mean(lip.polygon)) <= 0;
  }
  const Lips *lips() const { return system.lips.get(); }
  unsigned sub_grid_levels() const { return system.plasticity ? system.plasticity->sub_grid_levels : 0; }

  Vec displacement(const Basis &at) const override { return at.value(coefficients); }
  PointState state(const Basis &at) const override;
  PointSources sources(const Basis &at) const override;
  bool has_free_strain() const override { return loads.has_temperature || loads.has_initial_stress; }
  PointData data(unsigned cell, const Vec &x) const override;
  std::function<bool(const CellMap &)> jumps() const override;
  std::optional<ElasticCell> elastic_cell(unsigned cell) const override;
  Vec surface_traction(const Basis &at, unsigned label, const Vec &normal, const Mat &stress) const override;
  Vec lip_traction(const Basis &at, unsigned facet, int side) const override;
  Vec interface_traction(const Basis &at, unsigned facet) const override;
  bool is_held(unsigned label) const override;
  Switches surface_switches() const override { return loads.surface_switches; }
  Switches volume_switches() const override { return loads.volume_switches; }
  double superposed_stress(unsigned crack, const Vec &x, const Vec &direction) const override;
  unsigned material(unsigned cell) const override { return problem().material(space().mesh.cells[cell]).first_alike; }
  bool has_point_force(unsigned cell) const override {
    return system.supports.cells_with_point_forces.count(cell) != 0;
  }
  bool may_yield() const override { return system.plasticity != nullptr; }
  bool has_yielded(unsigned cell) const override { return system.plasticity && system.plasticity->has_yielded(cell); }
  std::optional<Tangent> total_tangent(const Basis &at, const Vec &xi) const override {
    return system.plasticity ? system.plasticity->total_tangent(at, xi) : std::nullopt;
  }
  std::optional<std::pair<Mat, bool>> virgin_stress(const Basis &at) const override;
  bool is_hyperelastic(unsigned cell) const override {
    return problem().material(space().mesh.cells[cell]).is_hyperelastic();
  }

  /// The resultant of the forces that the supports on these boundaries exert on the body. Collective.
  Vec reaction(const std::vector<std::string> &boundaries) const;

  /// G-theta on one front, computed once for each set of options. Collective.
  const FrontResult &front_result(unsigned front, const GThetaOptions &options) const;
  /// The errors at the points of these fronts, computed once. They are NaN without `solve_dual`. Collective.
  std::map<unsigned, std::vector<PointError>> errors(const std::vector<unsigned> &fronts,
                                                     const GThetaOptions &options) const;
  struct Errors {
    std::shared_ptr<const ErrorEstimate> estimate;
    std::map<unsigned, std::vector<PointError>> by_front;
  };
  mutable std::map<std::pair<std::vector<unsigned>, GThetaOptions>, Errors> known_errors;

  const Loads loads;
  const Vector coefficients;

  /// The accelerations of the free rigid motions, whose inertia takes up unbalanced loads; empty if the loads balance.
  Vector accelerations;

  /// Empty for a state that no equilibrium has given, and on a path that the cracks have yet to take.
  ErrorEstimate::DualSolver solve_dual;

  /// Set if the space is cut along a path that the cracks have yet to take: the cracks as they are.
  const CrackSet *present_cracks = nullptr;

private:
  const LinearSystem &system;
  const Vector reactions;

  mutable std::map<std::pair<unsigned, GThetaOptions>, FrontResult> front_results;
  mutable RingCache rings;
};

} // namespace fissura
