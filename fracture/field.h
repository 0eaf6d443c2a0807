#pragma once

#include "enrichment/basis.h"
#include "enrichment/cutting/switches.h"
#include "fracture/elasticity.h"

namespace fissura {

/// The mechanical state at a point.
struct PointState {
  Mat displacement_gradient;
  Mat stress;
  /// The strain less its thermal part.
  Mat strain;
  /// The work of the stress per unit volume.
  double energy = 0;
  double plastic_strain = 0;
  Elasticity elasticity;
  double thermal_strain = 0;
  /// A residual stress, which is part of `stress`, and whose elastic energy is part of `energy`.
  Mat initial_stress;
};

/// What keeps the energy-momentum tensor from being free of divergence.
struct PointSources {
  Vec body_force;
  Vec thermal_strain_gradient;
  /// The gradient of the logarithm of Young's modulus.
  Vec stiffness_gradient;
  /// The derivatives of the initial stress, if there is one, and its divergence.
  std::optional<std::array<Mat, 3>> initial_stress_gradient;
  Vec initial_stress_divergence;
};

/// A cell whose stress follows from the displacement alone, by one law, and which has no PointSources.
struct ElasticCell {
  Elasticity elasticity;
  /// As for `Basis::gradient`.
  const std::vector<double> *coefficients;
};

/// A solved state, as the fracture integrals see it. Each function takes a basis evaluated at the point in question.
class Field {
public:
  virtual ~Field() = default;

  virtual const Space &space() const = 0;
  virtual Vec displacement(const Basis &at) const = 0;
  virtual PointState state(const Basis &at) const = 0;
  virtual PointSources sources(const Basis &at) const = 0;

  /// Spares the two above at every point of such a cell.
  virtual std::optional<ElasticCell> elastic_cell(unsigned /*cell*/) const { return {}; }

  /// The traction on an outer face with this label, where the computed stress is `stress`.
  virtual Vec surface_traction(const Basis &at, unsigned label, const Vec &normal, const Mat &stress) const = 0;
  /// The traction on the lip on `side` of one of the cell's lip facets.
  virtual Vec lip_traction(const Basis &at, unsigned facet, int side) const = 0;

  /// The part of that on the negative lip which comes from contact or cohesion.
  virtual Vec interface_traction(const Basis &at, unsigned facet) const = 0;

  /// Whether a support acts on the faces with this label.
  virtual bool is_held(unsigned /*label*/) const { return false; }

  /// Where the tractions are not smooth.
  virtual Switches surface_switches() const { return {}; }

  virtual unsigned material(unsigned cell) const = 0;
  virtual bool has_point_force(unsigned cell) const = 0;
  virtual bool has_yielded(unsigned cell) const = 0;
};

} // namespace fissura
