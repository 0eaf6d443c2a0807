#include "equilibrium/supports/supports.h"

#include "base/sets.h"
#include "equilibrium/assembly.h"

namespace fissura {
namespace {

using Visitor = std::function<void(Basis &, const std::vector<CellPoint> &, unsigned face)>;

/// Visits the quadrature of each piece, or of its share of each face, on which a support acts.
void for_each_patch(const Space &space, const SupportCondition &support, const Visitor &visit) {
  if (support.everywhere)
    return for_each_piece(
        space, [&](Basis &basis, const Piece &piece) { visit(basis, Integration(basis, 2).volume(piece), invalid); });
  const std::vector<bool> labels = space.mesh.body.labels_of(support.boundaries);
  Basis basis(space);
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (unsigned face = 0; face < space.mesh.element.faces.size(); ++face)
      if (labels[space.mesh.cells[cell].face_label[face]])
        for (const Piece &piece : space.cut(cell).pieces) {
          basis.reinit(cell, piece.sides);
          std::vector<CellPoint> points = Integration(basis, 1).face(piece, face);
          for (CellPoint &point : points) // a face on the axis has no area, yet it can be held
            point.weight = std::max(point.weight, space.axisymmetric ? square(space.tolerance) : 0);
          if (!points.empty())
            visit(basis, points, face);
        }
}

/// The limit of a function at a node from inside a cell, which tells the two lips of a meshed crack apart.
double limit_at_node(const Function &function, const Vec &node, const Vec &inside) {
  const Vec step = 1e-10 * (inside - node);
  return 2 * function(node + step) - function(node + 2 * step);
}

/// A support's values on the held functions, as a local vector. Plain nodes take their own value, and the rest come
/// from an L2 projection: tip functions have no nodes, and a cut cell's nodes may lie across the crack.
Vector interpolate(const Space &space, const SupportCondition &support, const Vector &local_held) {
  const Layout layout = function_layout(space, 1);
  const auto is_plain = [&](const Basis &basis) { return basis.fronts.empty() && space.cut(basis.cell).lips.empty(); };
  Cliques cliques;
  for_each_patch(space, support, [&](Basis &basis, const auto &, unsigned) { cliques.add(basis.functions); });
  const Sparsity sparsity(layout, cliques);
  SparseMatrix mass(sparsity);
  Vector n_plain(layout.local_size(), 0), n_enriched = n_plain;
  std::vector<Vector> moments(support.values.size(), n_plain), nodal = moments;
  layout.communicator.together([&] {
    for_each_patch(space, support, [&](Basis &basis, const std::vector<CellPoint> &points, unsigned) {
      for (unsigned k = 0; k < basis.functions.size(); ++k) {
        const unsigned f = basis.functions[k], node = space.mesh.cells[basis.cell].nodes[basis.node_of[k]];
        const bool is_nodal = is_plain(basis) && space.enrichment(node) == nullptr && local_held[f] != 0;
        ++(is_nodal ? n_plain : n_enriched)[f];
        for (unsigned c = 0; is_nodal && c < nodal.size(); ++c)
          nodal[c][f] += limit_at_node(support.values[c], space.mesh.nodes[node], basis.map.centre());
      }
      add_mass(basis, points, 1, mass);
      basis.for_each(points, [&](const CellPoint &point) {
        for (unsigned c = 0; c < moments.size(); ++c) {
          const double value = point.weight * support.values[c](basis.x);
          for (unsigned k = 0; k < basis.functions.size(); ++k)
            moments[c][basis.functions[k]] += value * basis.values[k];
        }
      });
    });
  });
  mass.compress();
  n_plain = layout.sum_to_owners(n_plain);
  n_enriched = layout.sum_to_owners(n_enriched);
  std::vector<bool> known;
  for (const double held : layout.sum_to_owners(local_held))
    known.push_back(held == 0 || n_enriched[known.size()] == 0);

  // On a face, some tip functions vanish or repeat others. A slight penalty on them picks the smallest solution.
  for (unsigned node = 0; node < space.mesh.n_owned_nodes; ++node)
    if (const EnrichedNode *enriched = space.enrichment(node))
      for (unsigned part = 0, first = space.first_function(node); part < enriched->n_parts; ++part)
        for (unsigned f = first + enriched->n_parts; f < first + enriched->n_functions; ++f)
          *mass.block(f, f) += 1e-14 * space.mesh.smallest_cell * *mass.block(first + part, first + part);
  const BlockRoles roles{std::vector(known.size(), BlockRoles::delicate)};
  LinearSolver solver(mass, roles, known, {SolverOptions::Method::direct, 1e-12}, true);
  const std::size_t dim = space.mesh.dim;
  Vector values(dim * layout.local_size(), 0);
  for (unsigned c = 0; c < moments.size(); ++c) {
    Vector coefficients = layout.sum_to_owners(nodal[c]), b = layout.sum_to_owners(moments[c]);
    for (std::size_t f = 0; f < coefficients.size(); ++f)
      coefficients[f] /= std::max(n_plain[f], 1.);
    add(b, -1, mass * coefficients);
    add(coefficients, 1, solver.solve(b));
    coefficients = layout.spread(coefficients);
    for (std::size_t f = 0; f < coefficients.size(); ++f)
      values[dim * f + support.components[c]] = coefficients[f];
  }
  return values;
}

/// A point, or an edge that may be a parabola.
struct Line {
  Vec from, to, bulge;

  Vec at(double t) const { return from + t * (to - from) + 4 * t * (1 - t) * bulge; }

  double distance(const Vec &x) const {
    double t = 0.5;
    for (unsigned iteration = 0; iteration < 8 && from != to; ++iteration) {
      const Vec tangent = to - from + (4 - 8 * t) * bulge;
      t = std::clamp(t + (x - at(t)) * tangent / tangent.norm_square(), 0., 1.);
    }
    return (x - at(t)).norm();
  }
};

std::vector<Line> lines_of_group(const Body &body, const std::string &name) {
  const auto line_of = [&](const std::vector<unsigned> &item) {
    Line line{body.vertices[item.front()], body.vertices[item.back()]};
    if (const auto mid =
            body.mid_nodes.find({std::min(item.front(), item.back()), std::max(item.front(), item.back())});
        mid != body.mid_nodes.end())
      line.bulge = mid->second - line.at(0.5);
    return line;
  };
  std::vector<Line> lines;
  for (const std::vector<unsigned> &item : body.node_groups.at(name))
    lines.push_back(line_of(item));
  if (const auto group = body.mid_node_groups.find(name); group != body.mid_node_groups.end())
    for (const std::vector<unsigned> &item : group->second)
      lines.push_back({line_of(item).at(0.5), line_of(item).at(0.5)});
  return lines;
}

void set_nodal_values(const SupportCondition &support, const Vec &x, double *values) {
  for (unsigned c = 0; c < support.values.size(); ++c)
    values[support.components[c]] = support.values[c](x);
}

} // namespace

Layout function_layout(const Space &space, unsigned block_size) {
  std::vector<bool> is_owned(space.n_functions(), false);
  std::fill_n(is_owned.begin(), space.n_owned_functions(), true);
  return {space.mesh.communicator, block_size, space.global_function, is_owned};
}

Supports::Supports(const Problem &problem, const Space &space, const Layout &layout, CutFaces cut_faces)
    : fixed(layout.owned_size(), false), held_on_label(problem.body->face_labels.size(), {false, false, false}),
      problem(problem), space(space), layout(layout) {
  for (unsigned s = 0; s < problem.supports.size(); ++s) {
    const Problem::Support &support = problem.supports[s];
    if (support.is_normal || (support.is_cut_face && cut_faces == CutFaces::free))
      continue;
    if (support.everywhere || !support.boundaries.empty())
      hold_surface_or_body(s);
    for (const std::string &name : support.boundaries)
      if (problem.body->node_groups.count(name) != 0)
        hold_node_group(s, name);
    if (support.point)
      hold_point(s);
  }
  if (problem.axisymmetric)
    hold_axis();
  for (const auto &[i, entry] : imposed)
    if (entry.support != invalid && problem.supports[entry.support].is_cut_face)
      on_cut_faces.push_back(i);
}

void Supports::hold(unsigned support, const std::vector<unsigned> &components, const Vector &held,
                    const Vector &values) {
  const std::size_t dim = space.mesh.dim;
  Vector counts(layout.local_size(), 0), sums = counts;
  for (std::size_t f = 0; f < held.size(); ++f)
    for (const unsigned c : components)
      if (held[f] != 0) {
        counts[dim * f + c] = 1;
        sums[dim * f + c] = values[dim * f + c];
      }
  counts = layout.sum_to_owners(counts);
  sums = layout.sum_to_owners(sums);
  for (unsigned i = 0; i < counts.size(); ++i)
    if (counts[i] > 0) {
      fixed[i] = true;
      imposed[i] = {support, sums[i] / counts[i]};
    }
}

void Supports::hold_surface_or_body(unsigned s) {
  const Problem::Support &support = problem.supports[s];
  const Mesh &mesh = space.mesh;
  const std::vector<bool> labels = mesh.body.labels_of(support.boundaries);
  for (unsigned label = 0; label < labels.size(); ++label)
    for (const unsigned c : support.components)
      held_on_label[label][c] = held_on_label[label][c] || labels[label];

  const bool uniform =
      std::all_of(support.values.begin(), support.values.end(), [](const Function &f) { return f.is_constant(); });
  Vector held(space.n_functions(), 0), values(held.size() * mesh.dim, 0);
  for_each_patch(space, support, [&](Basis &basis, const auto &, unsigned face) {
    for (unsigned k = 0; k < basis.functions.size(); ++k)
      if (face == invalid || mesh.on_face(mesh.cells[basis.cell], basis.node_of[k], face)) {
        held[basis.functions[k]] = 1;
        if (uniform && k < basis.n_polynomial)
          set_nodal_values(support, Vec(), &values[std::size_t{mesh.dim} * basis.functions[k]]);
      }
  });
  hold(s, support.components, held, uniform ? values : interpolate(space, support, held));
}

void Supports::hold_node_group(unsigned s, const std::string &name) {
  const Problem::Support &support = problem.supports[s];
  const Mesh &mesh = space.mesh;
  if (mesh.element.degree == 1 && mesh.body.mid_node_groups.count(name) != 0)
    throw support.origin->error("'" + name +
                                "' has mid-side nodes without the ends of their edges, which cannot be "
                                "combined with degree 1. Set 'Degree = 2'.");
  const std::vector<Line> lines = lines_of_group(mesh.body, name);
  std::vector<Box> boxes;
  for (const Line &line : lines) {
    boxes.emplace_back().extend(line.from, line.bulge.norm());
    boxes.back().extend(line.to, line.bulge.norm());
  }
  const BoxTree tree(boxes);
  Vector held(space.n_functions(), 0), values(held.size() * mesh.dim, 0);
  mesh.communicator.together([&] {
    for (unsigned node = 0; node < mesh.nodes.size(); ++node) {
      const Vec &x = mesh.nodes[node];
      const std::vector<unsigned> near = tree.around(x, space.tolerance);
      if (std::none_of(near.begin(), near.end(), [&](unsigned i) { return lines[i].distance(x) <= space.tolerance; }))
        continue;
      const EnrichedNode *enriched = space.enrichment(node);
      const unsigned part = enriched == nullptr ? 0 : enriched->part(space.cracks.sides(x));
      const unsigned f = space.first_function(node) + (part == invalid ? 0 : part);
      held[f] = 1;
      group_functions[name].push_back(f);
      set_nodal_values(support, x, &values[std::size_t{mesh.dim} * f]);
      for (const Mesh::Place &place : mesh.holders(x))
        cells_with_point_forces.insert(place.cell);
    }
  });
  hold(s, support.components, held, values);
}

void Supports::hold_point(unsigned s) {
  const Problem::Support &support = problem.supports[s];
  const Mesh &mesh = space.mesh;
  const Vec x = *support.point;
  std::vector<bool> found;
  const Mesh::Place place = mesh.locate({x}, found)[0];
  if (!found[0])
    throw support.origin->error("the point " + to_text(x, mesh.dim) +
                                " is outside the body. Move it onto or into the body.");
  for (const Mesh::Place &holder : mesh.holders(x))
    cells_with_point_forces.insert(holder.cell);
  std::array<double, 3> displacement{};
  set_nodal_values(support, x, displacement.data());

  Vector held(space.n_functions(), 0), values(held.size() * mesh.dim, 0);
  if (place.cell != invalid) {
    Basis basis(space);
    basis.reinit(place.cell, space.piece_at(place.cell, x).sides);
    basis.evaluate(place.xi);
    const auto is_large = [](double value) { return std::abs(value) > 1e-9; };
    if (std::count_if(basis.values.begin(), basis.values.end(), is_large) == 1) {
      const std::size_t f =
          basis.functions[std::find_if(basis.values.begin(), basis.values.end(), is_large) - basis.values.begin()];
      held[f] = 1;
      std::copy_n(displacement.begin(), mesh.dim, &values[mesh.dim * f]);
    } else {
      // Ten million times as stiff as the cell, whose own compliance under a point force depends on the mesh anyway.
      const double extent = mesh.dim == 3 ? basis.map.size() : space.axisymmetric ? basis.map.centre()[0] : 1;
      const double stiffness = 1e7 * problem.material(mesh.cells[place.cell]).constants.young * extent;
      for (const unsigned c : support.components)
        springs.push_back({s, c, place.cell, x, stiffness, displacement[c], basis.functions, basis.values});
    }
  }
  hold(s, support.components, held, values);
}

void Supports::hold_axis() {
  Vector held(space.n_functions(), 0);
  for (unsigned node = 0; node < space.mesh.nodes.size(); ++node)
    if (space.mesh.nodes[node][0] <= space.tolerance)
      std::fill(held.begin() + space.first_function(node), held.begin() + space.first_function(node + 1), 1.);
  hold(invalid, {0}, held, Vector(2 * held.size(), 0));
}

void Supports::impose(const std::vector<double> &factors, Vector &x) const {
  for (const auto &[i, entry] : imposed)
    x[i] = entry.value == 0 ? 0 : entry.value * factors[problem.loads.size() + entry.support];
}

void Supports::add_springs(SparseMatrix &matrix) const {
  for (const Spring &spring : springs)
    for (unsigned i = 0; i < spring.functions.size(); ++i)
      for (unsigned j = 0; j < spring.functions.size(); ++j)
        matrix.block(spring.functions[i],
                     spring.functions[j])[std::size_t{spring.component} * (matrix.block_size + 1)] +=
            spring.stiffness * spring.values[i] * spring.values[j];
}

void Supports::add_spring_forces(const std::vector<double> &factors, Vector &local_forces) const {
  for (const Spring &spring : springs)
    for (unsigned i = 0; i < spring.functions.size(); ++i)
      local_forces[spring.functions[i] * layout.block_size + spring.component] +=
          spring.stiffness * spring.displacement * factors[problem.loads.size() + spring.support] * spring.values[i];
}

} // namespace fissura
