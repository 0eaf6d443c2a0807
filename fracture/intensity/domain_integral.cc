#include "fracture/intensity/domain_integral.h"

#include "enrichment/integration.h"
#include "fracture/intensity/tip_field.h"

namespace fissura {
namespace {

template <typename T>
using ByIntegral = std::array<T, n_integrals>;
constexpr unsigned n_auxiliary = n_integrals - mode_1;

/// Beyond this many of its radii from the front, the auxiliary fields vary so little in a cell that the stiffness's
/// rule is enough.
constexpr double far_from_front = 5;

/// The computed and the auxiliary fields at one point, in the frame of the front. One object serves point after point.
struct LocalFields {
  void move_to(const Basis &basis, const Front &front, const Elasticity &given) {
    polar = basis.polar(front);
    if (given.young != material.young || given.poisson != material.poisson) {
      material = given;
      lambda = material.lambda();
      mu = material.mu();
    }
    rotation[0] = polar.frame.e1;
    rotation[1] = polar.frame.e2;
    rotation[2] = polar.frame.e3;
    if (basis.space.axisymmetric)
      polar.frame.curvature = -axis(0) / polar.frame.point[0];
    is_curved = false;
    if (polar.r == 0)
      return;
    half_angle = polar.half_angle();
    auxiliary_gradient = auxiliary(half_angle);
    for (unsigned m = 0; m < n_auxiliary; ++m)
      set_stress(auxiliary_gradient[m], auxiliary_stress[m]);
  }

  /// Hooke's law for the symmetric part of a gradient.
  void set_stress(const Mat &h, Mat &sigma) const {
    const double pressure = lambda * (h[0][0] + h[1][1] + (material.plane_stress ? 0 : h[2][2]));
    sigma[0][0] = pressure + 2 * mu * h[0][0];
    sigma[1][1] = pressure + 2 * mu * h[1][1];
    sigma[2][2] = material.plane_stress ? 0 : pressure + 2 * mu * h[2][2];
    sigma[0][1] = sigma[1][0] = mu * (h[0][1] + h[1][0]);
    sigma[0][2] = sigma[2][0] = mu * (h[0][2] + h[2][0]);
    sigma[1][2] = sigma[2][1] = mu * (h[1][2] + h[2][1]);
  }

  void take(const PointState &state) {
    const Mat back = transpose(rotation);
    gradient = rotation * state.displacement_gradient * back;
    stress = rotation * state.stress * back;
    strain = rotation * state.strain * back;
    energy = state.energy;
    for (unsigned m = 0; m < n_auxiliary; ++m)
      mutual_energy[m] = scalar_product(auxiliary_stress[m], strain);
  }

  std::array<Mat, n_auxiliary> auxiliary(const std::array<double, 2> &half) const {
    return auxiliary_gradients(polar.r, half, {1, material.poisson, material.plane_stress});
  }

  /// The auxiliary gradients have no third column.
  void find_energy_momentum() {
    momentum[energy_release] = stress * gradient;
    for (unsigned i = 0; i < 3; ++i)
      momentum[energy_release][i][i] -= energy;
    for (unsigned m = 0; m < n_auxiliary; ++m) {
      const Mat &h = auxiliary_gradient[m], &s = auxiliary_stress[m];
      for (unsigned i = 0; i < 3; ++i) {
        Vec row = s[i][0] * gradient[0] + s[i][1] * gradient[1] + s[i][2] * gradient[2];
        for (unsigned j = 0; j < 2; ++j)
          row[j] += stress[i][0] * h[0][j] + stress[i][1] * h[1][j] + stress[i][2] * h[2][j];
        row[i] -= mutual_energy[m];
        momentum[mode_1 + m][i] = row;
      }
    }
  }

  void find_divergence(const PointSources &sources) {
    divergence[energy_release] = Vec();
    for (unsigned m = 0; m < n_auxiliary; ++m) {
      Vec &d = divergence[mode_1 + m];
      d = is_curved ? stress[2] * gradient_along[m] + stress_along[m][2] * gradient : Vec();
      d[2] -= is_curved ? scalar_product(stress_along[m], strain) : 0;
    }
    const Vec whole_force = sources.body_force + sources.initial_stress_divergence;
    if (whole_force.norm_square() + sources.thermal_strain_gradient.norm_square() +
            sources.stiffness_gradient.norm_square() ==
        0)
      return;
    const Vec force = rotation * whole_force, heat = rotation * sources.thermal_strain_gradient;
    const Vec stiffening = rotation * sources.stiffness_gradient;
    divergence[energy_release] = trace(stress) * heat - force * gradient - energy * stiffening;
    for (unsigned m = 0; m < n_auxiliary; ++m)
      divergence[mode_1 + m] += trace(auxiliary_stress[m]) * heat - force * auxiliary_gradient[m] +
                                (auxiliary_stress[m] * stiffening) * gradient - mutual_energy[m] * stiffening;
  }

  /// Plane fields carried along a curved front are neither compatible nor in equilibrium (Gosz and Moran, 2002).
  void follow_curvature() {
    const FrontFrame &frame = polar.frame;
    const bool twisted = std::abs(frame.twist) * polar.r > 1e-6;
    is_curved = frame.curvature.norm_square() * square(polar.r) >= square(1e-8) || twisted;
    if (!is_curved)
      return;
    const double b0 = frame.e1 * frame.curvature, b1 = frame.e2 * frame.curvature;
    const double shrink = 1 / std::max(1 - polar.r * (polar.cosine * b0 + polar.sine * b1), 0.05);
    // With the frame's spin W, the derivative is W h - h W, less the twist times the derivative by θ.
    for (unsigned m = 0; m < n_auxiliary; ++m) {
      const Mat &h = auxiliary_gradient[m];
      const auto across = [&](unsigned i) { return h[i][0] * b0 + h[i][1] * b1; };
      Mat &along = gradient_along[m];
      along[0] = shrink * vec(b0 * h[2][0], b0 * h[2][1], -across(0));
      along[1] = shrink * vec(b1 * h[2][0], b1 * h[2][1], -across(1));
      along[2] = -shrink * vec(b0 * h[0][0] + b1 * h[1][0], b0 * h[0][1] + b1 * h[1][1], across(2));
    }
    if (twisted) {
      Mat spin;
      spin[1][0] = frame.twist;
      spin[0][1] = -frame.twist;
      const double turn = 1e-6, s = half_angle[0], c = half_angle[1], shortening = 1 - square(turn) / 8;
      const std::array<Mat, n_auxiliary> turned =
          auxiliary({shortening * s + turn / 2 * c, shortening * c - turn / 2 * s});
      for (unsigned m = 0; m < n_auxiliary; ++m) {
        const Mat &h = auxiliary_gradient[m];
        gradient_along[m] += shrink * (spin * h - h * spin - frame.twist / turn * (turned[m] - h));
      }
    }
    for (unsigned m = 0; m < n_auxiliary; ++m)
      set_stress(gradient_along[m], stress_along[m]);
  }

  /// -n·P on a surface whose traction is known. The line force's own stress there counts `reliance` times.
  ByIntegral<Vec> surface_term(const Vec &outward, const Vec &traction, double reliance) const {
    const Vec n = rotation * outward, t = rotation * traction;
    ByIntegral<Vec> flux;
    flux[energy_release] = energy * n - t * gradient;
    for (unsigned m = 0; m < n_auxiliary; ++m)
      flux[mode_1 + m] =
          (mode_1 + m == t_stress ? reliance : 1) * (mutual_energy[m] * n - (auxiliary_stress[m] * n) * gradient) -
          t * auxiliary_gradient[m];
    return flux;
  }

  Polar polar;
  std::array<double, 2> half_angle{};
  Mat rotation, gradient, stress, strain;
  double energy = 0;
  Elasticity material;
  double lambda = 0, mu = 0;
  std::array<Mat, n_auxiliary> auxiliary_gradient, auxiliary_stress;
  std::array<double, n_auxiliary> mutual_energy{};
  /// Their derivatives along e3, if the front is curved.
  bool is_curved = false;
  std::array<Mat, n_auxiliary> gradient_along, stress_along;
  ByIntegral<Mat> momentum;
  ByIntegral<Vec> divergence;
};

/// On a curved lip the integrand of T goes as 1/√r, but on facets, which miss the front and its tangent slightly, it
/// diverges. This weight spares the front, and keeps the integral of 1/√r.
double reliance_on_facets(double cells_behind) {
  return cells_behind < 1 ? square(cells_behind) * (15 - 14 * cells_behind) : 1;
}

/// A rule is graded toward a straight line, and a curved front may pass as near as it likes to one of its points. No
/// point of a fitting rule is nearer to the front than this share of the width that its weight stands for. One that is
/// has its weight lowered, so that it adds no more than its neighbourhood could.
constexpr double least_distance_in_volumes = 0.2, least_distance_on_lips = 0.05;

double safe_weight(double weight, double r, double least) { return r < least ? weight * square(r / least) : weight; }

/// On a lip the gradient across it is unreliable: the piece may be a sliver, or lie in the next cell. But it follows
/// from the gradient along the lip and from the traction.
PointState with_traction(PointState state, const Vec &normal, const Vec &traction) {
  const Elasticity &material = state.elasticity;
  const Vec excess = traction - state.stress * normal;
  const Mat change = outer_product(reject(excess, normal) / material.mu() +
                                       excess * normal / (material.lambda() + 2 * material.mu()) * normal,
                                   normal);
  const Mat stress = material.stress(symmetric(change));
  state.energy += scalar_product(state.stress + stress / 2, symmetric(change));
  state.displacement_gradient += change;
  state.strain += symmetric(change);
  state.stress += stress;
  return state;
}

/// The integrals take the change of stress from the initial one. That is in equilibrium with the initial stress's
/// divergence as a body force and with its traction taken off the surfaces, and has the same K. So an initial stress
/// may have steps, which the gradient of an initial strain would miss.
void remove_initial_stress(PointState &state) {
  if (state.initial_stress.norm_square() == 0)
    return;
  const Mat initial = std::exchange(state.initial_stress, Mat());
  state.stress -= initial;
  state.energy -= scalar_product(initial, state.strain + state.elasticity.strain(initial) / 2);
}

class RingIntegrator {
public:
  RingIntegrator(const std::vector<const Field *> &fields, unsigned front_index, const Ring &ring)
      : works(fields.size()), fields(fields), space(fields[0]->space()), index(front_index),
        front(space.cracks.fronts[index]), ring(ring), basis(space), moving(fields.size()) {
    for (const Field *field : fields)
      for (Switch &own : field->surface_switches())
        switches.push_back(std::move(own));
    const Crack &crack = space.cracks.cracks[front.crack];
    std::vector<std::string> lips = crack.upper_lip;
    lips.insert(lips.end(), crack.lower_lip.begin(), crack.lower_lip.end());
    is_lip = space.mesh.body.labels_of(lips);
  }

  void add_cell(unsigned cell) {
    const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
    cell_size = space.mesh.map(cell).size();
    for (unsigned f = 0; f < fields.size(); ++f) {
      moving[f].clear();
      for (unsigned i = 0; i < mesh_cell.nodes.size(); ++i)
        if (const auto entry = ring.advance.find(mesh_cell.nodes[i]); entry != ring.advance.end())
          moving[f].push_back(
              {i, entry->second.theta, &works[f].integrals[entry->first], &works[f].lip_stress[entry->first]});
    }

    const CutCell &cut = space.cut(cell);
    for (const Piece &piece : cut.pieces) {
      if (!enter(cell, piece.sides))
        continue;
      const bool is_far = front.distance(basis.map.centre()) > far_from_front * basis.map.radius();
      const Integration integration(basis, is_far && !space.mesh.element.simplex ? 0 : 1, index);
      basis.for_each(integration.volume(piece), [&](const CellPoint &point) { add_volume_point(point); });
      for (unsigned face = 0; face < space.mesh.element.faces.size(); ++face)
        if (const unsigned label = mesh_cell.face_label[face]; space.mesh.body.face_labels[label].exterior)
          basis.for_each(integration.between(switches).face(piece, face), [&](const CellPoint &point) {
            add_surface_point(point, point.normal, is_lip[label], [&](const Field &field, const Mat &stress) {
              return field.surface_traction(basis, label, point.normal, stress);
            });
          });
    }
    for (const int side : {1, -1}) {
      for (unsigned f = 0; f < cut.lips.size(); ++f)
        add_facet(cell, cut.lips[f], side,
                  [&](const Field &field, const Mat &) { return field.lip_traction(basis, f, side); });
      // The integrals stop at a crack that this one ends on, and so also at its prolongation.
      for (const Facet &bond : cut.bonds)
        if (!space.cracks.exists(front.crack, side > 0 ? bond.minus : bond.plus))
          add_facet(cell, bond, side, [&](const Field &, const Mat &stress) { return -side * (stress * bond.normal); });
    }
  }

  std::vector<NodalWork> works;

private:
  using Traction = std::function<Vec(const Field &field, const Mat &stress)>;

  bool enter(unsigned cell, const Sides &sides) {
    if (!space.cracks.exists(front.crack, sides))
      return false;
    if (basis.cell != cell || basis.sides != sides)
      basis.reinit(cell, sides);
    return true;
  }

  void add_facet(unsigned cell, const Facet &facet, int side, const Traction &traction) {
    if (!enter(cell, side > 0 ? facet.plus : facet.minus))
      return;
    const bool is_own = facet.crack == front.crack;
    const Integral last =
        is_own && facet.ahead ? energy_release : t_stress; // the far field's K ignores a cohesive zone
    basis.for_each(Integration(basis, 1, index).between(switches).facet(facet), [&](const CellPoint &point) {
      add_surface_point(point, -side * facet.normal, is_own, traction, true, last);
    });
  }

  /// The most that a point's weight stands for along the front.
  double depth() const { return space.mesh.dim == 3 ? cell_size : space.axisymmetric ? basis.x[0] : 1; }

  void add_volume_point(const CellPoint &point) {
    for (unsigned f = 0; f < fields.size(); ++f) {
      PointState state = fields[f]->state(basis);
      if (f == 0)
        local.move_to(basis, front, state.elasticity);
      if (local.polar.r == 0)
        return;
      if (f == 0)
        local.follow_curvature();
      remove_initial_stress(state);
      add_in_volume(f, point, state);
    }
  }

  void add_in_volume(unsigned f, const CellPoint &point, const PointState &state) {
    local.take(state);
    NodalWork &work = works[f];
    const double weight =
        safe_weight(point.weight, local.polar.r, least_distance_in_volumes * std::sqrt(point.weight / depth()));
    // A body that expands or turns freely has errors in proportion to the stress that it would have if it were held.
    work.stress_squared +=
        weight * (state.stress.norm_square() +
                  square(state.elasticity.young) *
                      (square(0.05 * state.thermal_strain) + 1e-10 * state.displacement_gradient.norm_square()));
    work.volume += weight;
    local.find_energy_momentum();
    const PointSources sources = fields[f]->sources(basis);
    local.find_divergence(sources);
    const ByIntegral<Mat> &p = local.momentum;
    ByIntegral<Vec> &d = local.divergence;
    if (sources.initial_stress_gradient && state.plastic_strain > 0) { // it moves the yield surface from point to point
      const Mat plastic = state.strain - state.elasticity.strain(state.stress);
      for (unsigned k = 0; k < 3; ++k)
        d[energy_release] +=
            scalar_product(plastic, (*sources.initial_stress_gradient)[k]) * (local.rotation * axis(k));
    }
    for (const MovingNode &node : moving[f]) {
      const double hat = basis.hats[node.i];
      const Vec theta = local.rotation * node.theta, slope = local.rotation * basis.hat_gradients[node.i];
      const double hoop = space.axisymmetric ? hat * node.theta[0] / basis.x[0] : 0;
      for (unsigned m = 0; m < n_integrals; ++m)
        (*node.integrals)[m] += weight * ((slope * p[m] + hat * d[m]) * theta + p[m][2][2] * hoop);
    }
  }

  void add_surface_point(const CellPoint &point, const Vec &outward, bool on_own_lip, const Traction &traction_of,
                         bool is_facet = false, Integral last = t_stress) {
    const PointState first = fields[0]->state(basis);
    local.move_to(basis, front, first.elasticity);
    if (local.polar.r == 0)
      return;
    const bool is_crossed = std::abs(outward * local.polar.frame.e3) > 0.1;
    const double area = safe_weight(point.weight, local.polar.r,
                                    is_crossed ? least_distance_on_lips * std::sqrt(point.weight)
                                               : least_distance_on_lips * point.weight / depth());
    const double cells_behind =
        on_own_lip ? local.polar.r / space.front_cell_size[index](local.polar.frame.s) : infinity;
    const double nearness = std::exp(-4 * cells_behind);
    for (unsigned f = 0; f < fields.size(); ++f) {
      const PointState whole = f == 0 ? first : fields[f]->state(basis);
      PointState state = whole;
      remove_initial_stress(state);
      const Vec traction = traction_of(*fields[f], whole.stress) - whole.initial_stress * outward;
      local.take(is_facet ? with_traction(state, outward, traction) : state);
      const ByIntegral<Vec> flux = local.surface_term(outward, traction, reliance_on_facets(cells_behind));
      for (const MovingNode &node : moving[f]) {
        const double weight = area * basis.hats[node.i];
        for (unsigned m = 0; m <= last; ++m)
          (*node.integrals)[m] += weight * (flux[m] * (local.rotation * node.theta));
        (*node.lip_stress)[0] += weight * nearness * (traction * outward);
        (*node.lip_stress)[1] += weight * nearness;
      }
    }
  }

  struct MovingNode {
    unsigned i;
    Vec theta;
    NodalWork::Integrals *integrals;
    std::array<double, 2> *lip_stress;
  };

  const std::vector<const Field *> &fields;
  const Space &space;
  unsigned index;
  const Front &front;
  const Ring &ring;
  Basis basis;
  LocalFields local;
  Switches switches;
  std::vector<bool> is_lip;
  /// By field.
  std::vector<std::vector<MovingNode>> moving;
  double cell_size = 0;
};

} // namespace

NodalWork integrate_ring(const Field &field, unsigned front, const Ring &ring) {
  return std::move(integrate_ring(std::vector{&field}, front, ring)[0]);
}

std::vector<NodalWork> integrate_ring(const std::vector<const Field *> &fields, unsigned front, const Ring &ring) {
  RingIntegrator integrator(fields, front, ring);
  for (const unsigned cell : ring.cells)
    integrator.add_cell(cell);
  return std::move(integrator.works);
}

} // namespace fissura
