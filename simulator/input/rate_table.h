#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fissura {

/// Growth data, as they stand in a file.
struct RateData {
  struct Point {
    double range, rate;
    /// NaN if the file does not give them.
    double ratio, temperature;
  };
  std::vector<Point> points;
  /// For the user: the columns, and the number of rows.
  std::string summary;
};

/// Reads columns of ΔK, rate and optionally R and temperature; or a column of rates, and one of ΔK for each R.
/// `columns`, if not empty, names those of the first form, in that order. Throws an InputError.
RateData parse_rate_table(const std::string &text, const std::string &place, const std::vector<std::string> &columns);

} // namespace fissura
