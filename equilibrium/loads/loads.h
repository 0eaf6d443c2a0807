#pragma once

#include "equilibrium/problem.h"

namespace fissura {

class WetLips;

/// The model's loads at given factors, added up.
class Loads {
public:
  /// `factors` are as `Problem::factors` gives them. Without `wet_lips`, no fluid enters a crack.
  Loads(const Problem &problem, std::vector<double> factors, const WetLips *wet_lips = nullptr);
  /// No load at all.
  explicit Loads(const Problem &problem)
      : Loads(problem, std::vector(problem.loads.size() + problem.supports.size(), 0.)) {}

  std::vector<double> factors;
  /// By face label; the lips of meshed cracks are faces too.
  std::vector<bool> loaded_labels;
  std::vector<bool> loaded_cracks;
  bool has_body_force = false, has_temperature = false, has_initial_stress = false;
  Switches surface_switches, volume_switches;

  /// `normal` points out of the material.
  Vec traction(unsigned label, const Vec &x, const Vec &normal) const;
  Vec lip_traction(unsigned crack, const Vec &x, const Vec &normal) const;
  Vec body_force(const Vec &x, double density) const;
  double temperature(const Vec &x) const;
  Mat initial_stress(const Vec &x) const;

private:
  Vec sum(const std::vector<unsigned> &loads, const Vec &x, const Vec &normal) const;

  const Problem *problem;
  std::vector<std::vector<unsigned>> on_label, on_crack;
  const WetLips *wet_lips;
  /// By face label: the meshed crack whose lip it is, if a fluid has entered that.
  std::vector<unsigned> wet_crack;
};

} // namespace fissura
