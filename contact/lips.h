#pragma once

#include "contact/lip_law.h"
#include "contact/multiplier_space.h"

namespace fissura {

/// The state of every interface point, and its augmented-Lagrangian equation. Every rank holds all of them.
class Lips {
public:
  /// `laws` has one entry for each crack, null where the lips are free. Collective.
  Lips(const Space &space, std::vector<const LipLaw *> laws, const std::function<double(unsigned)> &young_modulus);

  struct Point {
    Vec traction, jump;
    double history = 0;
    LipStatus status = LipStatus::open;
    /// Ahead of the crack on its path, the lips are tied whatever the law, and a stretch's multiplier is idle.
    bool tied = false;
  };

  /// The equation of one point, in units of force, and its derivatives by the traction and by the jump.
  struct Equation {
    Vec residual;
    Mat d_traction, d_jump;
  };

  const std::vector<const LipLaw *> laws;
  const MultiplierSpace space;
  /// At the last converged step, and at the current iterate.
  std::vector<Point> converged, current;
  std::vector<Equation> equations;

  /// The tractions that points carried when they were untied, and the share of them that still acts.
  std::map<unsigned, Vec> carried;
  double carried_share = 0;

  /// While this is set no law acts, and the lips pass through each other.
  bool are_suspended = false;

  /// Evaluates the laws for the tractions and jumps in `current`.
  void update();

  /// The largest misfit of any one point, relative to the largest traction on the lips or to `typical_stress`:
  /// the local criterion of Elguedj (2006, section 3.4).
  double worst_misfit(double typical_stress) const;

  /// σ·n at a point of a lip facet; zero on free lips.
  Vec traction(const Basis &at, const Facet &facet) const;
  LipStatus status(const Basis &at, const Facet &facet) const;
  /// As `traction` and `status`, on a meshed crack. `normal` points into the upper lip's material.
  Vec meshed_traction(unsigned crack, const Vec &x, const Vec &normal) const;
  LipStatus meshed_status(unsigned crack, const Vec &x) const;

private:
  Vec traction(const MultiplierSpace::Weights &weights, const Vec &normal) const;
  LipStatus status(const MultiplierSpace::Weights &weights) const;
};

} // namespace fissura
