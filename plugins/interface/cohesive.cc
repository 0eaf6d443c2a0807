#include "simulator/interfaces/interface.h"

namespace fissura {
namespace {

class Cohesive : public InterfacePlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Critical stress", Entry::Type::number, "The traction at which the lips start to part.").above(0),
            Entry("Fracture energy", Entry::Type::number, "The work per area that parts them fully.").above(0)};
  }

  explicit Cohesive(const Parameters &parameters)
      : strength(parameters.number("Critical stress")),
        full_opening(2 * parameters.number("Fracture energy") / strength) {}

  bool is_cohesive() const override { return true; }

  /// The history is the largest opening so far. With p = multiplier + r jump, the law is solved for the opening at
  /// which |p| = traction + r opening, so it is rigid until the strength is reached (Lorentz, 2008).
  LipResponse respond(const LipTrial &trial) const override {
    const Vec &n = trial.normal;
    const double peak = trial.intact * strength, softening = peak / full_opening;
    const double r =
        std::max(trial.augmentation, 4 * softening); // the solution is unique only if r outweighs the softening
    const Vec p = trial.multiplier + r * trial.jump;
    const bool pressed = p * n <= 0;
    const Mat contact = pressed ? outer_product(n, n) : Mat(), parting = identity() - contact;
    const Vec pull = parting * p;
    const double reached = std::max(peak - softening * trial.history, 0.), threshold = reached + r * trial.history;

    LipResponse response{contact * p, contact, {}, pressed ? LipStatus::slip : LipStatus::open, trial.history};
    if (reached > 0 && pull.norm() <= threshold) { // intact, or unloading toward the origin
      response.traction += reached / threshold * pull;
      response.d_multiplier += reached / threshold * parting;
      response.status = trial.history == 0 ? LipStatus::stick : response.status;
    } else if (pull.norm() >= r * full_opening || reached == 0)
      response.history = std::max(trial.history, pull.norm() / r);
    else {
      response.history = (pull.norm() - peak) / (r - softening);
      const double traction = peak - softening * response.history;
      const Mat along = outer_product(unit(pull), unit(pull));
      response.traction += traction * unit(pull);
      response.d_multiplier += traction / pull.norm() * (parting - along) - softening / (r - softening) * along;
    }
    response.d_jump = r * response.d_multiplier;
    return response;
  }

private:
  double strength, full_opening;
};

const Registration<Cohesive>
    registration("cohesive", "Irreversible linear softening, with frictionless contact on closing. It acts on the "
                             "crack's prolongation ahead of the front, or on all of an interface with no front.");

} // namespace
} // namespace fissura
