#pragma once

#include "simulator/output/checks.h"
#include "simulator/output/sketch.h"

namespace fissura {

struct ReportContent {
  const Model &model;
  const Journal &journal;
  const Tables &tables;
  const std::vector<CheckResult> &checks;
  const Sketch &sketch;
  std::string status, failure;
};

/// One page that needs no other file and no script.
std::string html_report(const ReportContent &content);

} // namespace fissura
