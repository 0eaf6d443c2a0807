#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// Each throws an InputError.
Material read_material(const Parameters &block, std::shared_ptr<const MaterialLaw> law, const Model &model);

/// Once all are read, with the loads: finds the material of each region of the body, and those that respond alike.
void assign_materials(Model &model);

} // namespace fissura
