#include "fracture/fatigue/spectrum.h"

#include "fracture/fatigue/front_cycle.h"
#include "fracture/loading/rainflow.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace fissura {
namespace {

/// Beyond `most_exact_cycles` different cycles, those whose range and peak agree to the share `level_width` are
/// replaced by their mean. That changes the rate by 0.04 % at an exponent of 3, and by 0.15 % at 5.
constexpr std::size_t most_exact_cycles = 1000;
constexpr double level_width = 0.04;
/// A state is out of phase if its K is over `large_share` of the peak's, and its kink differs by `other_direction`.
constexpr double large_share = 0.4, other_direction = 15 * pi / 180;
/// States whose K agrees to this share are tied, so that round-off does not choose the peak.
constexpr double tie = 1e-5;
/// K that turns back by under this share of its peak, and shear that varies by less, make no cycles of their own.
constexpr double negligible_turn = 0.01;

/// A range under this share of the peak is the solver's noise, as on lips that stick, and must not grow a crack.
constexpr double least_range = 1e-5;

bool are_out_of_phase(const Vec &peak, const Vec &other) {
  const double cosine = peak * other / (peak.norm() * other.norm());
  // Opposite states are a reversed cycle of one load.
  return std::abs(cosine) < 0.999 && (std::abs(growth_angle(other) - growth_angle(peak)) > other_direction ||
                                      std::abs(cosine) < std::cos(other_direction));
}

double range_of(const Spectrum::Level &level) { return level.high - std::max(level.low, 0.) + level.shear; }

double damage(const Spectrum &spectrum) {
  double sum = 0;
  for (const Spectrum::Level &level : spectrum.levels)
    sum += level.count * std::pow(range_of(level), 3);
  return sum;
}

bool never_turns_back(const std::vector<double> &signal) {
  const double sign = signal.front() >= signal.back() ? 1 : -1;
  double lowest = infinity;
  return std::all_of(signal.begin(), signal.end(), [&](double value) {
    lowest = std::min(lowest, sign * value);
    return sign * value < lowest + negligible_turn;
  });
}

/// Of the shut states on either side of a cycle's valley, up to where the crack opens, the one with the least K1.
/// `invalid` unless the cycle both opens and shuts it.
unsigned most_pressed(const std::vector<unsigned> &states, std::size_t low, std::size_t high,
                      const std::vector<Vec> &k) {
  const std::size_t n = states.size();
  const auto is_shut = [&](std::size_t place) { return k[states[place]][0] < 0; };
  if (is_shut(low) == is_shut(high))
    return invalid;
  low = is_shut(low) ? low : high; // a shear may be highest there
  unsigned pressed = states[low];
  for (const std::size_t step : {std::size_t{1}, n - 1})
    for (std::size_t place = low; is_shut(place); place = (place + step) % n)
      pressed = k[states[place]][0] < k[pressed][0] ? states[place] : pressed;
  return pressed;
}

/// The largest stays as it is, and comes first.
std::vector<Spectrum::Level> gathered(std::vector<Spectrum::Level> levels) {
  const auto is_smaller = [](const Spectrum::Level &a, const Spectrum::Level &b) {
    return std::pair(a.high, -a.low) < std::pair(b.high, -b.low);
  };
  if (!levels.empty())
    std::iter_swap(levels.begin(), std::max_element(levels.begin(), levels.end(), is_smaller));
  if (levels.size() <= most_exact_cycles)
    return levels;
  const auto bin = [](double share) { return std::lround(std::log(std::max(share, 1e-3)) / level_width); };
  std::map<std::pair<long, long>, Spectrum::Level> sums;
  for (auto level = levels.begin() + 1; level != levels.end(); ++level) {
    const auto &[low, high, shear, count] = *level;
    Spectrum::Level &sum = sums[{bin(high - low), bin(high)}];
    sum = {sum.low + count * low, sum.high + count * high, sum.shear + count * shear, sum.count + count};
  }
  levels.resize(1);
  for (const auto &[key, sum] : sums)
    levels.push_back({sum.low / sum.count, sum.high / sum.count, sum.shear / sum.count, sum.count});
  return levels;
}

} // namespace

/// K at one point, with what of it drives growth.
struct CycleCounter::States {
  States(const std::vector<Vec> &k, double poisson) : k(k), poisson(poisson) {
    // Shear on shut lips is noise in all states or in none; else a change of K1 alone would give it a range.
    const bool is_sheared = std::any_of(
        k.begin(), k.end(), [&](const Vec &state) { return state[0] < 0 && opening_k(state, poisson) > 0; });
    for (const Vec &state : k)
      equivalent.push_back(opening_k(is_sheared ? vec(std::max(state[0], 0.), state[1], state[2]) : state, poisson));
    largest = *std::max_element(equivalent.begin(), equivalent.end());
  }

  Vec driving(std::size_t s) const { return equivalent[s] > 0 ? vec(std::max(k[s][0], 0.), k[s][1], k[s][2]) : Vec(); }

  Spectrum::Level cycle(unsigned low, unsigned high) const {
    if (equivalent[low] > equivalent[high] || (equivalent[high] == 0 && k[low][0] > k[high][0]))
      std::swap(low, high);
    if (equivalent[high] == 0)
      return {std::min(k[low][0], 0.) / largest, std::min(k[high][0], 0.) / largest, 0, 0};
    Vec change = driving(high) - driving(low);
    change[0] = std::abs(change[0]);
    const double range = opening_k(change, poisson) / largest, top = equivalent[high] / largest;
    const double bottom = top - range + std::min(std::min(k[low][0], 0.) - std::min(k[high][0], 0.), 0.) / largest;
    return {bottom, top, range - top + std::max(bottom, 0.), 0};
  }

  /// Presses a cycle's shut valley on, to another state. Its range stays.
  void press(Spectrum::Level &level, unsigned low, unsigned pressed) const {
    const double bottom = level.low + (k[pressed][0] - k[low][0]) / largest;
    level.shear += std::max(bottom, 0.) - std::max(level.low, 0.);
    level.low = bottom;
  }

  const std::vector<Vec> &k;
  const double poisson;
  std::vector<double> equivalent;
  double largest;
};

CycleCounter::Counting CycleCounter::count_signal(const std::vector<double> &signal, const std::vector<Vec> &k) const {
  Counting counting;
  std::vector<CycleRun> order;
  std::map<std::array<unsigned, 4>, unsigned> known;
  std::vector<double> history;
  for (const auto &[states, repeats] : blocks) {
    history.clear();
    for (const unsigned state : states)
      history.push_back(signal[state]);
    for (const auto &[low, high, before] : ordered_rainflow(history)) {
      const std::array kind{states[low], states[high], states[keeps_order ? before : low],
                            k.empty() ? invalid : most_pressed(states, low, high, k)};
      const auto [entry, is_new] = known.emplace(kind, counting.kinds.size());
      if (is_new) {
        counting.kinds.push_back(kind);
        counting.counts.push_back(0);
      }
      counting.counts[entry->second] += repeats;
      if (keeps_order)
        order.push_back({entry->second, (order.empty() ? 0 : order.back().end) + repeats});
    }
  }
  if (keeps_order)
    counting.order = std::make_shared<std::vector<CycleRun>>(std::move(order));
  return counting;
}

Spectrum CycleCounter::spectrum_of(const Counting &counting, const States &states) const {
  Spectrum spectrum{{}, std::accumulate(counting.counts.begin(), counting.counts.end(), 0.), {}, counting.order};
  for (std::size_t c = 0; c < counting.kinds.size(); ++c) {
    const auto [low, high, before, pressed] = counting.kinds[c];
    Spectrum::Level level = states.cycle(low, high);
    if (pressed != invalid)
      states.press(level, states.k[low][0] < 0 ? low : high, pressed);
    if (range_of(level) < least_range && level.low > 0)
      level = {level.high, level.high, 0, 0};
    if (keeps_order)
      spectrum.kinds.push_back({level, before == low ? level.low : states.cycle(before, high).low});
    level.count = counting.counts[c];
    if (level.high > 0 && level.count > 0)
      spectrum.levels.push_back(level);
  }
  spectrum.levels = gathered(std::move(spectrum.levels));
  return spectrum;
}

PointCount CycleCounter::count(const std::vector<Vec> &k, double poisson) {
  const States states(k, poisson);
  if (states.largest == 0)
    return {};
  PointCount found;
  while (states.equivalent[found.peak] < (1 - tie) * states.largest)
    ++found.peak;
  const Vec peak = states.driving(found.peak), modes = peak / peak.norm_square();
  std::vector<double> signal(k.size());
  // The widest spread of K2 and of K3 that does not go with the peak's modes.
  std::array<double, 3> lowest{}, highest{};
  for (std::size_t s = 0; s < k.size(); ++s) {
    signal[s] = states.driving(s) * modes;
    for (const unsigned mode : {1, 2}) {
      const double apart = (k[s][mode] - (k[s] * modes) * peak[mode]) / states.largest;
      std::tie(lowest[mode], highest[mode]) = std::pair(std::min(lowest[mode], apart), std::max(highest[mode], apart));
    }
    found.is_out_of_phase =
        found.is_out_of_phase || (states.equivalent[s] > large_share * states.largest &&
                                  are_out_of_phase(k[found.peak], k[s]) && are_out_of_phase(peak, states.driving(s)));
  }

  if (follows_load && never_turns_back(signal)) {
    const bool rises = signal.front() >= signal.back();
    std::optional<Counting> &counting = of_load[rises ? 0 : 1];
    for (std::size_t s = 0; !counting && s < k.size(); ++s)
      signal[s] = (rises ? -1 : 1) * static_cast<double>(s);
    found.spectrum =
        std::make_shared<Spectrum>(spectrum_of(counting ? *counting : counting.emplace(count_signal(signal)), states));
    return found;
  }

  const auto try_signal = [&](const auto &value) {
    for (std::size_t s = 0; s < k.size(); ++s)
      signal[s] = value(s);
    if (Spectrum other = spectrum_of(count_signal(signal, k), states);
        !found.spectrum || damage(other) > (1 + tie) * damage(*found.spectrum))
      found.spectrum = std::make_shared<Spectrum>(std::move(other));
  };
  try_signal([&](std::size_t s) { return k[s] * modes; });
  for (const unsigned mode : {1, 2})
    if (highest[mode] - lowest[mode] > negligible_turn)
      try_signal([&](std::size_t s) { return k[s][mode]; });
  if (found.is_out_of_phase)
    try_signal([&](std::size_t s) { return states.equivalent[s] > 0 ? states.equivalent[s] : std::min(k[s][0], 0.); });
  return found;
}

} // namespace fissura
