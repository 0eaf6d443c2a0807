#pragma once

#include "contact/lip_law.h"
#include "enrichment/cracks/crack_set.h"
#include "equilibrium/loads/resultants.h"
#include "mesh/conditions.h"
#include "plasticity/material.h"
#include "solvers/linear_solver.h"

namespace fissura {

/// A factor that is linear in time between points, and constant outside them.
struct LoadCurve {
  std::vector<std::array<double, 2>> points;

  double operator()(double time) const {
    const auto after = std::find_if(points.begin(), points.end(), [&](const auto &point) { return point[0] > time; });
    if (after == points.begin() || after == points.end())
      return (after == points.begin() ? points.front() : points.back())[1];
    const auto &[start, from] = *(after - 1);
    return from + (time - start) / ((*after)[0] - start) * ((*after)[1] - from);
  }
};

/// A cracked body with its materials, loads and supports: all that a solve needs. It is the same on every rank.
struct Problem {
  explicit Problem(const Communicator &communicator) : communicator(communicator) {}
  Problem(const Problem &) = delete;
  Problem &operator=(const Problem &) = delete;

  struct Load : Loading {
    const Declaration *origin;
    /// Has no points if the load follows the analysis's curve.
    LoadCurve curve;
    bool is_steady = false;
  };
  struct Support : SupportCondition {
    const Declaration *origin;
    LoadCurve curve;
    bool is_steady = false;
  };

  const Communicator communicator;
  /// For errors that concern the whole problem.
  const Declaration *origin = nullptr;
  bool plane_stress = false, axisymmetric = false;
  /// Null in an analysis with neither a mesh nor a window, and when --validate may not make the mesh.
  std::unique_ptr<const Body> body;

  std::vector<Material> materials;
  /// The material of the cells with each label.
  std::vector<unsigned> material_of_label;
  std::vector<Crack> cracks;
  /// For each crack; null where its lips are free.
  std::vector<std::shared_ptr<const LipLaw>> interfaces;
  /// The contact without friction that a crack has if the user names no law for it.
  std::shared_ptr<const LipLaw> default_contact;
  std::vector<Load> loads;
  std::vector<Support> supports;
  SolverOptions solver;

  /// The resultant of each load, and the body's volume; in axisymmetry per radian. Known only if there is a mesh.
  std::vector<Resultant> resultants;
  double volume = 0;
  /// The largest magnitude of the analysis's factor; and its highest factor on each load, or none if all are 1.
  double load_level = 1;
  std::vector<double> highest_factors;

  unsigned crack_index(const std::string &name) const;
  const Material &material(const Mesh::Cell &cell) const { return materials[material_of_label[cell.label]]; }
  /// Whether some lips have a law other than the default contact.
  bool has_interfaces() const;
  /// The most that any of the lips' laws does.
  LipLaw::Action lip_action() const;
  /// These cracks without their default contact, which costs nothing so long as they stay open. An Equilibrium on them
  /// throws `LipsOverlap` if they do not.
  std::vector<Crack> presumed_open(std::vector<Crack> geometry) const;
  /// Whether a steady load or support does anything.
  bool has_steady_loads() const;
  double lowest_yield_stress() const;
  bool has_plasticity() const;
  /// Whether a modulus depends on the temperature.
  bool has_changing_modulus() const;
  /// Irwin's size of the plastic zone at this K, in the material that yields first; 0 if none does.
  double plastic_zone(double k) const;

  /// The factors on the loads, then on the supports, at a time when the analysis's own curve has `factor`.
  std::vector<double> factors(double time, double factor) const;

  /// The rise that the temperature loads give at these factors.
  double temperature(const std::vector<double> &factors, const Vec &x) const;
};

} // namespace fissura
