#include "enrichment/basis.h"

#include "base/sets.h"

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
  cell = new_cell;
  sides = new_sides;
  map = space.mesh.map(cell);
  functions.clear();
  node_of.clear();
  fronts.clear();
  tip_sets.clear();

  const std::vector<unsigned> &nodes = space.mesh.cells[cell].nodes;
  std::vector<unsigned> parts(nodes.size(), 0);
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
    add_tip_functions(front, parts);
  values.resize(functions.size());
  gradients.resize(functions.size());
  hats.assign(nodes.size(), 0);
  hat_gradients.assign(nodes.size(), Vec());

  const CutCell &cut = space.cut(cell);
  is_enriched = !fronts.empty() || cut.pieces.size() > 1 || !cut.lips.empty();
  function_sums.ends.clear();
  last_abscissa.reset();
}

void Basis::add_tip_functions(unsigned f, const std::vector<unsigned> &parts) {
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  const Front &front = space.cracks.fronts[f];
  const Crack &crack = space.cracks.cracks[front.crack];
  TipSet &set = tip_sets.emplace_back(TipSet{&front, &crack.tip_functions});
  set.at_nodes.resize(parts.size());
  for (unsigned i = 0; i < parts.size(); ++i) {
    if (parts[i] == invalid || !space.mesh.has_hat(mesh_cell, i))
      continue;
    const unsigned node = mesh_cell.nodes[i];
    const Vec &position = space.mesh.nodes[node];
    const EnrichedNode *enriched = space.enrichment(node);
    // The nodal value must depend on the node and its part alone, or the functions would jump between cells.
    // Ahead of a planned tip a node has two parts, between which the functions must not jump either.
    int side = enriched != nullptr && !crack.has_planned_tips ? enriched->side(parts[i], front.crack) : 0;
    if (side == 0)
      side = crack.surface->level(position).distance(position) > -space.tolerance ? 1 : -1;
    TipFunctions::Gradients unused;
    if (const Polar polar = front.polar(position, side); polar.r > space.tolerance)
      set.functions->evaluate(polar, set.at_nodes[i], unused);

    for (unsigned t = 0; enriched != nullptr && t < enriched->tips.size(); ++t)
      if (const EnrichedNode::Tip &tip = enriched->tips[t]; tip.front == f && tip.on_part[parts[i]]) {
        set.carriers.push_back(i);
        for (unsigned j = 0; j < set.functions->size(); ++j) {
          functions.push_back(space.first_function(node) + tip.offset + j);
          node_of.push_back(i);
        }
      }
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

void Basis::select(unsigned point) {
  xi = points[point];
  if (!is_enriched)
    return evaluate_plain();
  in_batch = point % EnrichedValues::largest_batch;
  if (const unsigned first = point - in_batch; first != first_in_batch || !batch || function_sums.ends.empty()) {
    const unsigned n_points = std::min<std::size_t>(points.size() - first, EnrichedValues::largest_batch);
    if (!batch)
      batch.reset(EnrichedValues::make(space.mesh.dim).release());
    if (function_sums.ends.empty())
      combine_functions();
    tabulate_tip_functions(first, n_points);
    batch->reinit(element, map, &points[first], n_points, tip_table);
    first_in_batch = first;
  }
  x = positions[in_batch];
  batch->combine(in_batch, function_sums, values.data(), gradients.data());
  batch->combine(in_batch, hat_sums, hats.data(), hat_gradients.data());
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
void Basis::combine_functions() {
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  const Lagrange &shape = space.mesh.element;
  const auto is_parted = [&](unsigned node) { return space.enrichment(node) && space.enrichment(node)->n_parts > 1; };
  element = {&shape, tip_sets.empty() || std::any_of(mesh_cell.nodes.begin(), mesh_cell.nodes.end(), is_parted)};
  for (const TipSet &set : tip_sets)
    element.n_tip_functions += set.functions->size();

  function_sums.terms.clear();
  for (unsigned k = 0; k < n_polynomial; ++k) {
    const bool is_restricted = is_parted(mesh_cell.nodes[node_of[k]]);
    for_each_weight(mesh_cell, shape, shape.degree == 1, node_of[k], [&](unsigned n, double weight) {
      function_sums.terms.push_back({is_restricted ? element.restricted(n) : element.plain(n), weight});
    });
    function_sums.end_sum();
  }
  unsigned first = 0;
  for (const TipSet &set : tip_sets) {
    for (const unsigned i : set.carriers)
      for (unsigned j = 0; j < set.functions->size(); ++j) {
        for_each_weight(mesh_cell, shape.linear(), true, i, [&](unsigned v, double weight) {
          function_sums.terms.push_back({element.tip(first + j, v), weight});
          if (shape.degree == 2)
            function_sums.terms.push_back({element.hat(v), -weight * set.at_nodes[i][j]});
        });
        function_sums.end_sum();
      }
    first += set.functions->size();
  }

  hat_sums.terms.clear();
  hat_sums.ends.clear();
  for (unsigned i = 0; i < (mesh_cell.hangs() ? hats.size() : shape.n_vertices); ++i) {
    for_each_weight(mesh_cell, shape.linear(), true, i, [&](unsigned v, double weight) {
      hat_sums.terms.push_back({element.hat(v), weight});
    });
    hat_sums.end_sum();
  }
}

// At degree 1, taking off the interpolant removes the error of the blending layer (Gupta et al., 2013). At degree 2
// that would cost the optimal rate, so only the nodal value is taken off.
void Basis::tabulate_tip_functions(unsigned first, unsigned n_points) {
  const bool takes_off_interpolant = element.shape->degree == 1 && !tip_sets.empty();
  positions.resize(n_points);
  polars.clear();
  tip_table.values.clear();
  tip_table.gradients.clear();
  for (unsigned q = 0; q < n_points; ++q) {
    Mat jacobian;
    positions[q] = map(points[first + q], jacobian);
    if (takes_off_interpolant)
      evaluate_nodes(space.mesh.cells[cell], *element.shape, true, points[first + q], transpose(invert(jacobian)),
                     hats.data(), hat_gradients.data());
    for (const TipSet &set : tip_sets) {
      TipFunctions::Values f{};
      TipFunctions::Gradients df;
      const Vec &at = positions[q];
      const FrontFrame frame =
          q > 0 ? set.front->closest(at, polars[polars.size() - tip_sets.size()].frame.s) : set.front->closest(at);
      set.functions->evaluate(polars.emplace_back(set.front->polar(at, sides[set.front->crack], frame)), f, df);
      const unsigned n = set.functions->size();
      for (unsigned i = 0; takes_off_interpolant && i < hats.size(); ++i)
        for (unsigned j = 0; j < n; ++j) {
          f[j] -= hats[i] * set.at_nodes[i][j];
          df[j] -= hat_gradients[i] * set.at_nodes[i][j];
        }
      tip_table.values.insert(tip_table.values.end(), f.begin(), f.begin() + n);
      tip_table.gradients.insert(tip_table.gradients.end(), df.begin(), df.begin() + n);
    }
  }
}

Polar Basis::polar(const Front &front) const {
  for (unsigned t = 0; t < tip_sets.size(); ++t)
    if (tip_sets[t].front == &front)
      return polars[in_batch * tip_sets.size() + t];
  const FrontFrame frame = last_abscissa ? front.closest(x, *last_abscissa) : front.closest(x);
  last_abscissa = frame.s;
  return front.polar(x, sides[front.crack], frame);
}

Vec Basis::value(const std::vector<double> &coefficients) const {
  const std::size_t dim = space.mesh.dim;
  Vec sum;
  for (unsigned k = 0; k < functions.size(); ++k)
    for (unsigned d = 0; d < dim; ++d)
      sum[d] += coefficients[dim * functions[k] + d] * values[k];
  return sum;
}

Mat Basis::gradient(const std::vector<double> &coefficients) const {
  const std::size_t dim = space.mesh.dim;
  Mat sum;
  for (unsigned k = 0; k < functions.size(); ++k)
    for (unsigned d = 0; d < dim; ++d)
      sum[d] += coefficients[dim * functions[k] + d] * gradients[k];
  if (space.axisymmetric) // on the axis, the limit of u_x / x
    sum[2][2] = x[0] > space.tolerance ? value(coefficients)[0] / x[0] : sum[0][0];
  return sum;
}

} // namespace fissura
