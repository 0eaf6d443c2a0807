#pragma once

#include <cstddef>
#include <vector>

namespace fissura {

/// The states that the cyclic loads go through, as factors on them. They change linearly from one state to the next.
/// A load ratio, a history and a mission are all given so.
class LoadSequence {
public:
  /// A closed loop of states, which is run so many times before the next block.
  struct Block {
    std::vector<unsigned> states;
    double repeats = 1;
  };

  /// `rows` has `n_loads` factors for each state that the blocks name. Equal rows become one state.
  LoadSequence(std::size_t n_loads, const std::vector<double> &rows, std::vector<Block> given);
  /// One block of all rows.
  static LoadSequence of_series(std::size_t n_loads, const std::vector<double> &rows);

  std::size_t n_loads;
  std::vector<Block> blocks;

  /// States are numbered from the highest factors down.
  std::size_t n_states() const { return factors.size() / n_loads; }
  double factor(std::size_t state, std::size_t load) const { return factors[state * n_loads + load]; }
  std::vector<double> state(std::size_t s) const;
  /// The number of the state with these factors; `n_states()` if there is none.
  std::size_t find(const std::vector<double> &own) const;

  /// A copy with an extra state wherever the load that changes most passes a multiple of its range over `n_levels`;
  /// with `n_levels` 0, only where it passes 0. Closing lips can make K turn back between two states.
  LoadSequence subdivided(unsigned n_levels) const;

private:
  std::vector<double> factors;
};

} // namespace fissura
