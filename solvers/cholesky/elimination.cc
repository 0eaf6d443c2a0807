#include "solvers/cholesky/factors.h"

#include <deal.II/lac/lapack_templates.h>

extern "C" void dtrsm_(const char *side, const char *triangle, const char *turn, const char *diagonal, const int *m,
                       const int *n, const double *alpha, const double *a, const int *lda, double *b, const int *ldb);

namespace fissura {
namespace {

/// A pivot under this share of its diagonal is round-off.
constexpr double least_pivot = 1e-15;

/// The lower triangle of what a supernode hands to its parent, column by column. Left uninitialised.
using Update = std::unique_ptr<double[]>; // NOLINT(modernize-avoid-c-arrays)

/// Factorises the top of the panel, solves for the rest, and writes their product to `update`.
bool eliminate_dense(double *panel, int n_own, int n_border, double *update) {
  const int height = n_own + n_border;
  const double one = 1, minus_one = -1, zero = 0;
  int status = 0;
  dealii::potrf("L", &n_own, panel, &height, &status);
  for (std::size_t j = 0; j < static_cast<std::size_t>(n_own); ++j)
    if (status != 0 || !(square(panel[j * (height + 1)]) > least_pivot))
      return false;
  if (n_border > 0) {
    dtrsm_("R", "L", "T", "N", &n_border, &n_own, &one, panel, &height, panel + n_own, &height);
    dealii::syrk("L", "N", &n_border, &n_own, &minus_one, panel + n_own, &height, &zero, update, &n_border);
  }
  return true;
}

/// The rows that this rank's supernodes start from, by place, and the storage of those from other ranks.
struct Sources {
  struct Row {
    const unsigned *columns = nullptr;
    const double *const *blocks = nullptr;
    std::size_t n = 0;
  };
  std::vector<Row> at;
  Communicator::Mail<double> values;
  Submatrix foreign;
};

class Elimination {
public:
  Elimination(CholeskyFactors &factors, const Vector &own_scale, const Vector &own_shift)
      : f(factors), size(f.size), shift(in_places(own_shift)), position(f.tree.place.size()),
        updates(f.tree.supernodes.size()) {
    f.scale = in_places(own_scale);
    f.is_free.clear();
    for (std::size_t i = size * f.last().first; i < f.scale.size(); ++i)
      f.is_free.push_back(std::exchange(f.scale[i], 1) > 0 ? 1 : 0);
    collect();
  }

  template <typename Packed>
  bool run(std::vector<Packed> &panels) {
    panels.resize(f.tree.supernodes.size());
    for (unsigned stage = 0; stage + 1 < f.stages.size(); ++stage) {
      bool has_failed = false;
      for (unsigned s = f.stages[stage]; s < f.stages[stage + 1] && !has_failed; ++s)
        has_failed = f.tree.supernodes[s].rank == f.communicator.rank && !factorise(s, panels[s]);
      if (f.communicator.any(has_failed))
        return false;
      hand_on(stage);
    }
    return true;
  }

private:
  Vector in_places(const Vector &own) const {
    Vector all(size * f.tree.place.size(), 0);
    for (std::size_t i = 0; i < own.size(); ++i)
      all[size * f.tree.place[f.first_row + i / size] + i % size] = own[i];
    f.communicator.sum(all);
    return all;
  }

  void collect() {
    std::vector<unsigned> rank_at;
    for (const Supernode &supernode : f.tree.supernodes)
      rank_at.resize(rank_at.size() + supernode.n_own, supernode.rank);
    sources.at.resize(f.tree.place.size());
    Communicator::Mail<unsigned> lists;
    for (std::size_t i = 0; i < f.rows.size(); ++i) {
      const unsigned place = f.tree.place[f.first_row + i], rank = rank_at[place];
      const std::size_t first = f.rows.start[i], end = f.rows.start[i + 1];
      if (rank == f.communicator.rank) {
        sources.at[place] = {&f.rows.column[first], &f.rows.blocks[first], end - first};
        continue;
      }
      std::vector<unsigned> &list = lists[rank];
      Vector &values = sources.values[rank];
      list.push_back(place);
      for (std::size_t k = first; k < end; ++k)
        if (f.tree.place[f.rows.column[k]] >= place) {
          list.push_back(f.rows.column[k]);
          values.insert(values.end(), f.rows.blocks[k], f.rows.blocks[k] + size * size);
        }
      list.push_back(invalid);
    }
    sources.values = f.communicator.exchange(std::move(sources.values));
    Submatrix &foreign = sources.foreign;
    std::vector<unsigned> places;
    for (const auto &[rank, list] : f.communicator.exchange(std::move(lists))) {
      const double *block = sources.values[rank].data();
      for (auto entry = list.begin(); entry != list.end(); ++entry, foreign.end_row())
        for (places.push_back(*entry++); *entry != invalid; ++entry, block += size * size) {
          foreign.column.push_back(*entry);
          foreign.blocks.push_back(block);
        }
    }
    for (std::size_t i = 0; i < places.size(); ++i)
      sources.at[places[i]] = {&foreign.column[foreign.start[i]], &foreign.blocks[foreign.start[i]],
                               foreign.start[i + 1] - foreign.start[i]};
  }

  void add_own_entries(const Supernode &supernode, std::size_t height, double *panel) const {
    for (std::size_t place = supernode.first; place < supernode.first + supernode.n_own; ++place) {
      const Sources::Row &row = sources.at[place];
      double *columns = panel + position[place] * height;
      for (std::size_t k = 0; k < row.n; ++k)
        if (const std::size_t other = f.tree.place[row.columns[k]]; other >= place)
          for (std::size_t a = 0; a < size; ++a)
            for (std::size_t b = 0; b < size; ++b)
              columns[a * height + position[other] + b] =
                  f.scale[size * place + a] * f.scale[size * other + b] * row.blocks[k][a * size + b];
      for (std::size_t a = 0, i = size * place; a < size; ++a, ++i)
        columns[a * height + position[place] + a] += f.scale[i] > 0 ? square(f.scale[i]) * shift[i] : 1;
    }
  }

  /// Adds those columns of a child's update that fall on the positions from `from` to `to`, to a matrix that starts at
  /// the first.
  template <std::size_t w>
  void add_update(const Supernode &child, const double *update, std::size_t from, std::size_t to, std::size_t height,
                  double *matrix) const {
    const std::size_t n = size * child.border.size();
    std::vector<unsigned> runs(n / w);
    for (std::size_t t = 0; t < runs.size(); ++t)
      runs[t] = position[child.border[w * t / size]] + w * t % size;
    for (std::size_t j = 0; j < n; ++j) {
      const std::size_t column = runs[j / w] + j % w;
      if (column < from || column >= to)
        continue;
      const double *source = update + j * n;
      double *target = matrix + (column - from) * height;
      for (std::size_t i = j; i < j / w * w + w; ++i)
        target[column - from + i - j] += source[i];
      for (std::size_t t = j / w + 1; t < runs.size(); ++t)
        for (std::size_t a = 0; a < w; ++a)
          target[runs[t] - from + a] += source[w * t + a];
    }
  }

  template <typename Real, std::size_t w>
  bool factorise(unsigned s, Panel<Real, w> &packed) {
    const Supernode &supernode = f.tree.supernodes[s];
    const std::size_t n = size * supernode.n_own, m = size * supernode.border.size();
    for (std::size_t i = 0; i < supernode.n_own; ++i)
      position[supernode.first + i] = size * i;
    for (std::size_t i = 0; i < supernode.border.size(); ++i)
      position[supernode.border[i]] = n + size * i;
    Vector &panel = &supernode == &f.last() ? f.condensed : dense;
    panel.assign((n + m) * n, 0);
    if (&supernode != &f.last())
      add_own_entries(supernode, n + m, panel.data());
    for (const unsigned c : f.children[s])
      add_update<w>(f.tree.supernodes[c], updates[c].get(), 0, n, n + m, panel.data());
    if (&supernode == &f.last())
      return true;
    Update update(new double[m * m + 1]);
    if (!eliminate_dense(panel.data(), static_cast<int>(n), static_cast<int>(m), update.get()))
      return false;
    for (const unsigned c : f.children[s])
      add_update<w>(f.tree.supernodes[c], std::exchange(updates[c], {}).get(), n, n + m, m, update.get());
    updates[s] = std::move(update);
    packed = {panel.data(), n + m, n};
    return true;
  }

  /// Hands the updates of a stage to their parents' ranks.
  void hand_on(unsigned stage) {
    const auto for_each_column = [&](const auto &visit) {
      for (unsigned s = f.stages[stage]; s < f.stages[stage + 1]; ++s)
        if (const Supernode &own = f.tree.supernodes[s]; own.parent != invalid)
          for (std::size_t m = size * own.border.size(), j = 0, to = f.tree.supernodes[own.parent].rank;
               to != own.rank && j <= m; ++j)
            visit(own.rank, to, updates[s], m, j);
    };
    Communicator::Mail<double> mail;
    for_each_column([&](unsigned from, unsigned to, Update &update, std::size_t m, std::size_t j) {
      if (from == f.communicator.rank && j < m)
        mail[to].insert(mail[to].end(), &update[j * m + j], &update[j * m + m]);
      else if (from == f.communicator.rank)
        update.reset();
    });
    mail = f.communicator.exchange(std::move(mail));
    std::map<unsigned, std::size_t> n_read;
    for_each_column([&](unsigned from, unsigned to, Update &update, std::size_t m, std::size_t j) {
      if (to != f.communicator.rank)
        return;
      if (j == 0)
        update.reset(new double[m * m + 1]);
      if (j < m)
        std::copy_n(&mail[from][std::exchange(n_read[from], n_read[from] + m - j)], m - j, &update[j * m + j]);
    });
  }

  CholeskyFactors &f;
  const std::size_t size;
  const Vector shift;
  Sources sources;
  /// By place, its first row in the present supernode's panel, which is `dense`.
  std::vector<unsigned> position;
  Vector dense;
  /// By supernode, until its parent takes it.
  std::vector<Update> updates;
};

} // namespace

bool eliminate(CholeskyFactors &factors, const Vector &scale, const Vector &shift) {
  Elimination elimination(factors, scale, shift);
  if (factors.size == 2)
    return elimination.run(factors.panels.emplace<0>());
  return factors.precision == Cholesky::Precision::full ? elimination.run(factors.panels.emplace<1>())
                                                        : elimination.run(factors.panels.emplace<2>());
}

} // namespace fissura
