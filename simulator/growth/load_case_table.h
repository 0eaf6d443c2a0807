#pragma once

#include "output/table.h"
#include "simulator/growth/peak.h"

namespace fissura {

/// load_cases.csv has all that is needed to count the cycles along the same fronts again.
std::vector<std::string> load_case_columns();
std::vector<Row> load_case_rows(const Model &model, const std::vector<LoadCase> &cases,
                                const std::vector<GrowingFront> &fronts, unsigned advance);

/// One advance of an earlier run.
struct RecordedAdvance {
  /// Their stations have no cycles or directions. Their trends say how far each point has come.
  std::vector<GrowingFront> fronts;
  /// At the factor 1, unless they are solved states.
  std::vector<LoadCase> cases;
  /// Whether a ligament broke on the way here.
  bool has_leapt = false;
};

/// Throws an InputError.
std::vector<RecordedAdvance> parse_load_cases(const std::string &text, const std::string &place,
                                              const Elasticity &material, const std::optional<UnitSystem> &units);

} // namespace fissura
