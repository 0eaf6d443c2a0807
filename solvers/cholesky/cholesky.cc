#include "solvers/cholesky/cholesky.h"

#include "base/sets.h"
#include "solvers/cholesky/factors.h"
#include "solvers/matrix/graph.h"

#include <deal.II/lac/lapack_templates.h>

namespace fissura {
namespace {

constexpr double most_unknowns = 5e5, most_multiplier_unknowns = 6000;
/// The factors of a whole body have large separators, each of which one rank would work on alone.
constexpr unsigned most_ranks_for_whole = 4;

} // namespace

bool Cholesky::suits(const Communicator &communicator, double n_unknowns, double n_multipliers, Precision precision) {
  return n_unknowns > 0 && n_unknowns <= most_unknowns && n_multipliers <= most_multiplier_unknowns &&
         (precision == Precision::single || communicator.size <= most_ranks_for_whole);
}

Cholesky::Cholesky(const Communicator &communicator, unsigned block_size, Submatrix rows,
                   const std::vector<bool> &is_multiplier, Precision precision)
    : factors(
          new CholeskyFactors{communicator, block_size, communicator.offset(rows.size()), precision, std::move(rows)}) {
  const std::vector<char> kept = communicator.gather(std::vector<char>(is_multiplier.begin(), is_multiplier.end()));
  const Pattern gathered = communicator.size > 1 ? rows_on_root(communicator, factors->rows) : Pattern();
  EliminationTree &tree = factors->tree;
  communicator.on_root([&] {
    const Pattern &own = factors->rows;
    tree = {communicator.size > 1 ? gathered : own, {kept.begin(), kept.end()}, block_size, communicator.size};
  });
  broadcast(communicator, tree);
  factors->children.resize(tree.supernodes.size());
  for (unsigned s = 0; s < tree.supernodes.size(); ++s) {
    if (tree.supernodes[s].parent != invalid)
      factors->children[tree.supernodes[s].parent].push_back(s);
    factors->stages.resize(tree.supernodes[s].stage + 1, s);
  }
  factors->stages.push_back(tree.supernodes.size());
}

Cholesky::~Cholesky() = default;

bool Cholesky::factorise(const Vector &scale, const Vector &shift) { return eliminate(*factors, scale, shift); }

bool Cholesky::set_multipliers(const std::vector<MultiplierRow> &own) {
  CholeskyFactors &f = *factors;
  f.equations = f.communicator.gather(own);
  const std::size_t size = f.size, n = size * f.equations.size();
  int status = 0;
  if (n > 0 && f.last().rank == f.communicator.rank) {
    const auto condensed = [&](std::size_t i, std::size_t j) {
      return f.condensed[std::min(i, j) * n + std::max(i, j)];
    };
    f.closed.resize(n * n);
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < n; i += size) {
        const auto &[by_jump, by_traction] = f.equations[i / size];
        const Vec entries = by_jump * vec(condensed(i, j), condensed(i + 1, j), size == 3 ? condensed(i + 2, j) : 0) +
                            (j / size == i / size ? by_traction * axis(j % size) : Vec());
        for (std::size_t a = 0; a < size; ++a)
          f.closed[j * n + i + a] = f.is_free[j] * f.is_free[i + a] > 0 ? entries[a] : i + a == j ? 1 : 0;
      }
    const int order = static_cast<int>(n);
    f.pivots.resize(n);
    dealii::getrf(&order, &order, f.closed.data(), &order, f.pivots.data(), &status);
  }
  return !f.communicator.any(status != 0);
}

void Cholesky::solve(Vector &v) const {
  const CholeskyFactors &own = *factors;
  const auto for_each_unknown = [&](const auto &visit) {
    for (std::size_t row = 0; row < own.rows.size(); ++row)
      for (std::size_t a = 0, i = own.size * own.tree.place[own.first_row + row]; a < own.size; ++a, ++i)
        visit(v[own.size * row + a], own.whole[i], own.scale[i]);
  };
  own.whole.assign(own.scale.size(), 0);
  for_each_unknown([](double &given, double &placed, double scale) { placed = scale * given; });
  substitute(own);
  for_each_unknown([](double &given, double &placed, double scale) { given = scale * placed; });
}

double Cholesky::n_entries() const {
  double count = 0;
  for (const Supernode &supernode : factors->tree.supernodes)
    count += supernode.n_own * (supernode.n_own / 2. + static_cast<double>(supernode.border.size()));
  return count * square(static_cast<double>(factors->size));
}

} // namespace fissura
