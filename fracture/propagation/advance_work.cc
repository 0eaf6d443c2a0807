#include "fracture/propagation/advance_work.h"

#include "fracture/intensity/tip_field.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// G during an advance lies about between its values before and after. The work may miss that range by this factor.
constexpr double work_limit = 1.5;
/// Each advance has its own mesh, and that alone may change the body's energy by this share. It excuses no misfit, but
/// one that it could explain proves nothing.
constexpr double remeshing_share = 1e-3;

} // namespace

void EnergyState::include(const std::vector<FrontPoint> &points, double factor) {
  for (const FrontPoint &point : points) {
    const Elasticity &material = point.elasticity;
    const double straight = material.release_rate(point.k);
    const double kinked = material.release_rate(vec(equivalent_k(point.k, material.poisson), 0));
    lowest_g = std::min({lowest_g, straight / square(factor), kinked / square(factor)});
    highest_g = std::max({highest_g, straight / square(factor), kinked / square(factor)});
  }
}

double swept_area(const Space &space, const std::vector<GrowingFront> &fronts,
                  const std::vector<FrontAdvance> &advances) {
  double area = 0;
  for (unsigned f = 0; f < advances.size(); ++f)
    for (unsigned i = 0; i < fronts[f].stations.size(); ++i)
      area += advances[f].lengths[i] * (space.axisymmetric ? fronts[f].stations[i].point[0] : fronts[f].weight(i));
  return area;
}

AuditCheck audit_advance(const EnergyState &before, const EnergyState &after, double area, unsigned advance) {
  const double released = before.potential - after.potential, noise = remeshing_share * before.strain_energy;
  const double least = std::min(before.lowest_g, after.lowest_g) * area;
  const double most = std::max(before.highest_g, after.highest_g) * area;
  const std::string name = "work of an advance";
  if (most == 0) // nothing has moved under load
    return {name, AuditCheck::not_made, work_limit, fmt::format("Advance {} has swept no area under load.", advance)};
  const double factor = AuditCheck::measured(std::max(released / most, least / std::max(released, 1e-3 * least)));
  if (factor > work_limit && released < work_limit * most + noise && released > least / work_limit - noise)
    return {name, AuditCheck::not_made, work_limit,
            fmt::format("Advance {} releases less energy than its new mesh may change.", advance)};
  return {name, factor, work_limit,
          fmt::format("Advance {} has released an energy of {:.4g}, but G times its area is {:.4g} to {:.4g}, so the "
                      "crack's new shape is doubtful. Look at its lips, and lower the 'Increment'.",
                      advance, released, least, most)};
}

} // namespace fissura
