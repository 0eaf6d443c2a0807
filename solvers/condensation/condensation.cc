#include "solvers/condensation/condensation.h"

#include <deal.II/lac/lapack_templates.h>

namespace fissura {
namespace {

/// Numbers the blocks rank by rank. The neighbours of each are in the order of its row.
Graph whole_graph(const Sparsity &sparsity) {
  const Layout &layout = sparsity.rows;
  const std::size_t size = layout.block_size, first = layout.communicator.offset(layout.owned.size());
  Vector numbers;
  for (std::size_t i = 0; i < layout.owned.size(); ++i)
    numbers.resize(numbers.size() + size, static_cast<double>(first + i));
  numbers = sparsity.columns->spread(numbers);
  Graph own;
  for (const unsigned row : layout.owned) {
    std::vector<unsigned> &neighbours = own.emplace_back();
    for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k)
      neighbours.push_back(static_cast<unsigned>(numbers[sparsity.column[k] * size]));
  }
  return layout.communicator.gather(std::move(own));
}

/// y -= factor x.
void subtract(std::size_t n, double factor, const double *x, double *y) {
  for (std::size_t i = 0; i < n; ++i)
    y[i] -= factor * x[i];
}

/// y -= A x, for a matrix whose columns are `stride` apart.
void subtract_product(std::size_t n_rows, std::size_t n_columns, const double *a, std::size_t stride, const double *x,
                      double *y) {
  const int rows = static_cast<int>(n_rows), columns = static_cast<int>(n_columns), apart = static_cast<int>(stride),
            next = 1;
  const double one = 1, minus_one = -1;
  if (rows > 0 && columns > 0)
    dealii::gemv("N", &rows, &columns, &minus_one, a, &apart, x, &next, &one, y, &next);
}

} // namespace

Condensation::Condensation(const Sparsity &sparsity, const Vector &own_scale, const std::vector<bool> &is_multiplier)
    : communicator(sparsity.rows.communicator), size(sparsity.rows.block_size),
      first_owned(communicator.offset(own_scale.size())), n_owned(own_scale.size()),
      scale(communicator.gather(own_scale)) {
  const Graph graph = whole_graph(sparsity);
  const std::vector<char> is_late = communicator.gather(std::vector<char>(is_multiplier.begin(), is_multiplier.end()));
  std::vector<unsigned> row_start{0}, place(graph.size(), invalid);
  for (const std::vector<unsigned> &neighbours : graph)
    row_start.push_back(row_start.back() + neighbours.size());
  for (const Substructure &part : dissect(graph, {is_late.begin(), is_late.end()}))
    add_part(part, graph, row_start, place);
}

void Condensation::add_part(const Substructure &given, const Graph &graph, const std::vector<unsigned> &row_start,
                            std::vector<unsigned> &place) {
  Part &part = parts.emplace_back(Part{{}, given.children, static_cast<unsigned>(size * given.own.size())});
  for (const std::vector<unsigned> *blocks : {&given.own, &given.border})
    for (const unsigned block : *blocks) {
      place[block] = part.unknowns.size();
      for (unsigned d = 0; d < size; ++d)
        part.unknowns.push_back(size * block + d);
    }
  for (const std::vector<unsigned> *blocks : {&given.own, &given.border})
    for (const unsigned row : *blocks)
      for (unsigned k = 0; k < graph[row].size(); ++k)
        if (const unsigned column = place[graph[row][k]];
            column != invalid && std::min(place[row], column) < part.n_own)
          part.blocks.push_back({row_start[row] + k, place[row], column});
  for (const unsigned c : part.children)
    for (std::size_t i = parts[c].n_own; i < parts[c].unknowns.size(); ++i)
      parts[c].in_parent.push_back(place[parts[c].unknowns[i] / size] + parts[c].unknowns[i] % size);
  for (const unsigned unknown : part.unknowns)
    place[unknown / size] = invalid;
}

bool Condensation::factorise(const SparseMatrix &matrix, const Vector &shift) {
  const Sparsity &sparsity = matrix.sparsity;
  const std::size_t area = size * size;
  Vector before;
  before.reserve(matrix.values.size());
  before.swap(values);
  for (std::size_t i = 0; i < matrix.layout.owned.size(); ++i) {
    const unsigned row = matrix.layout.owned[i];
    const double *first = matrix.values.data() + area * sparsity.row_start[row];
    const std::size_t start = values.size();
    values.insert(values.end(), first, matrix.values.data() + area * sparsity.row_start[row + 1]);
    for (std::size_t d = 0; d < size; ++d)
      if (shift[size * i + d] != 0)
        values[start + area * (sparsity.find(row, row) - sparsity.row_start[row]) + d * (size + 1)] +=
            shift[size * i + d];
  }
  values = communicator.gather(std::move(values));

  const auto has_changed = [&](const std::array<unsigned, 3> &block) {
    const double *now = &values[area * block[0]];
    return !std::equal(now, now + area, &before[area * block[0]]);
  };
  std::vector<bool> is_new;
  for (Part &part : parts) {
    is_new.push_back(before.empty() ||
                     std::any_of(part.children.begin(), part.children.end(), [&](unsigned c) { return is_new[c]; }) ||
                     std::any_of(part.blocks.begin(), part.blocks.end(), has_changed));
    if (is_new.back() && !condense(part)) {
      values.clear();
      return false;
    }
  }
  return true;
}

bool Condensation::condense(Part &part) {
  const std::size_t n = part.unknowns.size();
  Vector &dense = part.dense;
  dense.assign(n * n, 0);
  for (const auto &[block, row, column] : part.blocks)
    for (std::size_t a = 0; a < size; ++a)
      for (std::size_t b = 0; b < size; ++b)
        dense[(column + b) * n + row + a] =
            scale[part.unknowns[row + a]] * scale[part.unknowns[column + b]] * values[(block * size + a) * size + b];
  for (std::size_t i = 0; i < part.n_own; ++i)
    dense[i * (n + 1)] += scale[part.unknowns[i]] == 0 ? 1 : 0;
  for (const unsigned c : part.children) {
    const Part &child = parts[c];
    for (std::size_t j = 0; j < child.in_parent.size(); ++j) {
      const double *source = &child.dense[(child.n_own + j) * child.unknowns.size() + child.n_own];
      double *target = &dense[child.in_parent[j] * n];
      for (std::size_t i = 0; i < child.in_parent.size(); ++i)
        target[child.in_parent[i]] += source[i];
    }
  }
  if (part.n_own == 0)
    return true;
  const int n_all = static_cast<int>(n), n_own = static_cast<int>(part.n_own), n_border = n_all - n_own;
  int status = 0;
  part.pivots.resize(n_own);
  dealii::getrf(&n_own, &n_own, dense.data(), &n_all, part.pivots.data(), &status);
  if (status != 0 || n_border == 0)
    return status == 0;
  double *right = &dense[n * n_own];
  const double one = 1, minus_one = -1;
  dealii::getrs("N", &n_own, &n_border, dense.data(), &n_all, part.pivots.data(), right, &n_all, &status);
  dealii::gemm("N", "N", &n_border, &n_border, &n_own, &minus_one, &dense[n_own], &n_all, right, &n_all, &one,
               right + n_own, &n_all);
  return true;
}

void Condensation::add_solution(const double *b, double *x) const {
  Vector all = communicator.gather(Vector(b, b + n_owned)), local;
  for (std::size_t i = 0; i < all.size(); ++i)
    all[i] = scale[i] == 0 ? 0 : scale[i] * all[i];
  const auto visit = [&](const Part &part, const auto &work) {
    const std::size_t n = part.unknowns.size();
    local.resize(n);
    for (std::size_t i = 0; i < n; ++i)
      local[i] = all[part.unknowns[i]];
    work(n, std::size_t{part.n_own}, part.dense.data(), local.data());
    for (std::size_t i = 0; i < n; ++i)
      all[part.unknowns[i]] = local[i];
  };
  for (const Part &part : parts)
    visit(part, [&](std::size_t n, std::size_t n_own, const double *dense, double *v) {
      for (std::size_t j = 0; j < n_own; ++j)
        std::swap(v[j], v[part.pivots[j] - 1]);
      for (std::size_t j = 0; j < n_own; ++j)
        subtract(n_own - j - 1, v[j], dense + j * n + j + 1, v + j + 1);
      for (std::size_t j = n_own; j-- > 0;) {
        v[j] /= dense[j * n + j];
        subtract(j, v[j], dense + j * n, v);
      }
      subtract_product(n - n_own, n_own, dense + n_own, n, v, v + n_own);
    });
  for (auto part = parts.rbegin(); part != parts.rend(); ++part)
    visit(*part, [](std::size_t n, std::size_t n_own, const double *dense, double *v) {
      subtract_product(n_own, n - n_own, dense + n * n_own, n, v + n_own, v);
    });
  for (std::size_t i = 0; i < n_owned; ++i)
    x[i] += scale[first_owned + i] * all[first_owned + i];
}

} // namespace fissura
