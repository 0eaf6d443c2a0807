#include "fracture/fatigue/front_cycle.h"

#include "fracture/intensity/tip_field.h"

namespace fissura {
namespace {

/// A point follows the extreme that the rest of its front does not only if that gives this much more K.
constexpr double clear_lead = 1.05;
/// Where K1 is negative, shear under this share of it is taken for an error of K.
constexpr double shut_shear = 0.02;

std::vector<double> equivalent(const FrontLoad &load, double poisson) {
  std::vector<double> values;
  for (const Vec &k : load.k) {
    const double value = opening_k(k, poisson);
    values.push_back(value < load.noise ? 0 : value);
  }
  return values;
}

/// So that cycles which differ by round-off have the same shape.
double rounded(double share) { return std::round(1e12 * share) / 1e12; }

} // namespace

std::vector<PointCycle> front_cycle(const FrontLoad &highest, const FrontLoad &lowest, double poisson) {
  const std::vector<double> high = equivalent(highest, poisson), low = equivalent(lowest, poisson);
  const bool is_reversed =
      *std::max_element(low.begin(), low.end()) > (1 + 1e-5) * *std::max_element(high.begin(), high.end());
  std::vector<PointCycle> cycles(high.size());
  for (unsigned i = 0; i < cycles.size(); ++i) {
    PointCycle &cycle = cycles[i];
    cycle.k_max = std::max(high[i], low[i]);
    if (cycle.k_max == 0)
      continue;
    cycle.is_reversed = is_reversed ? high[i] < clear_lead * low[i] : low[i] > clear_lead * high[i];
    const Vec &own = (cycle.is_reversed ? lowest : highest).k[i], &other = (cycle.is_reversed ? highest : lowest).k[i];
    cycle.ratio = rounded(std::min(own * other / own.norm_square(), 1.));
    cycle.other_share = cycle.ratio < 0 ? rounded(std::min(high[i], low[i]) / cycle.k_max) : 0;
  }
  return cycles;
}

double opening_k(const Vec &k, double poisson) {
  return k[0] < 0 && std::hypot(k[1], k[2]) < -shut_shear * k[0] ? 0 : equivalent_k(k, poisson);
}

double growth_angle(const Vec &k) {
  const double opening = std::max(k[0], 0.) / 2;
  return kink_angle(opening + std::hypot(opening, k[2]), k[1]);
}

} // namespace fissura
