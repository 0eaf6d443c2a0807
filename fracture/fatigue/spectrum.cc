#include "fracture/fatigue/spectrum.h"

#include "fracture/fatigue/front_cycle.h"
#include "fracture/fatigue/rainflow.h"
#include "fracture/intensity/tip_field.h"

#include <algorithm>
#include <map>

namespace fissura {
namespace {

/// Beyond so many cycles, those whose range and peak agree to this share are replaced by their mean. That changes the
/// rate by 0.04 % at an exponent of 3, and by 0.15 % at 5.
constexpr std::size_t most_exact_cycles = 1000;
constexpr double level_width = 0.04;
/// A state matters for the direction from this share of the peak's K on, if its kink differs by this angle.
constexpr double large_share = 0.4, other_direction = 15 * pi / 180;
/// Under this share of K1, shear leaves the equivalent K as it is to 1e-7.
constexpr double negligible_shear = 2e-4;

bool is_pure_opening(const Vec &k) { return std::abs(k[1]) + std::abs(k[2]) <= negligible_shear * std::abs(k[0]); }

Spectrum counted(const std::vector<double> &shares, bool keeps_order) {
  const std::vector<LoadCycle> cycles = rainflow(shares);
  Spectrum spectrum{{}, static_cast<double>(cycles.size())};
  if (keeps_order)
    spectrum.order = ordered_rainflow(shares);
  std::map<std::pair<long, long>, Spectrum::Level> sums;
  for (const auto &[low, high] : cycles)
    if (high > 0 && cycles.size() <= most_exact_cycles)
      spectrum.levels.push_back({low, high, 1});
    else if (high > 0) {
      Spectrum::Level &sum = sums[{std::lround(std::log(std::max(high - low, 1e-3)) / level_width),
                                   std::lround(std::log(std::max(high, 1e-3)) / level_width)}];
      sum = {sum.low + low, sum.high + high, sum.count + 1};
    }
  for (const auto &[key, sum] : sums)
    spectrum.levels.push_back({sum.low / sum.count, sum.high / sum.count, sum.count});
  return spectrum;
}

double damage(const Spectrum &spectrum) {
  double sum = 0;
  for (const auto &[low, high, count] : spectrum.levels)
    sum += count * std::pow(high - std::max(low, 0.), 3);
  return sum;
}

} // namespace

std::vector<double> equivalent_history(const std::vector<Vec> &k, double poisson) {
  std::vector<double> values;
  values.reserve(k.size());
  for (const Vec &state : k)
    values.push_back(is_pure_opening(state) ? std::max(state[0], 0.) : opening_k(state, poisson));
  return values;
}

bool are_out_of_phase(const Vec &peak, const Vec &other, double poisson) {
  const double cosine = peak * other / (peak.norm() * other.norm());
  // Opposite states are a reversed cycle of one load.
  return std::abs(cosine) < 0.999 && opening_k(other, poisson) > large_share * opening_k(peak, poisson) &&
         (std::abs(growth_angle(other) - growth_angle(peak)) > other_direction ||
          std::abs(cosine) < std::cos(other_direction));
}

PointCount count_at_point(const std::vector<Vec> &k, const std::vector<double> &equivalent, std::size_t peak,
                          double poisson, bool keeps_order) {
  const Vec modes = k[peak] / k[peak].norm_square();
  std::vector<double> shares;
  shares.reserve(k.size());
  bool is_out_of_phase = false;
  for (std::size_t s = 0; s < k.size(); ++s) {
    shares.push_back(k[s] * modes);
    is_out_of_phase =
        is_out_of_phase || (equivalent[s] > large_share * equivalent[peak] && are_out_of_phase(k[peak], k[s], poisson));
  }
  PointCount count{counted(shares, keeps_order),
                   static_cast<std::size_t>(std::min_element(shares.begin(), shares.end()) - shares.begin()),
                   is_out_of_phase};
  if (!is_out_of_phase)
    return count;
  for (std::size_t s = 0; s < k.size(); ++s)
    shares[s] = equivalent[s] > 0 ? equivalent[s] / equivalent[peak] : std::min(shares[s], 0.);
  if (Spectrum other = counted(shares, keeps_order); damage(other) > damage(count.spectrum))
    count.spectrum = std::move(other);
  return count;
}

} // namespace fissura
