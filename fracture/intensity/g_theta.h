#pragma once

#include "base/journal.h"
#include "fracture/field.h"
#include "fracture/intensity/front_basis.h"

namespace fissura {

struct GThetaOptions {
  std::optional<double> inner_radius, outer_radius;
  /// By default, one point for each cell along the front.
  std::optional<unsigned> n_points;
  Smoothing smoothing = Smoothing::spline;
  unsigned legendre_degree = 5;

  bool operator<(const GThetaOptions &other) const {
    return std::tie(inner_radius, outer_radius, n_points, smoothing, legendre_degree) <
           std::tie(other.inner_radius, other.outer_radius, other.n_points, other.smoothing, other.legendre_degree);
  }
};

struct FrontPoint {
  FrontFrame frame;
  Vec k;
  double g;
  /// NaN on a cohesive crack.
  double t_stress;
  Elasticity elasticity;
  /// Near a free surface, all values are taken from further along the front.
  bool is_extrapolated = false;
  Vec k_on_second_ring;
  /// T less the normal stress on the lips: what shears a kink whose lips bear the same load.
  double net_t = 0;
  /// The most by which K changes near the point if it is expanded along the front in more functions.
  double smoothing_error = 0;
  double g_on_second_ring = 0;
  /// The factor by which the extrapolation magnifies errors that are independent from point to point.
  double leverage = 1;

  /// The K1 that has this G. It stands in for K where that has no meaning.
  double k_of(double release_rate) const { return std::sqrt(std::max(release_rate, 0.) * elasticity.plane_modulus()); }
};

struct FrontResult {
  std::vector<FrontPoint> points;
  std::vector<std::string> warnings;
  /// The K that would cause the stresses in the ring. It is known even where K vanishes.
  double scale = 0;
  /// False on a cohesive crack, and if the ring holds yielded material.
  bool is_elastic = true;
  /// Whether J is the result that counts: the ring holds material that is yielded or hyperelastic.
  bool has_only_j = false;
  /// False if G's integral could not be taken. G is then Irwin's, or NaN in yielded material.
  bool has_own_g = true;
};

class Ring;
struct IntegratedRing;
/// The rings of one field by front and radii. They are nearly all of the cost, and serve any points and smoothing.
using RingCache =
    std::map<std::tuple<unsigned, std::optional<double>, std::optional<double>>, std::shared_ptr<const IntegratedRing>>;

/// Fills the caches of several load cases of one linear system in one pass. Collective.
void integrate_rings(const std::vector<const Field *> &fields, const std::vector<RingCache *> &caches, unsigned front,
                     const GThetaOptions &options);

/// The ring that `g_theta` has left in a cache.
const Ring &cached_ring(const RingCache &cache, unsigned front, const GThetaOptions &options);

/// G, K and T along a front by the G-theta method; on a cohesive crack, the equivalent G and K of its zone. Collective.
FrontResult g_theta(const Field &field, unsigned front, const GThetaOptions &options, RingCache *cache = nullptr);

/// How many cells lie between the start of a front and each point of it. Collective.
Profile count_cells_along(const Space &space, unsigned front);

/// The arc lengths of `n_points` equally spaced points; by default one for each cell.
std::vector<double> front_abscissae(const Front &front, const Profile &cells, std::optional<unsigned> n_points);

/// A point just ahead of a front, where the fields are finite and the material is the front's.
Vec just_ahead(const Space &space, unsigned front, const FrontFrame &frame);

/// Whether the arc length lies in the tenth of a 3D front that is next to one of its ends.
inline bool is_in_last_tenth(const Front &front, double s) {
  return !front.closed && std::min(s, front.length() - s) < 0.1 * front.length();
}

/// Checks an elastic K against that from a smaller ring, and against G, which comes from another integral. The result's
/// `scale`, and the largest of any front, owe nothing to the numbers in doubt, and tell a K that rightly vanishes from
/// one that is wrong. Points that are extrapolated are not judged.
std::vector<AuditCheck> audit_k(const CrackSet &cracks, const Front &front, const FrontResult &result,
                                double largest_scale);

struct EndLayer {
  double depth = 0;
  /// The share of K in the layer that is not extrapolated.
  double own_share = 0;
};

/// Where a front meets a free surface the singularity is not the square root's, so K tends to 0 or to infinity in a
/// thin layer, and the mesh decides what is computed there. This is the length, from the start and from the end of a
/// front, over which values are taken from further inside instead. It depends on the geometry, and is 0 at an end on a
/// held surface, such as a plane of symmetry. Collective.
std::array<EndLayer, 2> end_layers(const Field &field, unsigned front);

/// The weights on values at the returned abscissae whose sum is the value at `s`: the value itself outside the end
/// layers, and within one a straight line that is fitted to the stretch beside it. At a slanted end of a crack that has
/// grown, it is the layer's own mean instead.
std::vector<std::pair<double, double>> from_inside(const Front &front, const std::array<EndLayer, 2> &layers, double s);

} // namespace fissura
