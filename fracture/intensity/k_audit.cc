#include "fracture/intensity/g_theta.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// The most that two values of K may differ. In 3D, K is rougher on a crack that has grown, and within this share of a
/// front from its ends.
constexpr double usual_limit = 0.02, rough_limit = 0.05, end_share = 0.16;
/// Differences are relative to K, but to no less than this share of the scale.
constexpr double least_share = 0.5;
/// A front in another's shadow has hardly any stress, and is judged by this share of the other's scale.
constexpr double shielded_share = 0.2;

} // namespace

std::vector<AuditCheck> audit_k(const CrackSet &cracks, const Front &front, const FrontResult &result,
                                double largest_scale) {
  const double scale = std::max(result.scale, shielded_share * largest_scale);
  if (scale == 0)
    return {};
  AuditCheck rings{"K on a second ring", 0, usual_limit}, irwin{"G against Irwin's", 0, usual_limit};
  const auto leave_out = [&](AuditCheck &check, const std::string &reason) {
    check.value = AuditCheck::not_made;
    check.finding = cracks.describe(front) + reason;
  };
  if (!result.is_elastic) {
    for (AuditCheck *check : {&rings, &irwin})
      leave_out(*check, " has yielded material or a cohesive zone in its ring.");
    return {rings, irwin};
  }
  const auto include = [&](AuditCheck &check, double value, const FrontPoint &point, const std::string &what) {
    const bool is_near_end =
        !front.closed && std::abs(point.frame.s - front.length() / 2) > (0.5 - end_share) * front.length();
    const double limit =
        cracks.body.dim == 3 && (is_near_end || cracks.cracks[front.crack].has_grown) ? rough_limit : usual_limit;
    if (const AuditCheck other{check.name, AuditCheck::measured(value), limit}; other.is_worse_than(check)) {
      check = other;
      check.finding = fmt::format("{}: K at {} is doubtful: {}, which is {:.2g} % in K.", cracks.describe(front),
                                  to_text(point.frame.point, cracks.body.dim), what, 100 * value);
    }
  };
  for (const FrontPoint &point : result.points) {
    if (point.is_extrapolated)
      continue;
    const Elasticity &material = point.elasticity;
    const Vec change = point.k_on_second_ring - point.k;
    const unsigned mode = std::abs(change[0]) >= std::max(std::abs(change[1]), std::abs(change[2])) ? 0
                          : std::abs(change[1]) >= std::abs(change[2])                              ? 1
                                                                                                    : 2;
    const double g_irwin = material.release_rate(point.k);
    const double g = std::max(std::min(point.g, g_irwin), material.release_rate(vec(least_share * scale, 0)));
    include(rings, std::sqrt(material.release_rate(change) / g), point,
            fmt::format("K{} is {:.4g}, but {:.4g} on a smaller ring", mode + 1, point.k[mode],
                        point.k_on_second_ring[mode]));
    include(irwin, std::abs(point.g - g_irwin) / (2 * g), point,
            fmt::format("G and G_irwin differ, at {:.4g} and {:.4g}", point.g, g_irwin));
  }
  if (!result.has_own_g)
    leave_out(irwin, " has its G from K, because of a sharp kink, a jump in the data, or lips in contact.");
  return {rings, irwin};
}

} // namespace fissura
