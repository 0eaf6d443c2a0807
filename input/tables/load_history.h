#pragma once

#include "fracture/loading/rainflow.h"
#include "input/tables/claims.h"

#include <filesystem>

namespace fissura {

/// The cycles of one repeat of a load history.
struct LoadHistory {
  std::vector<LoadCycle> cycles;
  /// How often each occurs.
  std::vector<double> counts;
  /// For the user: the columns, the numbers of rows and of cycles, and the range of the factors.
  std::string summary;
  /// The factors, if it was given as a series.
  std::vector<double> series;
};

/// Reads a series of factors, which is rainflow-counted; a table of cycles; or a spectrum of AFGROW's. Throws an
/// InputError.
LoadHistory read_load_history(const std::filesystem::path &path, const TableOptions &options);
LoadHistory parse_load_history(const std::string &text, const std::string &place, const TableOptions &options);

} // namespace fissura
