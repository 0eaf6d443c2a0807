#pragma once

#include "base/journal.h"
#include "mesh/coarse_mesh.h"
#include "simulator/mechanics/solution.h"
#include "simulator/output/results.h"
#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

class CrackSet;

/// Solves a model for one set of loads after another, with its contact and plasticity. Collective.
class StaticSolver {
public:
  StaticSolver(const Model &model, Journal &journal);
  ~StaticSolver();
  /// `factor` scales the loads and supports that have no curve of their own; the others follow their curves at `time`.
  Solution solve(double factor, double time = 1);
  /// Saves or restores the history of plasticity and friction. An analysis that resumes must call it in its Transfer.
  void transfer(Archive &archive);

private:
  struct State;
  const std::unique_ptr<State> state;
};

class AnalysisPlugin : public Plugin {
public:
  static constexpr const char *kind = "Analysis";

  virtual bool needs_mesh() const { return true; }

  /// For an analysis without a mesh that uses Crack blocks: the region in which to shape the cracks.
  virtual std::optional<CoarseMesh> window() const { return {}; }

  /// The type of the Interface that all cracks get if the file has no such block; empty for none.
  virtual std::string default_interface() const { return ""; }

  /// The columns of the analysis's own tables, by table name, so that Check blocks can be verified beforehand.
  virtual std::map<std::string, std::vector<std::string>> tables(const Model & /*model*/) const { return {}; }

  /// Throws an InputError that names any part of the model that the analysis cannot handle.
  virtual void check(const Model & /*model*/) const {}

  /// As `check`, for the cracks as they lie in the body. --validate calls it, and `run` should too.
  virtual void check_cracks(const Model & /*model*/, const CrackSet & /*cracks*/) const {}

  /// The largest magnitude of the analysis's factor on the loads; 0 if it needs neither loads nor supports.
  virtual double load_level() const { return 1; }
  /// The highest factor that the analysis puts on each load, in the order of the blocks; empty if all are 1.
  virtual std::vector<double> highest_factors(const Model & /*model*/) const { return {}; }

  /// Whether it needs K on every front, whatever the Postprocess blocks ask for.
  virtual bool needs_k() const { return false; }
  /// Whether it has a use for a Retardation block.
  virtual bool takes_retardation() const { return false; }

  /// Collective.
  virtual void run(const Model &model, Results &results, Journal &journal) const = 0;
};

} // namespace fissura
