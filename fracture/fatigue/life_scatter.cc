#include "fracture/fatigue/replay.h"

namespace fissura {
namespace {

/// The largest ratios between integrations, in the first size and in the rate. With cycles in order, each is costly.
constexpr double size_ratio = 1.05, size_ratio_in_order = 1.25, factor_ratio = 1.5;

/// Nodes at equal steps of the logarithm, over all the values.
struct LogGrid {
  LogGrid(const std::vector<double> &values, double ratio, double highest)
      : low(std::min(*std::min_element(values.begin(), values.end()), highest)),
        span(std::log(std::min(*std::max_element(values.begin(), values.end()), highest) / low)),
        n_steps(static_cast<std::size_t>(std::ceil(span / std::log(ratio)))) {}

  double node(std::size_t i) const {
    return i == 0 ? low : low * std::exp(span * static_cast<double>(i) / static_cast<double>(n_steps));
  }

  /// From the lives at the nodes, which are close to a power law except next to 0 or infinity.
  double interpolate(const std::function<double(std::size_t)> &life, double value) const {
    if (n_steps == 0)
      return life(0);
    const double position = std::clamp(std::log(value / low) / span, 0., 1.) * static_cast<double>(n_steps);
    const std::size_t i = std::min(static_cast<std::size_t>(position), n_steps - 1);
    const double t = position - static_cast<double>(i), a = life(i), b = life(i + 1);
    return std::isinf(a + b) ? std::min(a, b) : a * b == 0 ? a + t * (b - a) : a * std::pow(b / a, t);
  }

  double low, span;
  std::size_t n_steps;
};

} // namespace

std::vector<double> scattered_lives(const Replay &replay, const std::vector<double> &factors,
                                    const std::vector<double> &first_sizes, bool scales) {
  const LogGrid sizes(first_sizes, scales ? size_ratio : size_ratio_in_order, replay.sizes.back()),
      rates(scales ? std::vector{1.} : factors, factor_ratio, infinity);
  std::vector<std::vector<double>> at_nodes(sizes.n_steps + 1);
  for (std::size_t s = 0; s <= sizes.n_steps; ++s)
    for (std::size_t r = 0; r <= rates.n_steps; ++r) {
      const Replay::Life life = replay.integrate(sizes.node(s), rates.node(r));
      at_nodes[s].push_back(life.end.kind == Stop::arrest ? infinity : life.cycles());
    }
  std::vector<double> lives;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const auto at_size = [&](std::size_t s) {
      return rates.interpolate([&](std::size_t r) { return at_nodes[s][r]; }, factors[i]);
    };
    lives.push_back(sizes.interpolate(at_size, first_sizes[i]) / (scales ? factors[i] : 1));
  }
  std::sort(lives.begin(), lives.end());
  return lives;
}

} // namespace fissura
