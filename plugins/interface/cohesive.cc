#include "simulator/interfaces/interface.h"

namespace fissura {
namespace {

class Cohesive : public InterfacePlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Critical stress", Entry::Type::number, "The traction at which the lips start to part.").above(0),
            Entry("Fracture energy", Entry::Type::number, "The work per area that parts them fully.").above(0),
            Entry("Softening", {"linear", "exponential"},
                  "How the traction falls as the lips part. That of concrete is nearer to the second.")
                .by_default("linear")};
  }

  explicit Cohesive(const Parameters &parameters)
      : strength(parameters.number("Critical stress")), is_exponential(parameters.choice("Softening") == "exponential"),
        decay_length((is_exponential ? 1 : 2) * parameters.number("Fracture energy") / strength) {}

  bool is_cohesive() const override { return true; }

  /// The history is the largest opening so far. With p = multiplier + r jump, the law is solved for the opening at
  /// which |p| = traction + r opening, so it is rigid until the strength is reached (Lorentz, 2008).
  LipResponse respond(const LipTrial &trial) const override {
    const Vec &n = trial.normal;
    const double peak = trial.intact * strength, softening = peak / decay_length;
    const double r =
        std::max(trial.augmentation, 4 * softening); // the solution is unique only if r outweighs the softening
    const Vec p = trial.multiplier + r * trial.jump;
    const bool pressed = p * n <= 0;
    const Mat contact = pressed ? outer_product(n, n) : Mat(), parting = identity() - contact;
    const Vec pull = parting * p;
    const double reached = peak * share_left(trial.history), threshold = reached + r * trial.history;

    LipResponse response{contact * p, contact, {}, pressed ? LipStatus::slip : LipStatus::open, trial.history};
    if (reached > 0 && pull.norm() <= threshold) { // intact, or unloading toward the origin
      response.traction += reached / threshold * pull;
      response.d_multiplier += reached / threshold * parting;
      response.status = trial.history == 0 ? LipStatus::stick : response.status;
    } else if ((!is_exponential && pull.norm() >= r * decay_length) || reached == 0)
      response.history = std::max(trial.history, pull.norm() / r);
    else {
      // Newton's method, from the right of the root of a convex function. For linear softening its first step is exact.
      double opening = pull.norm() / r, slope = softening;
      for (double step = infinity; step > 1e-13 * pull.norm() / r;) {
        slope = is_exponential ? softening * share_left(opening) : softening;
        opening -= step = (peak * share_left(opening) + r * opening - pull.norm()) / (r - slope);
      }
      response.history = opening;
      const double traction = peak * share_left(opening);
      const Mat along = outer_product(unit(pull), unit(pull));
      response.traction += traction * unit(pull);
      response.d_multiplier += traction / pull.norm() * (parting - along) - slope / (r - slope) * along;
    }
    response.d_jump = r * response.d_multiplier;
    return response;
  }

private:
  double share_left(double opening) const {
    return is_exponential ? std::exp(-opening / decay_length) : std::max(1 - opening / decay_length, 0.);
  }

  double strength;
  bool is_exponential;
  /// The opening at which the first slope of the softening would leave no traction.
  double decay_length;
};

const Registration<Cohesive>
    registration("cohesive", "Irreversible softening, with frictionless contact on closing. It acts on the "
                             "crack's prolongation ahead of the front, or on all of an interface with no front.");

} // namespace
} // namespace fissura
