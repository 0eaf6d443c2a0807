#include "fracture/loading/load_sequence.h"

#include "base/sets.h"
#include "base/tensors.h"

namespace fissura {
namespace {

/// With one load the states are numbered in its order, so those on the way from a peak to a valley say nothing.
std::vector<unsigned> turning_states(const std::vector<unsigned> &states, bool is_ordered) {
  std::vector<unsigned> kept;
  for (const unsigned state : states)
    if (const std::size_t n = kept.size(); n > 0 && state == kept.back())
      continue;
    else if (is_ordered && n > 1 && (state > kept[n - 1]) == (kept[n - 1] > kept[n - 2]))
      kept.back() = state;
    else
      kept.push_back(state);
  if (kept.size() > 1 && kept.back() == kept.front())
    kept.pop_back();
  return kept;
}

} // namespace

LoadSequence::LoadSequence(std::size_t n_loads, const std::vector<double> &rows, std::vector<Block> given)
    : n_loads(n_loads), blocks(std::move(given)) {
  const auto row = [&](unsigned r) { return rows.begin() + static_cast<std::ptrdiff_t>(r * n_loads); };
  const auto is_higher = [&](unsigned a, unsigned b) {
    return std::lexicographical_compare(row(b), row(b + 1), row(a), row(a + 1));
  };
  std::vector<unsigned> order = indices(rows.size() / n_loads), state_of(order.size());
  std::sort(order.begin(), order.end(), is_higher);
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (k == 0 || is_higher(order[k - 1], order[k]))
      factors.insert(factors.end(), row(order[k]), row(order[k] + 1));
    state_of[order[k]] = n_states() - 1;
  }
  for (Block &block : blocks) {
    for (unsigned &state : block.states)
      state = state_of[state];
    block.states = turning_states(block.states, false);
  }
}

LoadSequence LoadSequence::of_series(std::size_t n_loads, const std::vector<double> &rows) {
  const LoadSequence all(n_loads, rows, {{indices(rows.size() / n_loads)}});
  if (n_loads > 1)
    return all;
  std::vector<double> turns;
  for (const unsigned state : turning_states(all.blocks[0].states, true))
    turns.push_back(all.factor(state, 0));
  return {1, turns, {{indices(turns.size())}}};
}

std::vector<double> LoadSequence::state(std::size_t s) const {
  const auto first = factors.begin() + static_cast<std::ptrdiff_t>(s * n_loads);
  return {first, first + static_cast<std::ptrdiff_t>(n_loads)};
}

std::size_t LoadSequence::find(const std::vector<double> &own) const {
  std::size_t low = 0, high = n_states();
  while (low < high)
    if (const std::size_t middle = (low + high) / 2; state(middle) > own)
      low = middle + 1;
    else
      high = middle;
  return low < n_states() && state(low) == own ? low : n_states();
}

LoadSequence LoadSequence::subdivided(unsigned n_levels) const {
  std::vector<double> lowest(n_loads, infinity), highest(n_loads, -infinity), rows = factors;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    lowest[k % n_loads] = std::min(lowest[k % n_loads], factors[k]);
    highest[k % n_loads] = std::max(highest[k % n_loads], factors[k]);
  }
  const auto add_between = [&](unsigned from, unsigned to, std::vector<unsigned> &states) {
    const auto change = [&](std::size_t l) {
      return highest[l] > lowest[l] ? std::abs(factor(to, l) - factor(from, l)) / (highest[l] - lowest[l]) : 0;
    };
    std::size_t lead = 0;
    for (std::size_t l = 1; l < n_loads; ++l)
      lead = change(l) > change(lead) ? l : lead;
    if (change(lead) == 0)
      return;
    const double first = factor(from, lead), last = factor(to, lead), sign = last > first ? 1 : -1;
    const double spacing = n_levels > 0 ? (highest[lead] - lowest[lead]) / n_levels
                                        : 2 * std::max(std::abs(highest[lead]), std::abs(lowest[lead]));
    // A level that is all but a given state would only add round-off.
    for (double n = std::floor(sign * first / spacing + 1e-6) + 1; n < sign * last / spacing - 1e-6; ++n) {
      const double level = n == 0 ? 0 : sign * n * spacing, share = (level - first) / (last - first);
      states.push_back(rows.size() / n_loads);
      for (std::size_t l = 0; l < n_loads; ++l)
        rows.push_back(l == lead ? level : factor(from, l) + share * (factor(to, l) - factor(from, l)));
    }
  };
  std::vector<Block> finer;
  for (const Block &block : blocks) {
    std::vector<unsigned> &states = finer.emplace_back(Block{{}, block.repeats}).states;
    for (std::size_t k = 0; k < block.states.size(); ++k) {
      states.push_back(block.states[k]);
      add_between(block.states[k], block.states[(k + 1) % block.states.size()], states);
    }
  }
  return {n_loads, rows, std::move(finer)};
}

} // namespace fissura
