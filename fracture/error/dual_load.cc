#include "fracture/error/dual_load.h"

#include "enrichment/integration.h"
#include "fracture/error/tip_gradients.h"
#include "fracture/intensity/ring.h"

namespace fissura {
namespace {

/// Where K is under this share of the one that the stresses could cause, its direction is noise, and mode 1 stands in.
constexpr double least_k = 1e-2;
/// Along each axis. Where the advance falls the fields are smooth, and at the front the load is small.
constexpr unsigned points_in_cell = 3, points_in_part = 2;

/// The amplitudes of the partner's modes, for a partner whose K has the size 1.
Vec partner_at(const FrontResult &result, double s) {
  const std::vector<FrontPoint> &points = result.points;
  const auto after = std::find_if(points.begin(), points.end() - 1, [&](const FrontPoint &p) { return p.frame.s > s; });
  const FrontPoint &before = after == points.begin() ? *after : after[-1];
  const double span = after->frame.s - before.frame.s, t = span > 0 ? std::min((s - before.frame.s) / span, 1.) : 0;
  if (result.has_only_j) {
    const double k = std::fmax(before.k_of(before.g + t * (after->g - before.g)), least_k * result.scale);
    return (k > 0 ? 1 / k : 0) * axis(0);
  }
  const Vec k = before.k + t * (after->k - before.k);
  return k.norm() > least_k * result.scale ? unit(k) : axis(0);
}

LaneMat stress_of(const LaneMat &gradient, const Elasticity &material) {
  LaneMat stress = Lanes(material.mu()) * (gradient + transpose(gradient));
  const Lanes pressure = material.lambda() * trace(gradient);
  for (unsigned d = 0; d < (material.plane_stress ? 2 : 3); ++d)
    stress[d][d] += pressure;
  return stress;
}

LaneMat yielded_stress_of(const LaneMat &gradient, const Elasticity &material, const Field &field, const Basis &basis,
                          const std::vector<CellPoint> &rule, const PointGroup &group) {
  std::array<Mat, Lanes::size> stresses;
  for (unsigned lane = 0; lane < Lanes::size; ++lane) {
    Mat own;
    for (unsigned d = 0; d < 3; ++d)
      own[d] = in_lane(gradient[d], lane);
    const std::optional<Tangent> tangent = field.total_tangent(basis, rule[group.point(lane)].xi);
    stresses[lane] = tangent ? Mat(*tangent * symmetrize(own)) : material.stress(symmetric(own));
  }
  return lane_mat([&](unsigned lane) -> const Mat & { return stresses[lane]; });
}

} // namespace

DualLoad::DualLoad(const Field &field, const std::vector<Goal> &goals)
    : field(field), space(field.space()), by_cell(space.mesh.cells.size()) {
  for (const auto &[f, ring, result] : goals) {
    const Front &front = space.cracks.fronts[f];
    const Elasticity &material = result->points[result->points.size() / 2].elasticity;
    // The interaction integral is twice the product of two K in the metric of G. A half model holds half of it.
    const double share =
        (space.cracks.cracks[front.crack].half_model() ? 1 : 0.5) / (space.axisymmetric ? front.at(0).point[0] : 1);
    const Vec moduli = share * vec(material.plane_modulus(), material.plane_modulus(), 2 * material.mu());
    for (const unsigned cell : ring->cells) {
      RingCell &own = by_cell[cell].emplace_back(RingCell{f, material, result->has_only_j});
      const std::vector<unsigned> &nodes = space.mesh.cells[cell].nodes;
      for (unsigned i = 0; i < nodes.size(); ++i)
        if (const auto entry = ring->advance.find(nodes[i]); entry != ring->advance.end())
          own.nodes.push_back({i, entry->second.theta, schur_product(moduli, partner_at(*result, entry->second.s))});
    }
  }
}

DualLoad::Source DualLoad::source(const RingCell &ring, Basis &basis, const PointGroup &group) const {
  Source found;
  const Front &front = space.cracks.fronts[ring.front];
  if (!space.cracks.exists(front.crack, basis.sides))
    return found;
  const LanePolar &polar = basis.polar(front, group);
  std::array<PointState, Lanes::size> states;
  for (unsigned lane = 0; ring.has_only_j && lane < Lanes::size; ++lane) {
    basis.select(group.point(lane));
    states[lane] = field.state(basis);
  }
  const auto own = [&](Mat PointState::*member) {
    return lane_mat([&](unsigned lane) -> const Mat & { return states[lane].*member; });
  };
  vectorised([&] {
    const std::array<LaneMat, 3> partners = ring.has_only_j
                                                ? std::array<LaneMat, 3>{own(&PointState::displacement_gradient)}
                                                : tip_gradients(polar, ring.material);
    for (unsigned mode = 0; mode < (ring.has_only_j ? 1 : space.mesh.dim); ++mode) {
      LaneMat slope; // of the advance
      for (const auto &[i, theta, modes] : ring.nodes) {
        for (unsigned d = 0; d < 3; ++d)
          slope[d] += Lanes(modes[mode] * theta[d]) * group.hats[i].gradient;
        if (space.axisymmetric)
          slope[2][2] += modes[mode] * theta[0] * group.hats[i].value / group.x[0];
      }
      const LaneMat stress = ring.has_only_j ? own(&PointState::stress) : stress_of(partners[mode], ring.material);
      found.gradient += partners[mode] * slope;
      found.stress += stress * transpose(slope) - trace(slope) * stress;
    }
    for (const MovingNode &node : ring.nodes)
      found.advance += node.theta.norm() * group.hats[node.i].value;
  });
  return found;
}

LaneMat DualLoad::kinks(Basis &basis, const PointGroup &group) const {
  LaneMat sum;
  for (const RingCell &ring : by_cell[basis.cell])
    sum += source(ring, basis, group).gradient;
  return sum;
}

void DualLoad::add_piece(const RingCell &ring, Basis &basis, const Piece &piece, Vector &forces, Sums &sums) const {
  const std::size_t dim = space.mesh.dim, n = basis.functions.size();
  std::vector<LaneVec> own(n), slopes(n);
  LaneMat whole;
  const std::vector<CellPoint> rule = piece.parts.empty() ? cell_points(basis.map, points_in_cell, space.axisymmetric)
                                                          : Integration(basis).regular(piece.parts, points_in_part);
  basis.for_each_group(rule, [&](const PointGroup &group) {
    const Source here = source(ring, basis, group);
    const LaneMat of_gradient =
        ring.has_only_j ? yielded_stress_of(here.gradient, ring.material, field, basis, rule, group) : LaneMat();
    vectorised([&] {
      const LaneMat stress =
          group.weight * (here.stress + (ring.has_only_j ? of_gradient : stress_of(here.gradient, ring.material)));
      whole += stress;
      sums.advance += (group.weight * here.advance).sum();
      for (std::size_t k = 0; k < n; ++k) {
        own[k] += stress * group.functions[k].gradient;
        slopes[k] += group.weight * here.advance * group.functions[k].gradient;
        if (space.axisymmetric)
          own[k][0] += stress[2][2] * group.functions[k].value / group.x[0];
      }
    });
  });
  for (std::size_t k = 0; k < n; ++k) {
    Vec &slope = sums.slopes[basis.functions[k]];
    for (unsigned d = 0; d < dim; ++d) {
      forces[dim * basis.functions[k] + d] += own[k][d].sum();
      slope[d] += slopes[k][d].sum();
    }
  }
  for (unsigned i = 0; i < 9; ++i)
    sums.stress[i / 3][i % 3] += whole[i / 3][i % 3].sum();
}

// A rotation changes no K, so the forces have no moment. What the missing terms leave of one is taken off within each
// ring: it would bend the whole part, and make every far cell seem to matter to the smallest crack.
Vector DualLoad::forces() const {
  const Communicator &communicator = space.mesh.communicator;
  const std::size_t dim = space.mesh.dim;
  Vector forces(dim * space.n_functions(), 0), totals;
  std::vector<Sums> by_front(space.cracks.fronts.size());
  communicator.together([&] {
    Basis basis(space);
    for (unsigned cell = 0; cell < by_cell.size(); ++cell)
      for (const RingCell &ring : by_cell[cell])
        for (const Piece &piece : space.cut(cell).pieces) {
          basis.reinit(cell, piece.sides);
          add_piece(ring, basis, piece, forces, by_front[ring.front]);
        }
  });
  for (const auto &[stress, advance, slopes] : by_front)
    totals.insert(totals.end(),
                  {stress[2][1] - stress[1][2], stress[0][2] - stress[2][0], stress[1][0] - stress[0][1], advance});
  communicator.sum(totals);
  for (std::size_t f = 0; f < by_front.size() && !space.axisymmetric; ++f)
    for (const auto &[function, slope] : by_front[f].slopes)
      for (unsigned d = 0; d < dim; ++d)
        forces[dim * function + d] -= cross(vec(&totals[4 * f]), slope)[d] / (2 * totals[4 * f + 3]);
  return forces;
}

} // namespace fissura
