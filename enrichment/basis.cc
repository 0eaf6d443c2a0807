#include "enrichment/basis.h"

#include "base/assertions.h"
#include "base/sets.h"
#include "mesh/shape_functions.h"

namespace fissura {
namespace {

/// Calls `add(n, weight)` for each function of `shape` that is part of the i-th node's hat or shape function. Unless a
/// node of the cell hangs, that is just the i-th.
template <typename Add>
void for_each_weight(const Mesh::Cell &cell, const Lagrange &shape, bool of_hat, unsigned i, const Add &add) {
  if (!cell.hangs())
    return add(i, 1.);
  const double *weights = &(of_hat ? cell.irregular->hat_weights : cell.irregular->weights)[i * shape.n_nodes()];
  for (unsigned n = 0; n < shape.n_nodes(); ++n)
    if (weights[n] != 0)
      add(n, weights[n]);
}

/// The hats or the shape functions of a cell's nodes, with no enrichment.
void evaluate_nodes(const Mesh::Cell &cell, const Lagrange &shape, bool of_hats, const Vec &xi, const Mat &to_physical,
                    double *values, Vec *gradients) {
  if (!cell.hangs()) {
    shape.evaluate(xi, values, gradients);
    for (unsigned n = 0; n < shape.n_nodes(); ++n)
      gradients[n] = to_physical * gradients[n];
    return;
  }
  static thread_local std::array<double, Lagrange::max_nodes> own_values;
  static thread_local std::array<Vec, Lagrange::max_nodes> own_slopes;
  shape.evaluate(xi, own_values.data(), own_slopes.data());
  for (unsigned i = 0; i < cell.nodes.size(); ++i) {
    double value = 0;
    Vec slope;
    for_each_weight(cell, shape, of_hats, i, [&](unsigned n, double weight) {
      value += weight * own_values[n];
      slope += weight * own_slopes[n];
    });
    values[i] = value;
    gradients[i] = to_physical * slope;
  }
}

} // namespace

void Basis::reinit(unsigned new_cell, const Sides &new_sides) {
  if (std::exchange(cell, new_cell) != new_cell) {
    map = space.mesh.map(cell);
    n_vicinities = 0;
  }
  sides = new_sides;
  FISSURA_ASSERT(sides.size() == space.cracks.cracks.size());
  functions.clear();
  node_of.clear();
  fronts.clear();
  tip_sets.clear();

  const std::vector<unsigned> &nodes = space.mesh.cells[cell].nodes;
  parts.assign(nodes.size(), 0);
  for (unsigned i = 0; i < nodes.size(); ++i) {
    const EnrichedNode *enriched = space.enrichment(nodes[i]);
    if (enriched != nullptr)
      parts[i] = enriched->part(sides, cell);
    if (parts[i] == invalid) // seen from across a crack on the cell's face, where this function is zero
      continue;
    functions.push_back(space.first_function(nodes[i]) + parts[i]);
    node_of.push_back(i);
    for (unsigned t = 0; enriched != nullptr && t < enriched->tips.size(); ++t)
      if (enriched->tips[t].on_part[parts[i]])
        find_or_append(fronts, enriched->tips[t].front);
  }
  n_polynomial = functions.size();
  for (const unsigned front : fronts)
    add_tip_functions(front);
  values.resize(functions.size());
  gradients.resize(functions.size());
  hats.assign(nodes.size(), 0);
  hat_gradients.assign(nodes.size(), Vec());

  const CutCell &cut = space.cut(cell);
  is_enriched = !fronts.empty() || cut.pieces.size() > 1 || !cut.lips.empty();
  combinations.ends.clear();
  first_in_batch = invalid;
}

void Basis::add_tip_functions(unsigned f) {
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  const Front &front = space.cracks.fronts[f];
  TipSet &set = tip_sets.emplace_back(TipSet{&front, space.cracks.cracks[front.crack].tip_functions.get()});
  for (unsigned i = 0; i < parts.size(); ++i) {
    const EnrichedNode *enriched = space.enrichment(mesh_cell.nodes[i]);
    if (enriched == nullptr || parts[i] == invalid || !space.mesh.has_hat(mesh_cell, i))
      continue;
    for (const EnrichedNode::Tip &tip : enriched->tips)
      if (tip.front == f && tip.on_part[parts[i]]) {
        set.carriers.push_back(i);
        for (unsigned j = 0; j < set.functions->size; ++j) {
          functions.push_back(space.first_function(mesh_cell.nodes[i]) + tip.offset + j);
          node_of.push_back(i);
        }
      }
  }
}

// A nodal value must depend on the node and its part alone, or the functions would jump between cells. Ahead of a
// planned tip a node has two parts, between which the functions must not jump either.
void Basis::find_nodal_values(TipSet &set) const {
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  const Front &front = *set.front;
  const Crack &crack = space.cracks.cracks[front.crack];
  set.at_nodes.resize(parts.size());
  for (unsigned i = 0; i < parts.size(); ++i) {
    if (parts[i] == invalid || !space.mesh.has_hat(mesh_cell, i))
      continue;
    const Vec &position = space.mesh.nodes[mesh_cell.nodes[i]];
    const EnrichedNode *enriched = space.enrichment(mesh_cell.nodes[i]);
    int side = enriched != nullptr && !crack.has_planned_tips ? enriched->side(parts[i], front.crack) : 0;
    if (side == 0)
      side = crack.surface->level(position).distance(position) > -space.tolerance ? 1 : -1;
    TipFunctions::Gradients unused;
    if (const Polar polar = front.polar(position, side); polar.r > space.tolerance)
      set.functions->evaluate(polar, set.at_nodes[i], unused);
  }
}

void Basis::set_points(const std::vector<CellPoint> &given) {
  points.resize(given.size());
  std::transform(given.begin(), given.end(), points.begin(), [](const CellPoint &point) { return point.xi; });
  first_in_batch = invalid;
}

void Basis::set_points(const std::vector<Vec> &reference_points) {
  points = reference_points;
  first_in_batch = invalid;
}

void Basis::evaluate(const Vec &at) {
  points.assign(1, at);
  first_in_batch = invalid;
  select(0);
}

// Returns the point's group in the batch.
unsigned Basis::bring_into_batch(unsigned point) {
  const unsigned in_batch = point % PointBatch::most_points, first = point - in_batch;
  if (first != first_in_batch) {
    if (combinations.ends.empty())
      list_combinations();
    batch.n_groups = std::min<std::size_t>((points.size() - first - 1) / Lanes::size + 1, PointBatch::most_groups);
    tabulate_polynomials(first);
    tabulate_tip_functions();
    combine_functions(element, combinations, batch);
    first_in_batch = first;
    other_front = nullptr;
  }
  return in_batch / Lanes::size;
}

PointGroup Basis::group_at(unsigned first, const std::vector<CellPoint> &rule) {
  const unsigned group = bring_into_batch(first), size = std::min<std::size_t>(rule.size() - first, Lanes::size);
  const LaneFunction *sums = &batch.sums[group * combinations.ends.size()];
  return {first,
          size,
          Lanes::of([&](unsigned lane) { return lane < size ? rule[first + lane].weight : 0; }),
          batch.positions[group],
          sums,
          sums + functions.size()};
}

void Basis::select(unsigned point) {
  xi = points[point];
  if (!is_enriched)
    return evaluate_plain();
  const unsigned group = bring_into_batch(point), lane = point % Lanes::size;
  const LaneFunction *sum = &batch.sums[group * combinations.ends.size()];
  x = in_lane(batch.positions[group], lane);
  for (std::size_t k = 0; k < functions.size(); ++k, ++sum) {
    values[k] = sum->value[lane];
    gradients[k] = in_lane(sum->gradient, lane);
  }
  for (std::size_t i = 0; i < combinations.ends.size() - functions.size(); ++i, ++sum) {
    hats[i] = sum->value[lane];
    hat_gradients[i] = in_lane(sum->gradient, lane);
  }
}

// Through FEValues, a large mesh of such cells would take up to twice as long.
void Basis::evaluate_plain() {
  const Lagrange &shape = space.mesh.element;
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  Mat jacobian;
  x = map(xi, jacobian);
  const Mat to_physical = transpose(invert(jacobian));
  evaluate_nodes(mesh_cell, shape.linear(), true, xi, to_physical, hats.data(), hat_gradients.data());

  static thread_local std::vector<double> at_nodes;
  static thread_local std::vector<Vec> slopes;
  if (shape.degree == 2) {
    at_nodes.resize(hats.size());
    slopes.resize(hats.size());
    evaluate_nodes(mesh_cell, shape, false, xi, to_physical, at_nodes.data(), slopes.data());
  }
  for (unsigned k = 0; k < n_polynomial; ++k) {
    values[k] = (shape.degree == 1 ? hats : at_nodes)[node_of[k]];
    gradients[k] = (shape.degree == 1 ? hat_gradients : slopes)[node_of[k]];
  }
}

// The functions of the space are, for a node i with the weights w_in on the cell's own nodes and w_iv on its vertices:
//     Σ w_in N_n, times χ if a crack parts the node's support;
//     Σ w_iv φ_v (F_j - F_j(x_i)) at degree 2, and Σ w_iv φ_v F_j at degree 1, where the table holds F_j - Σ φ F_j(x).
void Basis::list_combinations() {
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  const Lagrange &shape = space.mesh.element;
  const auto is_parted = [&](unsigned node) { return space.enrichment(node) && space.enrichment(node)->n_parts > 1; };
  element = {&shape, is_enriched && std::any_of(mesh_cell.nodes.begin(), mesh_cell.nodes.end(), is_parted)};
  for (TipSet &set : tip_sets) {
    element.n_tip_functions += set.functions->size;
    find_nodal_values(set);
  }

  combinations.terms.clear();
  for (unsigned k = 0; k < n_polynomial; ++k) {
    const bool is_restricted = element.has_indicator && is_parted(mesh_cell.nodes[node_of[k]]);
    for_each_weight(mesh_cell, shape, shape.degree == 1, node_of[k], [&](unsigned n, double weight) {
      combinations.terms.push_back({false, is_restricted ? element.restricted(n) : element.plain(n), weight});
    });
    combinations.end_sum();
  }
  unsigned first = 0;
  for (const TipSet &set : tip_sets) {
    for (const unsigned i : set.carriers)
      for (unsigned j = 0; j < set.functions->size; ++j) {
        for_each_weight(mesh_cell, shape.linear(), true, i, [&](unsigned v, double weight) {
          combinations.terms.push_back({false, element.tip(first + j, v), weight});
          if (shape.degree == 2)
            combinations.terms.push_back({true, element.hat_factor(v), -weight * set.at_nodes[i][j]});
        });
        combinations.end_sum();
      }
    first += set.functions->size;
  }

  for (unsigned i = 0; i < (mesh_cell.hangs() ? hats.size() : shape.n_vertices); ++i) {
    for_each_weight(mesh_cell, shape.linear(), true, i, [&](unsigned v, double weight) {
      combinations.terms.push_back({true, element.hat_factor(v), weight});
    });
    combinations.end_sum();
  }
}

void Basis::tabulate_polynomials(unsigned first) {
  const std::size_t n_factors = element.n_factors();
  const Lagrange &shape = *element.shape, &linear = shape.linear();
  batch.positions.resize(PointBatch::most_groups);
  batch.factors.resize(std::max(batch.factors.size(), batch.n_groups * n_factors));
  vectorised([&] {
    for (unsigned group = 0; group < batch.n_groups; ++group) {
      const LaneVec at = lane_vec([&](unsigned lane) -> const Vec & {
        return points[std::min<std::size_t>(first + group * Lanes::size + lane, points.size() - 1)];
      });
      const LaneMapping mapped(map, at);
      batch.positions[group] = mapped.x;
      LaneFunction *next = &batch.factors[group * n_factors];
      for (unsigned degree = shape.degree; degree > 0; --degree)
        for_each_shape_function(degree == 1 ? linear : shape, at, mapped.d_xi,
                                [&](unsigned, const Lanes &value, const LaneVec &gradient) {
                                  *next++ = {value, gradient};
                                });
    }
  });
}

// At degree 1, taking off the interpolant removes the error of the blending layer (Gupta et al., 2013). At degree 2
// that would cost the optimal rate, so only the nodal value is taken off.
void Basis::tabulate_tip_functions() {
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  const Lagrange &shape = *element.shape;
  polars.resize(std::max(polars.size(), PointBatch::most_groups * tip_sets.size()));
  for (std::size_t t = 0, first = element.tip_factor(0); t < tip_sets.size(); first += tip_sets[t++].functions->size) {
    const TipSet &set = tip_sets[t];
    LanePolar *own = &polars[t * PointBatch::most_groups];
    vicinity_of(*set.front).find_polar(batch.positions.data(), batch.n_groups, sides[set.front->crack], own);
    std::array<TipFunctions::Values, 8> at_vertices{};
    for (unsigned i = 0; shape.degree == 1 && i < mesh_cell.nodes.size(); ++i)
      for_each_weight(mesh_cell, shape, true, i, [&](unsigned v, double weight) {
        for (unsigned j = 0; j < set.functions->size; ++j)
          at_vertices[v][j] += weight * set.at_nodes[i][j];
      });
    for (std::size_t group = 0; group < batch.n_groups; ++group) {
      LaneFunction *factors = &batch.factors[group * element.n_factors()];
      set.functions->evaluate_lanes(own[group], factors + first);
      if (shape.degree == 1)
        vectorised([&] {
          for (unsigned j = 0; j < set.functions->size; ++j) {
            LaneFunction rest = factors[first + j];
            for (unsigned v = 0; v < shape.n_vertices; ++v) {
              rest.value -= at_vertices[v][j] * factors[v].value;
              rest.gradient -= at_vertices[v][j] * factors[v].gradient;
            }
            factors[first + j] = rest;
          }
        });
    }
  }
}

FrontVicinity &Basis::vicinity_of(const Front &front) {
  for (unsigned v = 0; v < n_vicinities; ++v)
    if (vicinities[v].front == &front)
      return vicinities[v];
  vicinities.resize(std::max<std::size_t>(vicinities.size(), n_vicinities + 1));
  vicinities[n_vicinities].reset(front, map.centre(), map.radius());
  return vicinities[n_vicinities++];
}

const LanePolar &Basis::polar(const Front &front, const PointGroup &group) {
  std::size_t t = 0;
  while (t < tip_sets.size() && tip_sets[t].front != &front)
    ++t;
  const std::size_t first = t * PointBatch::most_groups;
  if (t == tip_sets.size() && std::exchange(other_front, &front) != &front) {
    polars.resize(std::max(polars.size(), first + PointBatch::most_groups));
    vicinity_of(front).find_polar(batch.positions.data(), batch.n_groups, sides[front.crack], &polars[first]);
  }
  return polars[first + (group.first - first_in_batch) / Lanes::size];
}

Vec Basis::value(const std::vector<double> &coefficients) const {
  Vec sum;
  for (unsigned k = 0; k < functions.size(); ++k)
    sum += values[k] * coefficients_of(k, coefficients);
  return sum;
}

Mat Basis::gradient(const std::vector<double> &coefficients) const {
  Mat sum;
  for (unsigned k = 0; k < functions.size(); ++k) {
    const Vec own = coefficients_of(k, coefficients);
    for (unsigned d = 0; d < 3; ++d)
      sum[d] += own[d] * gradients[k];
  }
  if (space.axisymmetric) // on the axis, the limit of u_x / x
    sum[2][2] = x[0] > space.tolerance ? value(coefficients)[0] / x[0] : sum[0][0];
  return sum;
}

} // namespace fissura
