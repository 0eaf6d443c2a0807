#pragma once

#include "input/tables/claims.h"

namespace fissura {

/// Growth data, in the law's units.
struct RateData {
  struct Point {
    double range, rate;
    /// NaN if the file does not give them. The temperature is on the file's scale, times `degree`.
    double ratio, temperature;
  };
  std::vector<Point> points;
  double degree = 1;
  std::string temperature_unit;
  /// For the user: the columns, and the number of rows.
  std::string summary;
};

/// Reads columns of ΔK and rate. R and the temperature stand in columns, in the headings of several curves side by
/// side, or in the titles of curves under one another. Throws an InputError.
RateData parse_rate_table(const std::string &text, const std::string &place, const TableOptions &options,
                          const Scale &k_scale = {"K scale"}, const Scale &rate_scale = {"Rate scale"});

} // namespace fissura
