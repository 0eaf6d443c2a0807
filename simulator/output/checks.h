#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// The tables that a run of the model writes, still without rows.
Tables empty_tables(const Model &model);

/// The name of a table's file, with whatever could leave the directory or upset a file system replaced.
std::string file_name(const std::string &table);

/// These throw an InputError before anything is computed.
void verify_table_names(const Model &model);
void verify_check(const Parameters &check, const Model &model);

struct CheckResult {
  std::string name, quantity;
  bool passed;
  std::size_t n_rows;
  /// At the row that is furthest out.
  double value, reference, tolerance;

  std::string sentence() const;
};

CheckResult evaluate_check(const Parameters &check, const Tables &tables);

/// A JUnit report with a test for the run, which has an error unless `failure` is empty, and one for each check. The
/// checks that are `skipped` are given by name.
std::string junit_report(const std::string &suite, const std::vector<CheckResult> &checks,
                         const std::vector<std::string> &skipped, const std::string &failure, double seconds);

/// Whether a report may be written to `path`: it must overwrite nothing but an earlier report.
bool may_hold_junit_report(const std::filesystem::path &path);

} // namespace fissura
