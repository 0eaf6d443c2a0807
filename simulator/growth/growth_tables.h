#pragma once

#include "simulator/growth/growth_analysis.h"
#include "simulator/output/vtu.h"

namespace fissura {

/// The rows that one advance adds to growth.csv and fronts.csv.
struct GrowthRows {
  static std::vector<std::string> growth_columns();
  static std::vector<std::string> front_columns();

  struct Heading {
    unsigned advance;
    /// NaN `blocks` say that cycles are not counted.
    double cycles, blocks, load;
  };
  /// Also says where each front's leading point is.
  GrowthRows(const Model &model, const Heading &heading, const std::vector<GrowingFront> &fronts,
             const std::function<GrowthAnalysis::Drive(const PointCycle &)> &drive, Journal &journal);

  std::vector<Row> growth, points;
};

/// The fronts of all advances, from fronts.csv: lines in 3D, and points in 2D.
VtuGrid draw_fronts(const Table &table);

} // namespace fissura
