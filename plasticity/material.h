#pragma once

#include "base/errors.h"
#include "base/material_law.h"

#include <functional>
#include <memory>

namespace fissura {

/// The material of some regions.
struct Material {
  const Declaration *origin;
  std::shared_ptr<const MaterialLaw> law;
  /// The elastic constants at the stress-free temperature.
  Elasticity constants;
  double density = 0, expansion = 0;
  /// Whether the law is Hooke's with `constants`, and so need not be called.
  bool is_hookean = true;
  /// Young's modulus after a rise in temperature; empty if it does not change.
  std::function<double(double)> young;
  /// The first material that responds alike. Two blocks of one material have no border.
  unsigned first_alike = 0;

  /// Throws an InputError if Young's modulus is not positive at this temperature.
  Elasticity elasticity(double temperature) const { return young ? heated(temperature) : constants; }
  /// Elastic, but by a law of its own.
  bool is_hyperelastic() const { return !is_hookean && law->n_state() == 0; }

private:
  Elasticity heated(double temperature) const;
};

} // namespace fissura
