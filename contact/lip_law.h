#pragma once

#include "base/tensors.h"

namespace [[gnu::visibility("default")]] fissura {

enum class LipStatus { open, stick, slip };

/// The state of an interface point during a Newton iteration. Tractions are σ·n, so positive in tension, and jumps
/// are the positive lip's displacement less the negative lip's.
struct LipTrial {
  Vec normal;
  Vec multiplier;
  Vec jump;
  /// The jump and the law's own history variable at the last converged step.
  Vec previous_jump;
  double history = 0;
  /// A stiffness per unit area. The traction that satisfies the law must not depend on it.
  double augmentation = 1;
  /// The share of the point's area that was not cracked to begin with.
  double intact = 0;
};

/// A law in augmented form: it is met where `traction` equals the multiplier.
struct LipResponse {
  Vec traction;
  Mat d_multiplier, d_jump;
  LipStatus status = LipStatus::open;
  double history = 0;
};

class LipLaw {
public:
  virtual ~LipLaw() = default;
  virtual LipResponse respond(const LipTrial &trial) const = 0;
  /// A factor on the automatic augmentation, Young's modulus over the cell size.
  virtual double augmentation_factor() const { return 1; }

  /// What a law may do, from least to most. The less it does, the fewer states of a cycle need to be solved.
  enum class Action {
    none,
    /// The law only keeps the lips from passing through each other.
    contact,
    /// The law also resists sliding, but only where the lips press on each other.
    friction,
    any
  };
  virtual Action action() const { return Action::any; }

  /// Whether the law also holds the crack's prolongation together.
  virtual bool is_cohesive() const { return false; }
};

/// Unilateral contact with Coulomb's friction, by the projections of Alart and Curnier (1991).
LipResponse coulomb_contact(const LipTrial &trial, double friction);

} // namespace fissura
