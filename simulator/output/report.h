#pragma once

#include "output/report/sketch.h"
#include "simulator/output/checks.h"

namespace fissura {

struct ReportContent {
  const Model &model;
  const Journal &journal;
  const Tables &tables;
  const std::vector<CheckResult> &checks;
  const Sketch &sketch;
  std::string status, failure;
};

/// The report, as one page that needs no other file.
std::string html_report(const ReportContent &content);

/// The part of the report that shows the model, with the errors that --validate has found.
std::string html_model(const Model &model, const Journal &journal, const Sketch &sketch, const std::string &errors);

/// Stands in the head of the pages from `html_report` and `html_model`.
inline constexpr std::string_view page_signature = R"(<meta name="generator" content="Fissura">)";

/// What a run was asked for, in sentences, the main one first: the life and why it ended, the largest K and where it
/// is, the lowest frequency, or the largest contact pressure. `is_rounded` leaves only the digits that the errors
/// support.
std::vector<std::string> find_answer(const Model &model, const Journal &journal, const Tables &tables, bool is_rounded);

} // namespace fissura
