#pragma once

#include "input/tables/claims.h"

namespace fissura {

/// The states of a mission, in the order of time.
struct MissionTable {
  /// For each column, its place among the names of the loads and supports.
  std::vector<unsigned> drivers;
  NumberTable factors;
  std::string summary;
};

/// Throws an InputError.
MissionTable parse_mission(const std::string &text, const std::string &place, const std::vector<std::string> &names,
                           const TableOptions &options);

} // namespace fissura
