#pragma once

#include "fracture/fatigue/replay.h"
#include "simulator/model/model.h"

namespace fissura {

/// load_cases.csv has all that is needed to count the cycles along the same fronts again.
std::vector<std::string> load_case_columns();
std::vector<Row> load_case_rows(const Model &model, const std::vector<LoadCase> &cases,
                                const std::vector<GrowingFront> &fronts, unsigned advance);

/// Throws an InputError.
std::vector<RecordedAdvance> parse_load_cases(const std::string &text, const std::string &place,
                                              const Elasticity &material, const UnitSystem *units);

} // namespace fissura
