#pragma once

#include "fracture/fatigue/growth_step.h"

namespace fissura {

/// Why growth has stopped.
struct Stop {
  /// The last three are limits of the user's, past which the crack would grow on.
  enum Kind { none, toughness, arrest, severed, no_front, break_through, last_front, cycles, extension, advances };
  static constexpr std::array names{"",           "toughness", "arrest",    "severed", "no front", "break-through",
                                    "last front", "cycles",    "extension", "advances"};
  Kind kind = none;
  std::string reason;

  explicit operator bool() const { return kind != none; }
  std::string text() const { return names[kind] + (": " + reason); }
};

/// A life, as far as it has been integrated.
struct LifeState {
  std::vector<GrowingFront> fronts;
  /// The cycles, and their estimated errors from the sizes of the advances and from K.
  double cycles = 0, step_error = 0, k_error = 0;
  /// The largest estimated error of a front's shape in one advance, as a share of the crack's size.
  double shape_error = 0;
  /// Set once growth has ended for good.
  Stop end;
};

/// Where a life gets its fronts and their K: from a solve, or from the table of an earlier run.
class FrontSource {
public:
  virtual ~FrontSource() = default;

  struct Arrival {
    std::vector<GrowingFront> fronts;
    /// A source whose advances themselves meet the toughness or an arrest clears the correction's entries for those.
    GrowthStep::Correction correction;
    /// Whether a ligament broke, so that the fronts went further than the law took them.
    bool has_leapt = false;
  };
  /// Moves the fronts by one advance, and corrects `step` by their K there. If growth ends instead, it says why.
  virtual std::variant<Arrival, Stop> next(GrowthStep &step) = 0;
};

/// Adds up the cycles of advance after advance, and finds where growth ends.
struct LifeIntegrator {
  RateLaw law;
  double toughness = infinity;
  /// As for GrowthStep.
  bool steers_ahead = true;
  std::optional<LoadOrder> order;

  /// Starts from these fronts, which may be at their end already.
  void arrive(std::vector<GrowingFront> fronts, LifeState &life) const;
  /// Makes one advance of a life that has not ended. Returns nothing if the source has no further advance.
  std::optional<GrowthStep::Correction> advance(FrontSource &source, LifeState &life) const;
};

} // namespace fissura
