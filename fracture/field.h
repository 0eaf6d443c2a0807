#pragma once

#include "base/material_law.h"
#include "enrichment/basis.h"

namespace fissura {

/// What is given at a point, whatever the displacement.
struct PointData {
  Elasticity elasticity;
  double thermal_strain = 0;
  Mat initial_stress;

  /// The strain at which the material has no stress.
  Mat free_strain() const { return thermal_strain * identity() - elasticity.strain(initial_stress); }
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

  /// Whether there is a temperature or an initial stress; and the data at any point, for the material of a cell.
  virtual bool has_free_strain() const { return false; }
  virtual PointData data(unsigned /*cell*/, const Vec & /*x*/) const { return {}; }
  /// Tells the cells in which those data jump, so that `sources` misses their change. Empty if there are no such data.
  virtual std::function<bool(const CellMap &)> jumps() const { return {}; }

  /// Set if the cell is an ElasticCell, which spares calls of `state` and `sources` at every point.
  virtual std::optional<ElasticCell> elastic_cell(unsigned /*cell*/) const { return {}; }

  /// The traction on an outer face with this label, where the computed stress is `stress`.
  virtual Vec surface_traction(const Basis &at, unsigned label, const Vec &normal, const Mat &stress) const = 0;
  /// The traction on the lip on `side` of one of the cell's lip facets.
  virtual Vec lip_traction(const Basis &at, unsigned facet, int side) const = 0;

  /// The part of the negative lip's traction that comes from contact or cohesion.
  virtual Vec interface_traction(const Basis &at, unsigned facet) const = 0;

  /// Whether a support acts on the faces with this label.
  virtual bool is_held(unsigned /*label*/) const { return false; }

  /// Where the tractions are not smooth.
  virtual Switches surface_switches() const { return {}; }
  /// Where the body forces and the data are not smooth, as far as is known.
  virtual Switches volume_switches() const { return {}; }

  /// The normal stress in a direction that the loaded part has at a crack's front, but this field leaves out.
  virtual double superposed_stress(unsigned /*crack*/, const Vec & /*x*/, const Vec & /*direction*/) const { return 0; }

  /// A number for the cell's material, shared by materials that respond alike.
  virtual unsigned material(unsigned cell) const = 0;
  virtual bool has_point_force(unsigned cell) const = 0;
  virtual bool may_yield() const { return false; }
  virtual bool has_yielded(unsigned cell) const = 0;
  /// At a point of the basis's piece, the stiffness that an error of the strain meets, if it is not Hooke's.
  virtual std::optional<Tangent> total_tangent(const Basis & /*at*/, const Vec & /*xi*/) const { return {}; }
  /// The stress that the strain here would cause if it were reached in one step, with no pressure unless the body is
  /// thin. Nothing for a material that follows Hooke's law. The second tells if the stress is Hooke's all the same.
  virtual std::optional<std::pair<Mat, bool>> virgin_stress(const Basis & /*at*/) const { return {}; }
  /// A hyperelastic material has a J, but no K.
  virtual bool is_hyperelastic(unsigned /*cell*/) const { return false; }
};

} // namespace fissura
