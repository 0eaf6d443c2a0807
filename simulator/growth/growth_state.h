#pragma once

#include "base/archive.h"
#include "fracture/propagation/growing_front.h"
#include "simulator/growth/advance_work.h"
#include "simulator/growth/duty.h"

namespace fissura {

/// The explicit geometry of a model's cracks.
struct GrownCracks {
  std::vector<GrowingCrack> cracks;
  /// By crack: automatic refinement takes the room around its fronts to be at least this.
  std::vector<double> least_rooms;

  /// The model's cracks with this geometry, for an elastic solve.
  std::vector<Crack> shaped(const Model &model) const;
};

/// An advance that a checkpoint of format 1 has made, but not yet solved or counted.
struct PendingAdvance {
  /// By crack and front number.
  std::map<std::array<unsigned, 2>, double> extensions;
  /// The point that moved most: where it went, how far, and its rate before.
  Vec lead;
  double length = 0, rate = 0;

  /// Sets the fronts' extensions, and returns the cycles.
  double arrive(std::vector<GrowingFront> &fronts, const std::function<double(const PointCycle &)> &law) const;
};

/// All that the next advance needs.
struct GrowthState {
  /// The next one to be solved.
  unsigned advance = 0;
  /// The last that was solved: its cracks; the lips of those in 3D that have not grown yet; and its fronts.
  GrownCracks geometry;
  std::vector<GrowingCrack> lips;
  std::vector<GrowingFront> fronts;
  EnergyState energy;
  unsigned n_fragments = 0;

  /// The cycles so far, and their estimated errors from the sizes of the advances and from K.
  double cycles = 0, step_error = 0, k_error = 0;
  /// The largest estimated error of a front's shape in one advance, as a share of the crack's size.
  double shape_error = 0;
  /// The length of every advance or, if they are sized by their errors, the length that is proposed for the next.
  double increment = 0;
  bool has_warned_of_yielding = false;
  /// Why growth has ended for good; empty if it has not.
  std::string end;
  std::optional<PendingAdvance> pending;

  /// The cracks as `grow` needs them.
  std::vector<GrowingCrack> ready_to_grow() const;
  /// Takes the lips of the cracks that need them. Collective.
  void take_lips_from(const Space &space);

  /// Old formats need the duty, and whether the order of its cycles matters.
  void transfer(Archive &archive, const Duty &duty, bool keeps_order);
  /// Follows that. Points have memories with a Retardation, or a law that depends on the size or the temperature.
  void transfer_cycles(Archive &archive, bool is_mission, bool has_memories, double &cycles_per_block);

private:
  void read_format_1(Archive &archive);
};

} // namespace fissura
