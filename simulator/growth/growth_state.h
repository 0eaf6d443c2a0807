#pragma once

#include "fracture/g_theta.h"
#include "simulator/archive.h"
#include "simulator/growth/growth_analysis.h"

namespace fissura {

/// All that the next advance needs.
struct GrowthAnalysis::State {
  unsigned advance = 0;
  std::vector<GrowingCrack> cracks;
  double cycles = 0, increment = 0;
  /// By crack and front number: the extension so far, and in 2D the last rate as a share of the leading point's.
  std::map<std::array<unsigned, 2>, double> extension, share;
  /// The last advance of the point that moved most: where it went, how far, and its rate and the largest K before.
  Vec lead;
  double lead_length = 0, lead_rate = 0, k_before = 0;
  unsigned n_fronts = 0, n_fragments = 0;
  /// Why growth has ended for good; empty if it has not.
  std::string end;

  /// The model's cracks with this geometry, for an elastic solve.
  std::vector<Crack> shaped(const Model &model) const;

  void transfer(Archive &archive) {
    archive(advance, cracks, cycles, increment, extension, share, lead, lead_length, lead_rate, k_before, n_fronts,
            n_fragments, end);
  }
};

struct GrowthAnalysis::FrontDrive {
  std::vector<FrontPoint> points;
  /// The equivalent K; 0 where the crack is shut.
  std::vector<double> k_max;
  std::vector<Drive> drives;
  /// The point that moves most.
  unsigned lead = 0;

  double rate() const { return drives[lead].rate; }
};

} // namespace fissura
