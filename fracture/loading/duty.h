#pragma once

#include "fracture/loading/load_sequence.h"

#include <functional>
#include <optional>
#include <string>

namespace fissura {

/// A load or a support that does something, or may be named by a mission.
struct Driver {
  std::string name;
  bool acts, is_steady;
};
/// What the loads do over time, whether a `Load ratio`, a `Load history` or a `Mission` says it.
struct Duty {
  /// Drivers that move together, with a factor of 1 or 0 on each.
  struct Group {
    std::string name;
    std::vector<double> factors;
    static Group of(const std::vector<Driver> &drivers, const std::function<bool(std::size_t)> &is_member);
  };
  /// `cyclic` has a group for each load of the sequence. `steady` stays at 1, and has no name if it has no drivers.
  std::vector<Group> cyclic;
  Group steady;
  LoadSequence sequence;
  /// The factor on the one cyclic group in the state that is drawn. In a mission that is the state with the largest K.
  std::optional<double> peak;
  /// Known if there is one cyclic group.
  std::optional<double> cycles_per_block;

  /// All drivers that are not steady follow the sequence.
  static Duty of_one_load(const std::vector<Driver> &drivers, LoadSequence sequence, double peak, double n_cycles);
  /// Every driver stays at 1.
  static Duty without_cycles(const std::vector<Driver> &drivers);

  /// The factors on the drivers when the cyclic groups have the factors `on_groups` times `scale`.
  std::vector<double> factors(const std::vector<double> &on_groups, double scale = 1) const;
  /// The sequence with states between its own, for lips that close.
  LoadSequence finer_sequence() const;
};

} // namespace fissura
