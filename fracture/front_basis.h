#pragma once

#include "enrichment/front.h"

namespace fissura {

enum class Smoothing { spline, lagrange, node_by_node, legendre };

/// The functions of arc length in which G and K are expanded along a front. They are spaced like its cells.
class FrontBasis {
public:
  /// `cells` counts the cells passed from the start of the front. `n_points` limits the number of linear functions.
  FrontBasis(Smoothing smoothing, Profile cells, bool closed, unsigned n_points, unsigned legendre_degree);

  unsigned size() const { return n_functions; }
  std::vector<double> operator()(double s) const;

private:
  enum class Family { linear, cubic, polynomial, harmonic };
  Family family = Family::polynomial;
  Profile cells;
  unsigned n_intervals = 1, n_functions = 1;
};

} // namespace fissura
