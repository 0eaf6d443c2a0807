#pragma once

#include "base/communicator.h"

#include <memory>
#include <numeric>

namespace fissura {

/// Of vectors that this rank holds whole.
inline double dot(const Vector &a, const Vector &b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.); }

/// How blocks of unknowns are spread over the ranks. A *local* vector holds every block that this rank works on;
/// an *owned* vector holds just those it owns, in the same order.
class Layout {
public:
  /// Collective. `global` numbers the local blocks; exactly one rank owns each.
  Layout(const Communicator &communicator, unsigned block_size, std::vector<int> global,
         const std::vector<bool> &is_owned);

  const Communicator communicator;
  const unsigned block_size;
  const std::vector<int> global;
  /// The local number of each owned block, and the reverse, which is `invalid` for a ghost.
  std::vector<unsigned> owned, owned_index;

  std::size_t local_size() const { return global.size() * block_size; }
  std::size_t owned_size() const { return owned.size() * block_size; }

  Vector owned_part(const Vector &local) const;
  /// The following are collective.
  Vector sum_to_owners(const Vector &local) const;
  Vector spread(const Vector &owned_values) const;
  void spread(const double *owned_values, Vector &local) const;
  /// For a layout whose owned blocks come first.
  void update_ghosts(Vector &local) const;
  double dot(const Vector &a, const Vector &b) const;
  /// The owner of each local block.
  std::vector<int> owners() const;

private:
  struct Maps;
  std::shared_ptr<const Maps> maps;
};

/// a += factor * b.
inline void add(Vector &a, double factor, const Vector &b) {
  for (std::size_t i = 0; i < a.size(); ++i)
    a[i] += factor * b[i];
}

} // namespace fissura
