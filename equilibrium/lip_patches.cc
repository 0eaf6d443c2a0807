#include "equilibrium/lip_samples.h"

#include "enrichment/space.h"

namespace fissura {
namespace {

/// An overlap that hides in the mean over one of so many patches changes K only to second order.
constexpr double patches_in_2d = 16, patches_behind_3d = 5, patches_along_3d = 6;
/// Jumps under this share of the strain beside them are round-off, as on a crack along a uniform stress.
constexpr double least_jump_by_strain = 2e-5;

struct Interval {
  double low = infinity, high = -infinity;

  void include(double value) { std::tie(low, high) = std::pair(std::min(low, value), std::max(high, value)); }
  unsigned part(double value, double n_parts) const {
    return high > low ? static_cast<unsigned>(std::min(n_parts * (value - low) / (high - low), n_parts - 1)) : 0;
  }
};

} // namespace

std::vector<PatchJumps> patch_jumps(const Problem &problem, const Space &space,
                                    const std::vector<const Vector *> &fields) {
  const LipSamples lips = sample_lips(problem, space, fields);
  std::map<std::array<unsigned, 2>, std::array<Interval, 2>> extents;
  for (const LipSamples::Sample &sample : lips.samples) {
    auto &[behind, along] = extents[{sample.crack, sample.front}];
    behind.include(sample.distance);
    along.include(sample.s);
  }
  std::map<std::array<unsigned, 4>, std::vector<std::size_t>> patches;
  for (std::size_t i = 0; i < lips.samples.size(); ++i) {
    const LipSamples::Sample &sample = lips.samples[i];
    const auto &[behind, along] = extents[{sample.crack, sample.front}];
    const bool is_plane = space.mesh.dim == 2;
    patches[{sample.crack, sample.front, behind.part(sample.distance, is_plane ? patches_in_2d : patches_behind_3d),
             along.part(sample.s, is_plane ? patches_in_2d : patches_along_3d)}]
        .push_back(i);
  }

  std::vector<PatchJumps> all(fields.size());
  for (std::size_t k = 0; k < fields.size(); ++k)
    for (const auto &[name, members] : patches) {
      double area = 0, opening = 0;
      Vec slip;
      for (const std::size_t i : members) {
        const LipSamples::Sample &sample = lips.samples[i];
        area += sample.area;
        opening += sample.area * (lips.jumps[k][i] * sample.normal);
        slip += sample.area * reject(lips.jumps[k][i], sample.normal);
      }
      all[k].openings.push_back(std::abs(opening) > least_jump_by_strain * lips.strains[k] * area ? opening / area : 0);
      all[k].slip = std::max(all[k].slip, area > 0 ? slip.norm() / area : 0);
    }
  return all;
}

} // namespace fissura
