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

/// The .sub files of an AFGROW spectrum, whose .sp3 file has a title, a label, a type and their number on four lines.
std::vector<std::filesystem::path> afgrow_files(const std::filesystem::path &master);

/// Whether a text starts as a .sub file does: with a sub-spectrum's number and its count of levels, then a level.
bool is_afgrow_spectrum(const std::string &text);

/// Appends the levels of a .sub file: rows of maximum, minimum and cycles. Throws an InputError.
void add_afgrow_levels(const std::string &text, const std::string &place, LoadHistory &history);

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
