#pragma once

#include "fracture/propagation/growing_front.h"

namespace fissura {

/// The nearest place on a line of points: between `first` and `second`, at the share `t`.
struct Between {
  unsigned first = 0, second = 0;
  double t = 0, distance = infinity;

  template <typename Value>
  Value of(const Value &a, const Value &b) const {
    return a + t * (b - a);
  }
  unsigned nearer() const { return t < 0.5 ? first : second; }
  void try_segment(const Vec &x, unsigned i, const Vec &a, unsigned j, const Vec &b) {
    const double share = a == b ? 0 : std::clamp((x - a) * (b - a) / (b - a).norm_square(), 0., 1.);
    if (const double gap = (a + share * (b - a) - x).norm(); gap < distance)
      *this = {i, j, share, gap};
  }
};

inline unsigned next_station(const GrowingFront &front, unsigned i) {
  return i + 1 < front.stations.size() ? i + 1 : front.closed ? 0 : i;
}

} // namespace fissura
