#pragma once

#include "base/journal.h"
#include "enrichment/space.h"
#include "simulator/model/model.h"

namespace fissura {

/// The mesh and the enriched space for one geometry of the cracks.
class Discretization {
public:
  /// Changes the refinement that the model asks for.
  using Adjustment = std::function<void(Refinement &)>;

  /// The degree is the model's unless given. Throws a ComputationError if the audit fails. Collective.
  Discretization(const Model &model, std::vector<Crack> geometry, Journal &journal, const Adjustment &adjust = {},
                 std::optional<unsigned> degree = {});

  const CrackSet cracks;
  const Mesh mesh;
  const Space space;
  /// The checks on the geometry, all passed.
  const std::vector<AuditCheck> audit;

  /// Gives the warnings, the audit and the sizes to a journal.
  void report(Journal &journal) const;
};

} // namespace fissura
