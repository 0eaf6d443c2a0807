#pragma once

#include "base/journal.h"
#include "simulator/model/model.h"

namespace fissura {

/// Raises the degree if a material is so nearly incompressible that the cells lock. Throws an InputError if that is no
/// cure.
void avoid_locking(Model &model);

/// The model's degree; but 2 if its automatic cells of degree 1 would be too stiff around the cracks, which no check on
/// one solution shows. With `Front refinements` set, the mesh is the user's, who is only warned.
unsigned sufficient_degree(const Model &model, const CrackSet &cracks, Journal &journal);

} // namespace fissura
