#pragma once

#include "enrichment/space.h"
#include "simulator/journal.h"
#include "simulator/model.h"

namespace fissura {

/// The mesh and the enriched space for one geometry of the cracks.
class Discretization {
public:
  /// Changes the refinement that the model asks for.
  using Adjustment = std::function<void(Refinement &)>;

  /// The degree is the model's unless given. Collective.
  Discretization(const Model &model, std::vector<Crack> geometry, Journal &journal, const Adjustment &adjust = {},
                 std::optional<unsigned> degree = {});

  const CrackSet cracks;
  const Mesh mesh;
  const Space space;
};

} // namespace fissura
