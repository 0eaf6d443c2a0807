#include "enrichment/basis.h"

#include "base/sets.h"

namespace fissura {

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
    int side = enriched != nullptr ? enriched->side(parts[i], front.crack) : 0;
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

void Basis::evaluate(const Vec &at) {
  const Lagrange &element = space.mesh.element;
  const Mesh::Cell &mesh_cell = space.mesh.cells[cell];
  xi = at;
  Mat jacobian;
  x = map(xi, jacobian);
  const Mat to_physical = transpose(invert(jacobian));

  static thread_local std::array<double, Lagrange::max_nodes> shape;
  static thread_local std::array<Vec, Lagrange::max_nodes> slope;
  const auto combine = [&](const std::vector<double> &weights, unsigned i, unsigned n, double &value, Vec &gradient) {
    Vec sum;
    value = 0;
    for (unsigned k = 0; k < n; ++k)
      if (const double weight = weights[i * n + k]; weight != 0) {
        value += weight * shape[k];
        sum += weight * slope[k];
      }
    gradient = to_physical * sum;
  };
  const bool hangs = mesh_cell.hangs();
  element.linear().evaluate(xi, shape.data(), slope.data());
  for (unsigned i = 0; i < (hangs ? hats.size() : element.n_vertices); ++i)
    if (hangs)
      combine(mesh_cell.irregular->hat_weights, i, element.n_vertices, hats[i], hat_gradients[i]);
    else {
      hats[i] = shape[i];
      hat_gradients[i] = to_physical * slope[i];
    }

  if (element.degree == 2)
    element.evaluate(xi, shape.data(), slope.data());
  for (unsigned k = 0; k < n_polynomial; ++k) {
    const unsigned i = node_of[k];
    if (element.degree == 1) {
      values[k] = hats[i];
      gradients[k] = hat_gradients[i];
    } else if (hangs)
      combine(mesh_cell.irregular->weights, i, element.n_nodes(), values[k], gradients[k]);
    else {
      values[k] = shape[i];
      gradients[k] = to_physical * slope[i];
    }
  }

  unsigned k = n_polynomial;
  for (const TipSet &set : tip_sets) {
    TipFunctions::Values f{};
    TipFunctions::Gradients df;
    set.functions->evaluate(set.front->polar(x, sides[set.front->crack]), f, df);
    const unsigned n = set.functions->size();
    // At degree 1, taking off the interpolant removes the error of the blending layer (Gupta et al., 2013).
    // At degree 2 that would cost the optimal rate, so only the nodal value is taken off.
    const bool stable = element.degree == 1;
    for (unsigned i = 0; stable && i < hats.size(); ++i)
      for (unsigned j = 0; j < n; ++j) {
        f[j] -= hats[i] * set.at_nodes[i][j];
        df[j] -= hat_gradients[i] * set.at_nodes[i][j];
      }
    for (const unsigned i : set.carriers)
      for (unsigned j = 0; j < n; ++j, ++k) {
        const double shifted = stable ? f[j] : f[j] - set.at_nodes[i][j];
        values[k] = hats[i] * shifted;
        gradients[k] = hat_gradients[i] * shifted + hats[i] * df[j];
      }
  }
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
