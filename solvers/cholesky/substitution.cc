#include "solvers/cholesky/factors.h"

#include <deal.II/lac/lapack_templates.h>

namespace fissura {
namespace {

/// Each rank holds a share of the entries of a stage, which this adds up.
void complete(const CholeskyFactors &f, unsigned stage) {
  const std::size_t size = f.size;
  if (f.communicator.size == 1)
    return;
  const Supernode &final = f.tree.supernodes[f.stages[stage + 1] - 1];
  double *first = f.whole.data() + size * f.tree.supernodes[f.stages[stage]].first;
  f.local.assign(first, f.whole.data() + size * (final.first + final.n_own));
  f.communicator.sum(f.local);
  std::copy(f.local.begin(), f.local.end(), first);
}

template <bool is_forward, typename Packed>
void sweep(const CholeskyFactors &f, const Supernode &supernode, const Packed &panel) {
  const std::size_t size = f.size;
  const std::size_t n = size * supernode.n_own;
  double *own = &f.whole[size * supernode.first];
  f.local.resize(std::max(f.local.size(), n + size * supernode.border.size() + Lanes::size));
  double *next = std::copy_n(own, n, f.local.data());
  for (const unsigned place : supernode.border)
    for (std::size_t a = 0; a < size; ++a)
      *next++ = f.whole[size * place + a];
  std::fill_n(next, Lanes::size, 0.);
  vectorised([&] { is_forward ? panel.forward(f.local.data()) : panel.backward(f.local.data()); });
  std::copy_n(f.local.data(), n, own);
  next = f.local.data() + n;
  for (std::size_t i = 0; is_forward && i < supernode.border.size(); ++i)
    for (std::size_t a = 0; a < size; ++a)
      f.whole[size * supernode.border[i] + a] = *next++;
}

/// The forward sweep has left -B K⁻¹ f on the multipliers. With their own right-hand side r, they solve
/// (D S + C) λ = r - D B K⁻¹ f.
void solve_multipliers(const CholeskyFactors &f, const Vector &r) {
  const std::size_t size = f.size;
  double *own = &f.whole[size * f.last().first];
  for (std::size_t m = 0; m < f.equations.size(); ++m) {
    const Vec moved = f.equations[m].by_jump * vec(own[size * m], own[size * m + 1], size == 3 ? own[size * m + 2] : 0);
    for (std::size_t a = 0, i = size * m; a < size; ++a, ++i)
      own[i] = f.is_free[i] * (r[i] + moved[a]);
  }
  const int n = static_cast<int>(r.size()), one = 1;
  int status = 0;
  dealii::getrs("N", &n, &one, f.closed.data(), &n, f.pivots.data(), own, &n, &status);
}

template <typename Packed>
void solve(const CholeskyFactors &f, const std::vector<Packed> &packed) {
  const std::size_t size = f.size;
  Vector r(f.whole.data() + size * f.last().first, f.whole.data() + f.whole.size());
  std::fill(f.whole.data() + size * f.last().first, f.whole.data() + f.whole.size(), 0.);
  if (!r.empty())
    f.communicator.sum(r);
  for (unsigned stage = 0; stage + 1 < f.stages.size(); ++stage) {
    complete(f, stage);
    for (unsigned s = f.stages[stage]; s < f.stages[stage + 1]; ++s)
      if (const Supernode &supernode = f.tree.supernodes[s]; supernode.rank != f.communicator.rank)
        std::fill_n(f.whole.data() + size * supernode.first, size * supernode.n_own, 0.);
      else if (&supernode != &f.last())
        sweep<true>(f, supernode, packed[s]);
      else if (!r.empty())
        solve_multipliers(f, r);
  }
  for (unsigned stage = f.stages.size() - 1; stage-- > 0; complete(f, stage))
    for (unsigned s = f.stages[stage + 1]; s-- > f.stages[stage];)
      if (const Supernode &supernode = f.tree.supernodes[s];
          supernode.rank == f.communicator.rank && &supernode != &f.last())
        sweep<false>(f, supernode, packed[s]);
}

} // namespace

void substitute(const CholeskyFactors &factors) {
  std::visit([&](const auto &panels) { solve(factors, panels); }, factors.panels);
}

} // namespace fissura
