#include "equilibrium/vibration.h"

#include "solvers/trilinos/krylov.h"

namespace fissura {
namespace {

/// ∫ σ_kl ψi,k ψj,l on each component, and in axisymmetry the hoop stress on the radial one.
void add_geometric_stiffness(const SolvedState &prestress, Basis &basis, const std::vector<CellPoint> &points,
                             SparseMatrix &matrix) {
  const std::size_t n = basis.functions.size(), dim = matrix.block_size, width = n * dim;
  Vector scalar(n * n, 0), hoop(n * n, 0), dense(width * width, 0);
  basis.for_each(points, [&](const CellPoint &point) {
    const Mat stress = point.weight * prestress.state(basis).stress;
    for (std::size_t i = 0; i < n; ++i) {
      const Vec flux = stress * basis.gradients[i];
      for (std::size_t j = 0; j < n; ++j)
        scalar[i * n + j] += flux * basis.gradients[j];
      for (std::size_t j = 0; basis.space.axisymmetric && j < n; ++j)
        hoop[i * n + j] += stress[2][2] * basis.values[i] * basis.values[j] / square(basis.x[0]);
    }
  });
  for (std::size_t k = 0; k < n * n; ++k)
    for (std::size_t d = 0; d < dim; ++d)
      dense[(k / n * dim + d) * width + k % n * dim + d] = scalar[k] + (d == 0 ? hoop[k] : 0);
  matrix.add(basis.functions, dense);
}

/// Lips whose pressure is under this share of the largest carry no load, and count as open.
constexpr double unloaded_share = 1e-4;

/// The laws of the lips for a small vibration about their last state.
std::vector<MultiplierRow> vibrating_lips(const LinearSystem &system) {
  std::vector<MultiplierRow> rows;
  double largest = 0;
  for (std::size_t m = 0; system.lips && m < system.lips->converged.size(); ++m)
    largest = std::max(largest, system.lips->converged[m].traction.norm());
  system.for_each_owned_multiplier([&](std::size_t m, std::size_t) {
    const MultiplierSpace::Multiplier &multiplier = system.lips->space.multipliers[m];
    const bool has_friction = system.problem.interfaces[multiplier.crack]->action() == LipLaw::Action::friction &&
                              !system.space.cracks.cracks[multiplier.crack].half_model();
    const Mat held = -(system.lips->converged[m].traction * multiplier.normal) <= unloaded_share * largest ? Mat()
                     : has_friction                                                                        ? identity()
                                    : outer_product(multiplier.normal, multiplier.normal);
    rows.push_back(
        {held + faint * identity(), multiplier.stiffness * multiplier.area * (held - (1 + faint) * identity())});
  });
  return rows;
}

/// Makes vectors orthogonal in the mass to a set, to which it adds.
class Deflation {
public:
  explicit Deflation(const SparseMatrix &mass) : mass(mass) {}

  void apply(Vector &v) const {
    for (unsigned k = 0; k < vectors.size(); ++k)
      add(v, -mass.layout.dot(v, weighted[k]), vectors[k]);
  }
  void include(Vector v) {
    apply(v);
    Vector normalised(v.size(), 0);
    add(normalised, 1 / std::sqrt(mass.layout.dot(v, mass * v)), v);
    weighted.push_back(mass * normalised);
    vectors.push_back(normalised);
  }

  std::vector<Vector> vectors;

private:
  const SparseMatrix &mass;
  std::vector<Vector> weighted;
};

} // namespace

std::vector<Mode> natural_modes(const LinearSystem &system, const SolvedState *prestress, unsigned n,
                                Journal &journal) {
  const Journal::Phase phase(journal, "modes");
  const Problem &problem = system.problem;
  const Layout &layout = system.layout;
  SparseMatrix mass(*system.sparsity), shifted(*system.matrix);
  for_each_piece(system.space, [&](Basis &basis, const Piece &piece) {
    const std::vector<CellPoint> points = Integration(basis, 1).volume(piece);
    add_mass(basis, points, problem.material(system.space.mesh.cells[basis.cell]).density, mass);
    if (prestress != nullptr)
      add_geometric_stiffness(*prestress, basis, points, shifted);
  });
  mass.compress();
  shifted.compress();

  // Shift and invert. The shift, a small part of the lowest axial eigenvalue, makes a free body's matrix regular.
  const Material &material = problem.materials[0];
  const double shift = system.rigid_motions->empty() ? 0
                                                     : 1e-2 * material.constants.young / material.density /
                                                           square(problem.body->bounds.diagonal());
  add(shifted.values, shift, mass.values);
  Deflation rigid(mass);
  for (const Vector &motion : system.rigid_motions->vectors())
    rigid.include(motion);

  std::vector<Mode> modes;
  if (std::none_of(problem.supports.begin(), problem.supports.end(),
                   [](const auto &support) { return support.rigid_modes; }))
    for (unsigned k = 0; k < std::min<std::size_t>(n, rigid.vectors.size()); ++k)
      modes.push_back({0, layout.spread(rigid.vectors[k])});
  if (modes.size() == n)
    return modes;

  const std::vector<bool> &fixed = system.supports.fixed;
  const std::vector<MultiplierRow> lip_rows = vibrating_lips(system);
  system.set_multiplier_rows(lip_rows, shifted);
  const auto is_massless = [&](std::size_t i) {
    return fixed[i] || system.roles.role[i / layout.block_size] == BlockRoles::multiplier;
  };
  SolverOptions options = problem.solver;
  const double n_free = layout.communicator.sum(
      static_cast<double>(std::count(fixed.begin(), fixed.end(), false)) -
      static_cast<double>(system.sliding.constraints.size() + 2 * lip_rows.size() * layout.block_size));
  if (options.method == SolverOptions::Method::automatic && n_free < 5e5) // one factorisation serves many solves
    options.method = SolverOptions::Method::direct;
  system.sliding.constrain(shifted);
  LinearSolver solver(shifted, system.roles, fixed, options, !system.lips, system.lips ? &lip_rows : nullptr);
  const auto action = [&](const double *in, double *out) {
    Vector v(in, in + fixed.size());
    for (std::size_t i = 0; i < v.size(); ++i)
      v[i] = is_massless(i) ? 0 : v[i];
    system.sliding.project(v);
    rigid.apply(v);
    v = mass * v;
    system.sliding.project(v);
    v = solver.solve(v);
    for (std::size_t i = 0; i < v.size(); ++i)
      v[i] = is_massless(i) ? 0 : v[i];
    rigid.apply(v);
    std::copy(v.begin(), v.end(), out);
  };
  const auto pairs = largest_eigenpairs(
      layout.communicator, fixed.size(), static_cast<std::size_t>(n_free) - rigid.vectors.size(), action,
      [&](const double *in, double *out) { mass.multiply(in, out); }, n - modes.size());
  journal.linear_iterations += solver.n_iterations;
  for (const Eigenpair &pair : pairs) {
    const double eigenvalue = 1 / pair.value - shift;
    modes.push_back(
        {std::copysign(std::sqrt(std::abs(eigenvalue)), eigenvalue) / (2 * pi), layout.spread(pair.vector)});
  }
  std::stable_sort(modes.begin(), modes.end(), [](const Mode &a, const Mode &b) { return a.frequency < b.frequency; });
  return modes;
}

} // namespace fissura
