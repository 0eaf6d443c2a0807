#pragma once

#include "output/vtu.h"
#include "simulator/growth/growth_rules.h"

namespace fissura {

/// The rows that one advance adds to growth.csv, fronts.csv and sizes.csv.
struct GrowthRows {
  static std::vector<std::string> growth_columns();
  static std::vector<std::string> front_columns();
  static std::vector<std::string> size_columns();

  struct Heading {
    unsigned advance;
    /// `blocks` is NaN if cycles are not counted.
    double cycles, blocks, load;
  };
  GrowthRows(const Model &model, const Heading &heading, const std::vector<GrowingFront> &fronts,
             const std::function<Drive(const PointCycle &)> &drive);

  std::vector<Row> growth, points, sizes;
  /// For the console: the largest K among the leading points, and its place.
  std::string lead_text;
};

/// retardation.csv: the leading point of each front, within the advance that began at `start`.
std::vector<std::string> retardation_columns();
std::vector<Row> retardation_rows(const Model &model, const GrowthState &start,
                                  const std::vector<Trajectory::Sample> &samples);

/// False if a Postprocess block has taken the table's name.
bool may_write(const Model &model, const std::string &table);
inline bool may_write_fronts(const Model &model) { return may_write(model, "fronts"); }

/// Writes all tables and pictures of the state's advance, with `more` rows by table. A wake is drawn instead of the
/// peak.
void record_advance(const Model &model, const GrowthRules &rules, const GrowthState &state, const Peak &peak,
                    const Wake *wake, std::map<std::string, std::vector<Row>> more, Results &results, Journal &journal);

/// The fronts of all advances, from fronts.csv: lines in 3D, and points in 2D.
VtuGrid draw_fronts(const Table &table);

} // namespace fissura
