#pragma once

#include "enrichment/space.h"
#include "simulator/journal.h"
#include "simulator/model.h"

namespace fissura {

/// The mesh and the enriched space for one geometry of the cracks.
class Discretization {
public:
  /// `further` asks for refinement beyond the model's own. Collective.
  Discretization(const Model &model, std::vector<Crack> geometry, Journal &journal, const Refinement &further = {});

  const CrackSet cracks;
  const Mesh mesh;
  const Space space;
};

} // namespace fissura
