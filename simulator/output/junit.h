#pragma once

#include "simulator/output/checks.h"

namespace fissura {

/// A JUnit report with a test for the run, which has an error unless `failure` is empty, and one for each check. The
/// checks that are `skipped` are given by name.
std::string junit_report(const std::string &suite, const std::vector<CheckResult> &checks,
                         const std::vector<std::string> &skipped, const std::string &failure, double seconds);

/// Whether a report may be written there: no file is lost by it but an earlier report.
bool may_hold_junit_report(const std::filesystem::path &path);

} // namespace fissura
