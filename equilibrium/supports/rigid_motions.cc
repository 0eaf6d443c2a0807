#include "equilibrium/supports/rigid_motions.h"

#include "equilibrium/supports/fragments.h"

#include <deal.II/lac/lapack_full_matrix.h>

#include <fmt/format.h>

namespace fissura {

RigidMotions::RigidMotions(const Space &space, const Sparsity &sparsity, const BlockRoles &roles,
                           const Supports &supports, const Moments &moments, const Sliding *sliding)
    : space(space), layout(sparsity.rows), roles(roles), dim(space.mesh.dim) {
  find_fragments(sparsity);
  find_free_motions(supports, sliding);
  if (motions.empty())
    return;
  owned_moments = function_layout(space, 4).sum_to_owners(moments);
  orthonormalise();
}

void RigidMotions::find_fragments(const Sparsity &sparsity) {
  const Communicator &communicator = layout.communicator;
  Fragments found = label_fragments(space, sparsity);
  fragment_of = std::move(found.of_block);
  fragments.resize(found.count);
  for (unsigned f = 0; f < space.n_owned_functions(); ++f)
    fragments[fragment_of[f]].extend(roles.position[f]);
  for (Box &box : fragments) {
    Vector corners{-box.lower[0], -box.lower[1], -box.lower[2], box.upper[0], box.upper[1], box.upper[2]};
    communicator.max(corners);
    box = {-vec(corners.data()), vec(&corners[3])};
  }
}

void RigidMotions::find_free_motions(const Supports &supports, const Sliding *sliding) {
  std::vector<Motion> all{{0, axis(1), Vec()}};
  if (!space.axisymmetric)
    all.insert(all.end(), {{0, axis(0), Vec()}, {0, Vec(), axis(2)}});
  if (dim == 3)
    all.insert(all.end(), {{0, axis(2), Vec()}, {0, Vec(), axis(0)}, {0, Vec(), axis(1)}});
  const std::size_t n = all.size();

  // The free motions are the null space of the sum of squares of what the supports feel.
  Vector felt(fragments.size() * n * n, 0);
  const auto add_restraint = [&](unsigned fragment, const Vec &x, const Vec &direction) {
    const Vec arm = (x - fragments[fragment].centre()) / fragments[fragment].diagonal();
    for (std::size_t a = 0; a < n; ++a)
      for (std::size_t b = 0; b < n; ++b)
        felt[(fragment * n + a) * n + b] += ((all[a].translation + cross(all[a].rotation, arm)) * direction) *
                                            ((all[b].translation + cross(all[b].rotation, arm)) * direction);
  };
  for (unsigned i = 0; i < dim * space.n_owned_functions(); ++i)
    if (supports.fixed[i] && roles.role[i / dim] != BlockRoles::tip)
      add_restraint(fragment_of[i / dim], roles.position[i / dim], axis(i % dim));
  for (const Supports::Spring &spring : supports.springs)
    add_restraint(fragment_of[spring.functions[0]], spring.point, axis(spring.component));
  // The normals of a curved surface are off by up to a hundredth, so a bore seems to resist a turn in it.
  Vector noise(fragments.size(), 0);
  slides.assign(space.n_owned_functions(), false);
  for (std::size_t k = 0; sliding != nullptr && k < sliding->constraints.size(); ++k)
    if (const Sliding::Constraint &c = sliding->constraints[k]; !c.is_tip_function) {
      add_restraint(fragment_of[c.function], roles.position[c.function], c.normal);
      noise[fragment_of[c.function]] += c.is_on_curve ? 1e-5 : 0;
      slides[c.function] = true;
    }
  layout.communicator.sum(felt);
  layout.communicator.sum(noise);

  motions_of.resize(fragments.size());
  for (unsigned fragment = 0; fragment < fragments.size(); ++fragment) {
    dealii::LAPACKFullMatrix<double> matrix(n);
    for (std::size_t k = 0; k < n * n; ++k)
      matrix(k / n, k % n) = felt[fragment * n * n + k];
    matrix.compute_svd();
    for (std::size_t k = 0; k < n; ++k) {
      if (matrix.singular_value(k) > 1e-12 * matrix.singular_value(0) + noise[fragment])
        continue;
      motions_of[fragment].push_back(motions.size());
      Motion &motion = motions.emplace_back(Motion{fragment, Vec(), Vec()});
      for (std::size_t a = 0; a < n; ++a) {
        motion.translation += matrix.get_svd_u()(a, k) * all[a].translation;
        motion.rotation += matrix.get_svd_u()(a, k) / fragments[fragment].diagonal() * all[a].rotation;
      }
    }
  }
}

inline Vec RigidMotions::displacement(const Motion &motion, unsigned f) const {
  if (roles.role[f] == BlockRoles::tip)
    return {};
  return motion.translation + cross(motion.rotation, roles.position[f] - fragments[motion.fragment].centre());
}

inline Vec RigidMotions::inertia(const Motion &motion, unsigned f) const {
  const double *moment = &owned_moments[std::size_t{4} * f];
  return moment[0] * motion.translation +
         cross(motion.rotation, vec(moment + 1) - moment[0] * fragments[motion.fragment].centre());
}

void RigidMotions::orthonormalise() {
  const std::size_t most = 6;
  Vector products(motions.size() * most, 0);
  for (unsigned f = 0; f < space.n_owned_functions(); ++f) {
    const std::vector<unsigned> &own = motions_of[fragment_of[f]];
    std::array<Vec, most> inertias;
    for (const unsigned a : own) {
      const Vec u = displacement(motions[a], f);
      inertias[a - own[0]] = inertia(motions[a], f);
      for (unsigned b = 0; b <= a - own[0]; ++b)
        products[a * most + b] += u * inertias[b];
    }
  }
  layout.communicator.sum(products);

  for (const std::vector<unsigned> &own : motions_of) { // Gram-Schmidt, by the Cholesky factor of the products
    const auto factor = [&](unsigned a, unsigned b) -> double & { return products[a * most + b - own[0]]; };
    for (const unsigned a : own)
      for (unsigned b = own[0]; b <= a; ++b) {
        for (unsigned k = own[0]; k < b; ++k)
          factor(a, b) -= factor(a, k) * factor(b, k);
        factor(a, b) = a == b ? std::sqrt(std::max(factor(a, a), 1e-300)) : factor(a, b) / factor(b, b);
        for (const auto part : {&Motion::translation, &Motion::rotation})
          motions[a].*part =
              a == b ? motions[a].*part / factor(a, a) : motions[a].*part - factor(a, b) * (motions[b].*part);
      }
  }
}

std::string RigidMotions::describe_first() const {
  const unsigned fragment = motions[0].fragment;
  const std::size_t n = motions_of[fragment].size();
  const std::string subject = fragments.size() == 1 ? "the body"
                                                    : fmt::format("the piece of the body between {} and {}",
                                                                  to_text(fragments[fragment].lower, dim),
                                                                  to_text(fragments[fragment].upper, dim));
  return fmt::format("{} is free to move: its supports leave it {} rigid motion{}", subject, n, n == 1 ? "" : "s");
}

void RigidMotions::pin(const Vector &diagonal, std::vector<bool> &fixed) const {
  // Gaussian elimination with full pivoting: each motion is pinned where it is largest, and taken out of the next ones.
  const Communicator &communicator = layout.communicator;
  const double stiffest = communicator.max(diagonal.empty() ? 0 : *std::max_element(diagonal.begin(), diagonal.end()));
  std::vector<Motion> left = motions;
  for (unsigned m = 0; m < left.size(); ++m) {
    double best = -1;
    unsigned where = 0;
    for (unsigned f = 0; f < space.n_owned_functions(); ++f) {
      const Vec u = fragment_of[f] == left[m].fragment ? displacement(left[m], f) : Vec();
      for (unsigned d = 0; d < dim; ++d) {
        const unsigned i = f * dim + d;
        const double score =
            std::abs(u[d]) * (roles.role[f] == BlockRoles::plain ? 1 : 1e-2 * std::sqrt(diagonal[i] / stiffest));
        if (!fixed[i] && !slides[f] && score > best) {
          best = score;
          where = i;
        }
      }
    }
    const bool has_best = best == communicator.max(best);
    Vector at_pin(left.size(), 0);
    if (communicator.min(has_best ? communicator.rank : communicator.size) == communicator.rank) {
      fixed[where] = true;
      for (const unsigned other : motions_of[left[m].fragment])
        at_pin[other] = displacement(left[other], where / dim)[where % dim];
    }
    communicator.sum(at_pin);
    for (unsigned next = m + 1; next < left.size() && at_pin[m] != 0; ++next) {
      left[next].translation -= at_pin[next] / at_pin[m] * left[m].translation;
      left[next].rotation -= at_pin[next] / at_pin[m] * left[m].rotation;
    }
  }
}

template <RigidMotions::Part measured, RigidMotions::Part subtracted>
Vector RigidMotions::project_out(Vector &v) const {
  Vector sums(2 * motions.size(), 0); // the products, and the sizes of their terms
  if (motions.empty())
    return sums;
  for (unsigned f = 0; f < space.n_owned_functions(); ++f)
    for (const std::size_t m : motions_of[fragment_of[f]]) {
      const Vec u = (this->*measured)(motions[m], f),
                w = vec(v[std::size_t{f} * dim], v[f * dim + 1], dim == 3 ? v[f * dim + 2] : 0);
      sums[2 * m] += u * w;
      sums[2 * m + 1] += std::sqrt(u.norm_square() * w.norm_square());
    }
  layout.communicator.sum(sums);
  for (unsigned f = 0; f < space.n_owned_functions(); ++f)
    for (const std::size_t m : motions_of[fragment_of[f]]) {
      const Vec u = (this->*subtracted)(motions[m], f);
      for (unsigned d = 0; d < dim; ++d)
        v[f * dim + d] -= sums[2 * m] * u[d];
    }
  return sums;
}

double RigidMotions::balance(Vector &forces, Vector &accelerations) const {
  const Vector sums = project_out<&RigidMotions::displacement, &RigidMotions::inertia>(forces);
  double share = 0;
  accelerations.clear();
  for (std::size_t k = 0; k < sums.size(); k += 2) {
    accelerations.push_back(sums[k]);
    if (sums[k + 1] > 0)
      share = std::max(share, std::abs(sums[k]) / sums[k + 1]);
  }
  return share;
}

Vec RigidMotions::inertial_force(const Vector &accelerations, unsigned function, const Vec &x) const {
  const unsigned fragment = fragment_of[function];
  Vec force;
  for (const unsigned m : motions_of[fragment])
    force -= accelerations[m] * (motions[m].translation + cross(motions[m].rotation, x - fragments[fragment].centre()));
  return force;
}

void RigidMotions::remove(Vector &displacements) const {
  project_out<&RigidMotions::inertia, &RigidMotions::displacement>(displacements);
}

std::vector<Vector> RigidMotions::vectors() const {
  std::vector<Vector> all(motions.size(), Vector(layout.owned_size(), 0));
  for (unsigned f = 0; f < space.n_owned_functions(); ++f)
    for (const unsigned m : motions_of[fragment_of[f]])
      for (unsigned d = 0; d < dim; ++d)
        all[m][f * dim + d] = displacement(motions[m], f)[d];
  return all;
}

} // namespace fissura
