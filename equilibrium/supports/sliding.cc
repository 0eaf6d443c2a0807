#include "equilibrium/supports/sliding.h"

#include "enrichment/integration.h"
#include "equilibrium/supports/supports.h"

namespace fissura {
namespace {

/// Normals at a node that differ by over some 35 degrees belong to two surfaces, and else to one that is faceted. This
/// is the square of the tangent of half that angle.
constexpr double second_surface = 0.1;
/// A normal with less than this beyond what is held already adds nothing.
constexpr double least_new_share = 0.1;

/// For each local function: the sum of n n over its faces, then of n, and how many of those are curved.
constexpr unsigned n_sums = 13;

/// The map of a cell with quarter points is singular at the front. So the normal is taken on the face itself, and this
/// share of the way to its middle.
constexpr double off_the_node = 1e-6;

Vec normal_at(const CellMap &map, unsigned face, const Vec &node) {
  const Lagrange &element = *map.element;
  const Vec normal = unit(element.face_normal(face));
  Vec middle;
  for (const unsigned vertex : element.faces[face])
    middle += element.nodes[vertex] / static_cast<double>(element.faces[face].size());
  const Vec xi = map.inverse(node);
  Mat jacobian;
  map(std::isfinite(xi[0]) ? middle + (1 - off_the_node) * reject(xi - middle, normal) : middle, jacobian);
  return unit(normal * invert(jacobian));
}

Vector sum_normals(const Space &space, const std::vector<bool> &labels) {
  const Mesh &mesh = space.mesh;
  Vector sums(std::size_t{n_sums} * space.n_functions(), 0);
  Basis basis(space);
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned face = 0; face < mesh.element.faces.size(); ++face)
      for (std::size_t p = 0; labels[mesh.cells[cell].face_label[face]] && p < space.cut(cell).pieces.size(); ++p) {
        const Piece &piece = space.cut(cell).pieces[p];
        basis.reinit(cell, piece.sides);
        if (!piece.parts.empty() && Integration(basis).face(piece, face).empty())
          continue;
        for (unsigned k = 0; k < basis.functions.size(); ++k) {
          if (!mesh.on_face(mesh.cells[cell], basis.node_of[k], face))
            continue;
          const Vec n = normal_at(basis.map, face, mesh.nodes[mesh.cells[cell].nodes[basis.node_of[k]]]);
          double *own = &sums[std::size_t{n_sums} * basis.functions[k]];
          for (unsigned i = 0; i < 12; ++i)
            own[i] += i < 9 ? n[i / 3] * n[i % 3] : n[i - 9];
          own[12] += basis.map.curved() ? 1 : 0;
        }
      }
  return sums;
}

} // namespace

Sliding::Sliding(const Problem &problem, const Space &space, const Layout &layout, const std::vector<bool> &fixed)
    : on_label(problem.body->face_labels.size(), false), problem(problem), layout(layout), dim(layout.block_size) {
  for (unsigned s = problem.supports.size(); s-- > 0;) // the later one holds
    if (problem.supports[s].is_normal)
      add_support(s, space, fixed);
}

void Sliding::add_support(unsigned support, const Space &space, const std::vector<bool> &fixed) {
  is_present = true;
  const std::vector<bool> labels = problem.body->labels_of(problem.supports[support].boundaries);
  std::transform(labels.begin(), labels.end(), on_label.begin(), on_label.begin(), std::logical_or());
  const Vector sums = function_layout(space, n_sums).sum_to_owners(sum_normals(space, labels));
  layout.communicator.together([&] {
    for (unsigned node = 0; node < space.mesh.n_owned_nodes; ++node)
      for (unsigned f = space.first_function(node); f < space.first_function(node + 1); ++f) {
        const double *own = &sums[std::size_t{n_sums} * f];
        Mat products;
        for (unsigned i = 0; i < 9; ++i)
          products[i / 3][i % 3] = own[i];
        if (trace(products) == 0)
          continue;
        const EnrichedNode *enriched = space.enrichment(node);
        const bool is_tip = enriched != nullptr && f >= space.first_function(node) + enriched->n_parts;
        const double outward = is_tip ? 0 : problem.supports[support].values[0](space.mesh.nodes[node]);
        const auto pairs = eigenvectors(symmetrize(products));
        const bool is_faceted =
            pairs[1].first > 1e-12 * pairs[0].first && pairs[1].first <= second_surface * pairs[0].first;
        for (const auto &[weight, n] : pairs) // the least-squares displacement for all the faces
          if (weight > second_surface * pairs[0].first)
            add({f,
                 support,
                 n,
                 outward * (n * vec(own[9], own[10], own[11])) / weight,
                 {},
                 is_tip,
                 is_faceted || own[12] > 0},
                fixed);
      }
  });
}

void Sliding::add(Constraint constraint, const std::vector<bool> &fixed) {
  Vec rest = constraint.normal;
  for (unsigned d = 0; d < dim; ++d)
    rest[d] = fixed[constraint.function * dim + d] ? 0 : rest[d];
  std::vector<Vec> &earlier = directions_of[constraint.function];
  for (const Vec &direction : earlier)
    rest = reject(rest, direction);
  if (rest.norm() < least_new_share)
    return;
  constraint.direction = earlier.emplace_back(unit(rest));
  constraints.push_back(constraint);
}

void Sliding::impose(const std::vector<double> &factors, Vector &x) const {
  for (const Constraint &c : constraints) {
    const double move =
        (c.value * factors[problem.loads.size() + c.support] - c.normal * c.of(x, dim)) / (c.normal * c.direction);
    for (unsigned d = 0; d < dim; ++d)
      x[c.function * dim + d] += move * c.direction[d];
  }
}

void Sliding::project(Vector &v) const {
  for (const Constraint &c : constraints) {
    const double along = c.direction * c.of(v, dim);
    for (unsigned d = 0; d < dim; ++d)
      v[c.function * dim + d] -= along * c.direction[d];
  }
}

Vec Sliding::reaction(const Vector &imbalance, const std::function<bool(unsigned)> &is_chosen) const {
  Vec sum;
  for (const Constraint &c : constraints)
    if (!c.is_tip_function && is_chosen(c.support))
      sum += c.direction * c.of(imbalance, dim) * c.direction;
  return sum;
}

void Sliding::constrain(SparseMatrix &matrix) const {
  if (!is_present)
    return;
  const Sparsity &sparsity = matrix.sparsity;
  std::map<unsigned, Mat> held; // 1 - P, by column
  for (unsigned d = 0; d < dim; ++d) {
    Vector row(layout.owned_size(), 0);
    for (const Constraint &c : constraints)
      for (unsigned e = 0; e < dim; ++e)
        row[c.function * dim + e] += c.direction[d] * c.direction[e];
    row = sparsity.columns->spread(row);
    for (std::size_t i = 0; i < row.size(); ++i)
      if (row[i] != 0)
        held[i / dim][d][i % dim] = row[i];
  }
  std::vector<const Mat *> held_at(sparsity.columns->global.size(), nullptr);
  for (const auto &[block, projection] : held)
    held_at[block] = &projection;
  for (const unsigned row : layout.owned)
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k) {
      const Mat *left = held_at[row], *right = held_at[sparsity.column[k]];
      if (left == nullptr && right == nullptr)
        continue;
      Mat block;
      for (std::size_t i = 0; i < dim * dim; ++i)
        block[i / dim][i % dim] = matrix.block(k)[i];
      const double stiffness = trace(block) / static_cast<double>(dim);
      block -= left != nullptr ? *left * block : Mat();
      block -= right != nullptr ? block * *right : Mat();
      block += sparsity.column[k] == row ? stiffness * *left : Mat();
      for (std::size_t i = 0; i < dim * dim; ++i)
        matrix.block(k)[i] = block[i / dim][i % dim];
    }
}

} // namespace fissura
