#include "fracture/loading/duty.h"

#include "base/text.h"

namespace fissura {
namespace {

/// Where closing lips make K turn back, it is smooth, and so many levels find its least value to about 1 %. Long
/// sequences get fewer, so that they stay under the second number of states.
constexpr double levels_for_contact = 16, most_fine_states = 2e5;

} // namespace

Duty::Group Duty::Group::of(const std::vector<Driver> &drivers, const std::function<bool(std::size_t)> &is_member) {
  std::vector<std::string> names;
  std::vector<double> factors;
  for (std::size_t l = 0; l < drivers.size(); ++l) {
    factors.push_back(is_member(l) ? 1 : 0);
    if (drivers[l].acts && is_member(l))
      names.push_back(drivers[l].name);
  }
  return {join(names, " + "), factors};
}

Duty Duty::of_one_load(const std::vector<Driver> &drivers, LoadSequence sequence, double peak, double n_cycles) {
  return {{Group::of(drivers, [&](std::size_t l) { return !drivers[l].is_steady; })},
          Group::of(drivers, [&](std::size_t l) { return drivers[l].is_steady; }),
          std::move(sequence),
          peak,
          n_cycles};
}

Duty Duty::without_cycles(const std::vector<Driver> &drivers) {
  return {{Group::of(drivers, [](std::size_t) { return true; })},
          Group::of(drivers, [](std::size_t) { return false; }),
          LoadSequence::of_series(1, {1}),
          1,
          1};
}

std::vector<double> Duty::factors(const std::vector<double> &on_groups, double scale) const {
  std::vector<double> all = steady.factors;
  for (std::size_t g = 0; g < cyclic.size(); ++g)
    for (std::size_t l = 0; l < all.size(); ++l)
      all[l] += scale * on_groups[g] * cyclic[g].factors[l];
  return all;
}

LoadSequence Duty::finer_sequence() const {
  double n_places = 0;
  for (const LoadSequence::Block &block : sequence.blocks)
    n_places += static_cast<double>(block.states.size());
  return sequence.subdivided(static_cast<unsigned>(std::min(levels_for_contact, most_fine_states / n_places)));
}

} // namespace fissura
