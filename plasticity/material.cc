#include "plasticity/material.h"

#include <fmt/format.h>

namespace fissura {

Elasticity Material::heated(double temperature) const {
  const double modulus = young(temperature);
  if (!(modulus > 0 && modulus < infinity))
    throw origin->error(
        "Young modulus",
        fmt::format("it is {:g} at T = {:g}. Keep it positive at every temperature reached.", modulus, temperature));
  return {modulus, constants.poisson, constants.plane_stress};
}

} // namespace fissura
