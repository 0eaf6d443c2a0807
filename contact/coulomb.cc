#include "contact/lip_law.h"

namespace fissura {

// First on the half-line of pressures, then on Coulomb's disc.
LipResponse coulomb_contact(const LipTrial &trial, double friction) {
  const Vec &n = trial.normal;
  const double r = trial.augmentation, pressure = -(trial.multiplier + r * trial.jump) * n;
  if (pressure < 0)
    return {};
  const Mat along_normal = outer_product(n, n), in_plane = identity() - along_normal;
  const Vec shear = in_plane * (trial.multiplier + r * (trial.jump - trial.previous_jump));
  // A point that was sliding starts the next step stuck, which is right if the load turns back.
  if (friction > 0 && shear.norm() <= (1 + 1e-7) * friction * pressure)
    return {shear - pressure * n, identity(), r * identity(), LipStatus::stick};
  LipResponse response{-pressure * n, along_normal, {}, LipStatus::slip};
  if (friction > 0) {
    const Vec direction = unit(shear);
    response.traction += friction * pressure * direction;
    response.d_multiplier += friction * (pressure / shear.norm() * (in_plane - outer_product(direction, direction)) -
                                         outer_product(direction, n));
  }
  response.d_jump = r * response.d_multiplier;
  return response;
}

} // namespace fissura
