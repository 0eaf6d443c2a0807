#pragma once

#include "fracture/intensity/auxiliary_fields.h"
#include "fracture/intensity/domain_integral.h"

namespace fissura {

template <typename T>
using ByIntegral = std::array<T, n_integrals>;

/// The computed and the auxiliary fields at four points, in the frame of the front, and the integrands that they make.
/// One object serves group after group: `move_to`, then `take` for each field.
class LocalFields {
public:
  static constexpr unsigned n_auxiliary = n_integrals - mode_1;

  /// The material is that at the front; `given` has all but its modulus. A point on the front must get no weight.
  void move_to(const LanePolar &at, const Elasticity &given, const Lanes &young, bool axisymmetric) {
    polar = at;
    polar.r = if_less(0, at.r, at.r, 1);
    unit_material = {1, given.poisson, given.plane_stress};
    lambda = young * unit_material.lambda();
    mu = young * unit_material.mu();
    rotation[0] = polar.frame.e1;
    rotation[1] = polar.frame.e2;
    rotation[2] = polar.frame.e3;
    if (axisymmetric)
      polar.frame.curvature = vec(-1 / polar.frame.point[0], 0);
    auxiliary_gradient = auxiliary_fields(polar.r, polar.half_sine, polar.half_cosine, unit_material);
    for (unsigned m = 0; m < n_auxiliary; ++m)
      set_stress(auxiliary_gradient[m], auxiliary_stress[m]);
  }

  /// Plane fields carried along a curved front are neither compatible nor in equilibrium (Gosz and Moran, 2002).
  void follow_curvature() {
    const LaneFrame &frame = polar.frame;
    const Lanes twist = if_less(1e-6, abs(frame.twist) * polar.r, frame.twist, 0);
    const bool is_twisted = abs(twist).largest() > 0;
    is_curved = (frame.curvature * frame.curvature * square(polar.r)).largest() >= square(1e-8) || is_twisted;
    if (!is_curved)
      return;
    const Lanes b0 = frame.e1 * frame.curvature, b1 = frame.e2 * frame.curvature;
    const Lanes shrink = 1 / max(1 - polar.r * (polar.cosine * b0 + polar.sine * b1), 0.05);
    // With the frame's spin W, the derivative is W h - h W, less the twist times the derivative by θ.
    for (unsigned m = 0; m < n_auxiliary; ++m) {
      const LaneMat &h = auxiliary_gradient[m];
      const auto across = [&](unsigned i) { return h[i][0] * b0 + h[i][1] * b1; };
      LaneMat &along = gradient_along[m];
      along[0] = shrink * vec(b0 * h[2][0], b0 * h[2][1], -across(0));
      along[1] = shrink * vec(b1 * h[2][0], b1 * h[2][1], -across(1));
      along[2] = -shrink * vec(b0 * h[0][0] + b1 * h[1][0], b0 * h[0][1] + b1 * h[1][1], across(2));
    }
    if (is_twisted)
      follow_twist(shrink * twist);
    for (unsigned m = 0; m < n_auxiliary; ++m)
      set_stress(gradient_along[m], stress_along[m]);
  }

  /// For an ElasticCell.
  void take(const LaneMat &displacement_gradient) {
    gradient = in_frame(displacement_gradient);
    strain = 0.5 * (gradient + transpose(gradient));
    set_stress(gradient, stress);
    has_initial_stress = false;
    energy = 0.5 * contract(stress, strain);
    find_mutual_energies();
  }

  /// The states' strains are counted from the free strain at the front, and their energies from the initial stress.
  void take(const std::array<PointState, Lanes::size> &states, bool with_initial_stress) {
    const auto gather = [&](Mat PointState::*member) {
      return in_frame(lane_mat([&](unsigned lane) -> const Mat & { return states[lane].*member; }));
    };
    gradient = gather(&PointState::displacement_gradient);
    stress = gather(&PointState::stress);
    strain = gather(&PointState::strain);
    has_initial_stress = with_initial_stress;
    if (has_initial_stress)
      initial_stress = gather(&PointState::initial_stress);
    energy = Lanes::of([&](unsigned lane) { return states[lane].energy; });
    find_mutual_energies();
  }

  /// After `take`: a uniform gradient that causes no stress, and so leaves the exact integrals as they are.
  void leave_out(const Mat &free_gradient) { gradient = gradient - in_frame(LaneMat(free_gradient)); }

  /// Sets `momentum`, and `divergence` but for any sources. The auxiliary gradients have no third column.
  void find_energy_momentum() {
    momentum[energy_release] = change_of_stress() * gradient;
    divergence[energy_release] = LaneVec();
    for (unsigned i = 0; i < 3; ++i)
      momentum[energy_release][i][i] -= energy;
    for (unsigned m = 0; m < n_auxiliary; ++m) {
      const LaneMat &h = auxiliary_gradient[m], &s = auxiliary_stress[m];
      for (unsigned i = 0; i < 3; ++i) {
        LaneVec row = s[i][0] * gradient[0] + s[i][1] * gradient[1] + s[i][2] * gradient[2];
        for (unsigned j = 0; j < 2; ++j)
          row[j] += stress[i][0] * h[0][j] + stress[i][1] * h[1][j] + stress[i][2] * h[2][j];
        row[i] -= mutual_energy[m];
        momentum[mode_1 + m][i] = row;
      }
      LaneVec &d = divergence[mode_1 + m];
      d = is_curved ? stress[2] * gradient_along[m] + stress_along[m][2] * gradient : LaneVec();
      d[2] -= is_curved ? contract(stress_along[m], strain) : 0;
    }
  }

  void add_body_force(const LaneVec &body_force) {
    const LaneVec force = rotation * body_force;
    divergence[energy_release] -= force * gradient;
    for (unsigned m = 0; m < n_auxiliary; ++m)
      divergence[mode_1 + m] -= force * auxiliary_gradient[m];
  }

  /// For G: adds the gradients of the thermal strain and of ln(modulus), and the divergence of the initial stress.
  void add_gradients(const LaneVec &heating, const LaneVec &stiffening, const LaneVec &initial_force) {
    divergence[energy_release] +=
        rotation * (trace(change_of_stress()) * heating - energy * stiffening) - (rotation * initial_force) * gradient;
  }

  /// For the other integrals: the strain that the material here has beyond what the front's would have at this stress.
  /// It works against the slopes of the auxiliary stresses, so it needs no derivative itself, and may jump.
  void add_misfit(const LaneMat &misfit) {
    LaneMat load;
    set_stress(in_frame(misfit), load);
    const std::array<LaneMat, n_auxiliary> turned = turned_fields();
    for (unsigned m = 0; m < n_auxiliary; ++m) {
      const Lanes work = contract(auxiliary_gradient[m], load);
      const Lanes radial = (mode_1 + m == t_stress ? -1 : -0.5) * work,
                  angular = (contract(turned[m], load) - work) * (1 / turn);
      divergence[mode_1 + m] -= (1 / polar.r) * vec(polar.cosine * radial - polar.sine * angular,
                                                    polar.sine * radial + polar.cosine * angular);
    }
  }

  /// -n·P on a surface whose traction is known. The line force's own stress there counts `reliance` times.
  ByIntegral<LaneVec> surface_term(const LaneVec &outward, const LaneVec &traction, const Lanes &reliance) const {
    const LaneVec n = rotation * outward, t = rotation * traction;
    ByIntegral<LaneVec> flux;
    flux[energy_release] = energy * n - (has_initial_stress ? t - initial_stress * n : t) * gradient;
    for (unsigned m = 0; m < n_auxiliary; ++m)
      flux[mode_1 + m] =
          (mode_1 + m == t_stress ? reliance : 1) * (mutual_energy[m] * n - (auxiliary_stress[m] * n) * gradient) -
          t * auxiliary_gradient[m];
    return flux;
  }

  static Lanes contract(const LaneMat &a, const LaneMat &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

  /// G's integral takes the change from the initial stress, with the divergence of that as a body force.
  LaneMat change_of_stress() const { return has_initial_stress ? stress - initial_stress : stress; }
  /// For the scale of the errors.
  Lanes initial_stress_squared() const { return has_initial_stress ? contract(initial_stress, initial_stress) : 0; }

  LaneMat rotation, gradient;
  ByIntegral<LaneMat> momentum;
  ByIntegral<LaneVec> divergence;

private:
  LaneMat in_frame(const LaneMat &tensor) const { return rotation * tensor * transpose(rotation); }

  /// Hooke's law for the symmetric part of a gradient.
  void set_stress(const LaneMat &h, LaneMat &sigma) const {
    const bool is_thin = unit_material.plane_stress;
    const Lanes pressure = lambda * (h[0][0] + h[1][1] + (is_thin ? 0 : h[2][2])), twice_mu = 2 * mu;
    sigma[0][0] = pressure + twice_mu * h[0][0];
    sigma[1][1] = pressure + twice_mu * h[1][1];
    sigma[2][2] = is_thin ? 0 : pressure + twice_mu * h[2][2];
    sigma[0][1] = sigma[1][0] = mu * (h[0][1] + h[1][0]);
    sigma[0][2] = sigma[2][0] = mu * (h[0][2] + h[2][0]);
    sigma[1][2] = sigma[2][1] = mu * (h[1][2] + h[2][1]);
  }

  void find_mutual_energies() {
    for (unsigned m = 0; m < n_auxiliary; ++m)
      mutual_energy[m] = contract(auxiliary_stress[m], strain);
  }

  /// The auxiliary gradients at an angle larger by `turn`, for their derivatives by θ.
  static constexpr double turn = 1e-6;
  std::array<LaneMat, n_auxiliary> turned_fields() const {
    const double shortening = 1 - square(turn) / 8;
    const Lanes &s = polar.half_sine, &c = polar.half_cosine;
    return auxiliary_fields(polar.r, shortening * s + turn / 2 * c, shortening * c - turn / 2 * s, unit_material);
  }

  void follow_twist(const Lanes &twist) {
    const std::array<LaneMat, n_auxiliary> turned = turned_fields();
    for (unsigned m = 0; m < n_auxiliary; ++m) {
      const LaneMat &h = auxiliary_gradient[m];
      for (unsigned i = 0; i < 3; ++i) {
        const LaneVec spun = (i == 0 ? -h[1] : i == 1 ? h[0] : LaneVec()) - vec(h[i][1], -h[i][0]);
        gradient_along[m][i] += twist * (spun - (1 / turn) * (turned[m][i] - h[i]));
      }
    }
  }

  LanePolar polar;
  LaneMat stress, strain, initial_stress;
  bool has_initial_stress = false;
  Lanes energy, lambda, mu;
  Elasticity unit_material;
  std::array<LaneMat, n_auxiliary> auxiliary_gradient, auxiliary_stress;
  std::array<Lanes, n_auxiliary> mutual_energy;
  /// If the front is curved: the derivatives along e3 of the auxiliary gradients and stresses.
  bool is_curved = false;
  std::array<LaneMat, n_auxiliary> gradient_along, stress_along;
};

} // namespace fissura
