#include "fracture/intensity/jump_extrapolation.h"

namespace fissura {
namespace {

JumpEstimate range_of(const std::vector<Vec> &estimates, const Elasticity &material) {
  JumpEstimate range{estimates[0], estimates[0], infinity, -infinity};
  for (const Vec &k : estimates) {
    for (unsigned m = 0; m < 3; ++m) {
      range.k_min[m] = std::min(range.k_min[m], k[m]);
      range.k_max[m] = std::max(range.k_max[m], k[m]);
    }
    range.g_min = std::min(range.g_min, material.release_rate(k));
    range.g_max = std::max(range.g_max, material.release_rate(k));
  }
  return range;
}

} // namespace

std::array<JumpEstimate, 3> extrapolate_jump(const std::vector<JumpSample> &samples, const Elasticity &material) {
  const Vec c = std::sqrt(2 * pi) / 8 * vec(material.plane_modulus(), material.plane_modulus(), 2 * material.mu());
  std::vector<Vec> pointwise, extrapolated;
  Vec integral, previous; // of c jump √r, by the trapezoidal rule from the front, where it is 0
  for (unsigned i = 0; i < samples.size(); ++i) {
    const double r = samples[i].r, before = i == 0 ? 0 : samples[i - 1].r;
    const Vec k = schur_product(c, samples[i].jump) / std::sqrt(r);
    integral += (r - before) / 2 * (previous + r * k);
    previous = r * k;
    if (i > 0) {
      Vec at_front;
      for (unsigned m = 0; m < 3; ++m) {
        const double near = pointwise.back()[m];
        at_front[m] =
            std::copysign(std::sqrt(std::max((r * square(near) - before * square(k[m])) / (r - before), 0.)), near);
      }
      extrapolated.push_back(at_front);
    }
    pointwise.push_back(k);
  }
  return {range_of(extrapolated, material), range_of(pointwise, material),
          range_of({2 / square(samples.back().r) * integral}, material)};
}

} // namespace fissura
