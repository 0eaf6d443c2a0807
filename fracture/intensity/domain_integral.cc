#include "fracture/intensity/domain_integral.h"

#include "enrichment/integration.h"
#include "fracture/intensity/g_theta.h"
#include "fracture/intensity/local_fields.h"

namespace fissura {
namespace {

/// Beyond this many of its radii from the front, the auxiliary fields vary so little in a cell that the stiffness's
/// rule is enough.
constexpr double far_from_front = 5;

/// On a curved lip the integrand of T goes as 1/√r, but on facets, which miss the front and its tangent slightly, it
/// diverges. This weight spares the front, and keeps the integral of 1/√r.
Lanes reliance_on_facets(const Lanes &cells_behind) {
  const Lanes t = min(cells_behind, 1);
  return square(t) * (15 - 14 * t);
}

/// T needs the normal stress on the lips at the front. It is weighed by an exponential that falls so many times within
/// a cell: slowly for the rough tractions of contact, and fast for a load, which may have a step close behind the
/// front.
constexpr double decay_with_interface = 4, decay_2d = 100, decay_3d = 16;

/// A rule is graded toward a straight line, and a curved front may pass as near as it likes to one of its points. No
/// point of a fitting rule is nearer to the front than this share of the width that its weight stands for. One that is
/// has its weight lowered, so that it adds no more than its neighbourhood could.
constexpr double least_distance_in_volumes = 0.2, least_distance_on_lips = 0.05;

Lanes safe_weight(const Lanes &weight, const Lanes &r, const Lanes &least) {
  return if_less(r, least, weight * square(r / least), weight);
}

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

/// Counts the strain from the free strain at the front, and the energy from the initial stress.
void refer_to_front(PointState &state, const PointData &at_front) {
  const Mat &initial = state.initial_stress;
  state.energy -= scalar_product(initial, state.strain + state.elasticity.strain(initial) / 2);
  state.strain += state.thermal_strain * identity() - at_front.free_strain();
}

/// The strain beyond what the material of the front would have at the same stress, but for any plastic strain.
Mat misfit_strain(const PointState &state, const PointData &at_front) {
  return state.elasticity.strain(state.stress - state.initial_stress) + state.thermal_strain * identity() -
         at_front.elasticity.strain(state.stress) - at_front.free_strain();
}

class RingIntegrator {
public:
  RingIntegrator(const std::vector<const Field *> &fields, unsigned front_index, const Ring &ring,
                 const std::vector<Mat> &free_gradients)
      : works(fields.size()), fields(fields), free_gradients(free_gradients), space(fields[0]->space()),
        index(front_index), front(space.cracks.fronts[index]), ring(ring), basis(space), elastic(fields.size()),
        moving(fields.size()) {
    for (const Field *field : fields) {
      has_free_strain.push_back(field->has_free_strain());
      for (const Switch &own : field->volume_switches()) {
        volume_switches.push_back(own);
        switches.push_back(own);
      }
      for (Switch &own : field->surface_switches())
        switches.push_back(std::move(own));
    }
    const Crack &crack = space.cracks.cracks[front.crack];
    std::vector<std::string> lips = crack.upper_lip;
    lips.insert(lips.end(), crack.lower_lip.begin(), crack.lower_lip.end());
    is_lip = space.mesh.body.labels_of(lips);
    decay = crack.has_interface ? decay_with_interface : space.mesh.dim == 2 ? decay_2d : decay_3d;
  }

  void add_cell(unsigned cell) {
    const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
    cell_size = space.mesh.map(cell).size();
    for (unsigned f = 0; f < fields.size(); ++f) {
      elastic[f] = fields[f]->elastic_cell(cell);
      moving[f].clear();
      for (unsigned i = 0; i < mesh_cell.nodes.size(); ++i)
        if (const auto entry = ring.advance.find(mesh_cell.nodes[i]); entry != ring.advance.end())
          moving[f].push_back({i, LaneVec(entry->second.theta)});
    }
    add_pieces_and_facets(cell);
    for (unsigned f = 0; f < fields.size(); ++f)
      for (const MovingNode &node : moving[f]) {
        const auto add = [](const auto &lanes, auto &sums) {
          for (unsigned m = 0; m < sums.size(); ++m)
            sums[m] += lanes[m].sum();
        };
        add(node.integrals, works[f].integrals[mesh_cell.nodes[node.i]]);
        add(node.lip_stress, works[f].lip_stress[mesh_cell.nodes[node.i]]);
      }
  }

  std::vector<NodalWork> works;

private:
  using Traction = std::function<Vec(const Field &field, const Vec &outward, const Mat &stress)>;
  using States = std::array<PointState, Lanes::size>;

  struct Surface {
    /// What turns the points' normals outward.
    int sign;
    bool is_own_lip, is_facet = false;
    Integral last = t_stress;
  };

  /// With its sums over the present cell.
  struct MovingNode {
    unsigned i;
    LaneVec theta;
    ByIntegral<Lanes> integrals;
    std::array<Lanes, 2> lip_stress;
  };

  void add_pieces_and_facets(unsigned cell) {
    const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
    const CutCell &cut = space.cut(cell);
    for (const Piece &piece : cut.pieces) {
      if (!enter(cell, piece.sides))
        continue;
      const bool is_far = front.distance(basis.map.centre()) > far_from_front * basis.map.radius();
      const Integration integration(basis, is_far && !space.mesh.element.simplex ? 0 : 1, index);
      basis.for_each_group(integration.between(volume_switches).volume(piece),
                           [&](const PointGroup &group) { add_volume_points(group); });
      for (unsigned face = 0; face < space.mesh.element.faces.size(); ++face)
        if (const unsigned label = mesh_cell.face_label[face]; space.mesh.body.face_labels[label].exterior)
          add_surface(integration.between(switches).face(piece, face), {1, is_lip[label]},
                      [&](const Field &field, const Vec &outward, const Mat &stress) {
                        return field.surface_traction(basis, label, outward, stress);
                      });
    }
    for (const int side : {1, -1}) {
      for (unsigned f = 0; f < cut.lips.size(); ++f)
        add_facet(cell, cut.lips[f], side,
                  [&](const Field &field, const Vec &, const Mat &) { return field.lip_traction(basis, f, side); });
      // The integrals stop at a crack that this one ends on, and so also at its prolongation.
      for (const Facet &bond : cut.bonds)
        if (!space.cracks.exists(front.crack, side > 0 ? bond.minus : bond.plus))
          add_facet(cell, bond, side,
                    [&](const Field &, const Vec &outward, const Mat &stress) { return stress * outward; });
    }
  }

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
    add_surface(Integration(basis, 1, index).between(switches).facet(facet), {-side, is_own, true, last}, traction);
  }

  /// The most that a point's weight stands for along the front.
  Lanes depth(const PointGroup &group) const {
    return space.mesh.dim == 3 ? cell_size : space.axisymmetric ? group.x[0] : 1;
  }

  /// At the point of the front that is nearest to a lane's. Sets the lane's modulus. These data change only along the
  /// front, and so not along the advance.
  const PointData &data_at_front(unsigned f, const LanePolar &polar, unsigned lane) {
    if (const std::pair place(f, polar.frame.s[lane]); place != front_data_place) {
      front_data = fields[f]->data(basis.cell, just_inside(space, index, place.second));
      front_data_place = place;
    }
    moduli[lane] = front_data.elasticity.young;
    return front_data;
  }

  void read_states(unsigned f, const PointGroup &group, const LanePolar &polar) {
    for (unsigned lane = 0; lane < Lanes::size; ++lane) {
      basis.select(group.point(lane));
      PointState &state = states[lane] = fields[f]->state(basis);
      sources[lane] = fields[f]->sources(basis);
      moduli[lane] = state.elasticity.young;
      if (!has_free_strain[f])
        continue;
      // The initial stress moves the yield surface from point to point.
      hardenings[lane] = Vec();
      for (unsigned k = 0; k < 3 && sources[lane].initial_stress_gradient && state.plastic_strain > 0; ++k)
        hardenings[lane][k] =
            scalar_product(state.strain - state.elasticity.strain(state.stress - state.initial_stress),
                           (*sources[lane].initial_stress_gradient)[k]);
      const PointData &at_front = data_at_front(f, polar, lane);
      misfits[lane] = misfit_strain(state, at_front);
      refer_to_front(state, at_front);
    }
  }

  void add_volume_points(const PointGroup &group) {
    const LanePolar &polar = basis.polar(front, group);
    for (unsigned f = 0; f < fields.size(); ++f) {
      if (!elastic[f])
        read_states(f, group, polar);
      vectorised([&] {
        const Lanes young = elastic[f] ? elastic[f]->elasticity.young : Lanes::load(moduli.data());
        if (f == 0) {
          local.move_to(polar, elastic[f] ? elastic[f]->elasticity : states[0].elasticity, young, space.axisymmetric);
          local.follow_curvature();
        }
        if (elastic[f])
          local.take(basis.gradient(*elastic[f]->coefficients, group));
        else
          local.take(states, has_free_strain[f]);
        local.leave_out(free_gradients[f]);
        local.find_energy_momentum();
        if (!elastic[f])
          add_sources(has_free_strain[f]);
        add_in_volume(f, group, polar.r, young);
      });
    }
  }

  void add_sources(bool with_free_strain) {
    const auto gather = [&](Vec PointSources::*member) {
      return lane_vec([&](unsigned lane) -> const Vec & { return sources[lane].*member; });
    };
    local.add_body_force(gather(&PointSources::body_force));
    if (!with_free_strain)
      return;
    local.add_gradients(gather(&PointSources::thermal_strain_gradient), gather(&PointSources::stiffness_gradient),
                        gather(&PointSources::initial_stress_divergence));
    local.divergence[energy_release] +=
        local.rotation * lane_vec([&](unsigned lane) -> const Vec & { return hardenings[lane]; });
    local.add_misfit(lane_mat([&](unsigned lane) -> const Mat & { return misfits[lane]; }));
  }

  void add_in_volume(unsigned f, const PointGroup &group, const Lanes &r, const Lanes &young) {
    const Lanes weight = safe_weight(group.weight, r, least_distance_in_volumes * sqrt(group.weight / depth(group)));
    const Lanes expansion = Lanes::of([&](unsigned lane) { return elastic[f] ? 0 : states[lane].thermal_strain; });
    // A body that expands or turns freely has errors in proportion to the stress that it would have if it were held.
    const Lanes motion = LocalFields::contract(local.gradient, local.gradient) + free_gradients[f].norm_square();
    const LaneMat stress = local.change_of_stress();
    const Lanes held = square(young * expansion) + local.initial_stress_squared();
    works[f].stress_squared +=
        (weight * (LocalFields::contract(stress, stress) + square(0.05) * held + 1e-10 * square(young) * motion)).sum();
    works[f].volume += weight.sum();
    const ByIntegral<LaneMat> &p = local.momentum;
    for (MovingNode &node : moving[f]) {
      const LaneFunction &hat = group.hats[node.i];
      const LaneVec theta = weight * (local.rotation * node.theta), slope = local.rotation * hat.gradient;
      const Lanes hoop = space.axisymmetric ? weight * hat.value * node.theta[0] / group.x[0] : 0;
      for (unsigned m = 0; m < n_integrals; ++m)
        node.integrals[m] += (slope * p[m] + hat.value * local.divergence[m]) * theta + p[m][2][2] * hoop;
    }
  }

  void add_surface(const std::vector<CellPoint> &points, const Surface &surface, const Traction &traction_of) {
    basis.for_each_group(points, [&](const PointGroup &group) {
      const LanePolar &polar = basis.polar(front, group);
      std::array<Vec, Lanes::size> normals, tractions;
      std::array<double, Lanes::size> cells_behind{}, nearness{};
      for (unsigned lane = 0; lane < Lanes::size; ++lane) {
        normals[lane] = surface.sign * points[group.point(lane)].normal;
        cells_behind[lane] =
            surface.is_own_lip ? polar.r[lane] / space.front_cell_size[index](polar.frame.s[lane]) : infinity;
        nearness[lane] = std::exp(-decay * cells_behind[lane]);
      }
      for (unsigned f = 0; f < fields.size(); ++f) {
        for (unsigned lane = 0; lane < Lanes::size; ++lane) {
          basis.select(group.point(lane));
          PointState &state = states[lane] = fields[f]->state(basis);
          tractions[lane] = traction_of(*fields[f], normals[lane], state.stress);
          if (surface.is_facet)
            state = with_traction(state, normals[lane], tractions[lane]);
          moduli[lane] = state.elasticity.young;
          if (has_free_strain[f])
            refer_to_front(state, data_at_front(f, polar, lane));
        }
        vectorised([&] {
          const LaneVec outward = lane_vec([&](unsigned lane) -> const Vec & { return normals[lane]; });
          const LaneVec traction = lane_vec([&](unsigned lane) -> const Vec & { return tractions[lane]; });
          const Lanes width =
              if_less(0.1, abs(outward * polar.frame.e3), sqrt(group.weight), group.weight / depth(group));
          const Lanes area = safe_weight(group.weight, polar.r, least_distance_on_lips * width);
          if (f == 0)
            local.move_to(polar, states[0].elasticity, Lanes::load(moduli.data()), space.axisymmetric);
          local.take(states, has_free_strain[f]);
          local.leave_out(free_gradients[f]);
          const ByIntegral<LaneVec> flux =
              local.surface_term(outward, traction, reliance_on_facets(Lanes::load(cells_behind.data())));
          for (MovingNode &node : moving[f]) {
            const Lanes weight = area * group.hats[node.i].value, near_weight = weight * Lanes::load(nearness.data());
            const LaneVec theta = weight * (local.rotation * node.theta);
            for (unsigned m = 0; m <= surface.last; ++m)
              node.integrals[m] += flux[m] * theta;
            node.lip_stress[0] += near_weight * (traction * outward);
            node.lip_stress[1] += near_weight;
          }
        });
      }
    });
  }

  const std::vector<const Field *> &fields;
  const std::vector<Mat> &free_gradients;
  const Space &space;
  unsigned index;
  const Front &front;
  const Ring &ring;
  Basis basis;
  LocalFields local;
  /// For surfaces, and for volumes.
  Switches switches, volume_switches;
  std::vector<bool> is_lip;
  States states;
  std::array<PointSources, Lanes::size> sources;
  /// By lane: the modulus at the front, the misfit strain, and what the initial stress adds to G's sources in yielding.
  std::array<double, Lanes::size> moduli{};
  std::array<Mat, Lanes::size> misfits;
  std::array<Vec, Lanes::size> hardenings;
  /// The last that `data_at_front` has found, and for which field and arc length.
  PointData front_data;
  std::pair<unsigned, double> front_data_place{invalid, 0};
  /// By field.
  std::vector<bool> has_free_strain;
  std::vector<std::optional<ElasticCell>> elastic;
  std::vector<std::vector<MovingNode>> moving;
  double cell_size = 0, decay = 0;
};

} // namespace

Vec just_inside(const Space &space, unsigned index, double s) {
  const Front &front = space.cracks.fronts[index];
  return just_ahead(space, index,
                    front.at(front.closed ? s : std::clamp(s, 1e-3 * front.length(), 0.999 * front.length())));
}

Mat free_gradient(const Field &field, unsigned front, const Ring &ring) {
  const Space &space = field.space();
  if (space.mesh.dim == 2)
    return {};
  // Straight ahead of a front, its opening turns nothing.
  constexpr unsigned n_probes = 12;
  const Front &line = space.cracks.fronts[front];
  std::vector<Probe> probes;
  for (unsigned i = 0; i < n_probes; ++i) {
    const FrontFrame frame = line.at((i + 0.5) / n_probes * line.length());
    probes.push_back({frame.point + ring.outer(frame.s) / 2 * frame.e1});
  }
  Mat sum;
  unsigned n_found = 0;
  for (const auto &state : sample(space, probes, [&](const Basis &basis, unsigned) { return field.state(basis); }))
    if (state) {
      sum +=
          state->displacement_gradient - symmetric(state->displacement_gradient) + state->thermal_strain * identity();
      ++n_found;
    }
  return sum / std::max(n_found, 1U);
}

std::vector<NodalWork> integrate_ring(const std::vector<const Field *> &fields, unsigned front, const Ring &ring,
                                      std::vector<Mat> free_gradients) {
  free_gradients.resize(fields.size());
  RingIntegrator integrator(fields, front, ring, free_gradients);
  for (const unsigned cell : ring.cells)
    integrator.add_cell(cell);
  return std::move(integrator.works);
}

} // namespace fissura
