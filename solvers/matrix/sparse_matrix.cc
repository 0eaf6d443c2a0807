#include "solvers/matrix/sparse_matrix.h"

#include "base/assertions.h"
#include "base/lanes.h"
#include "base/sets.h"

#include <unordered_map>

namespace fissura {
namespace {

using Rows = std::vector<std::vector<unsigned>>;

Rows couple(std::size_t n_rows, const Cliques &cliques) {
  std::vector<std::size_t> start(n_rows + 2, 0);
  for (const unsigned member : cliques.members)
    ++start[member + 2];
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<unsigned> cliques_of(cliques.members.size());
  for (unsigned c = 0; c < cliques.size(); ++c)
    for (std::size_t m = cliques.starts[c]; m < cliques.starts[c + 1]; ++m)
      cliques_of[start[cliques.members[m] + 1]++] = c;

  Rows rows(n_rows);
  std::vector<unsigned> seen_in(n_rows, invalid), row;
  for (unsigned r = 0; r < n_rows; ++r) {
    row.assign(1, r);
    seen_in[r] = r;
    for (std::size_t k = start[r]; k < start[r + 1]; ++k)
      for (std::size_t m = cliques.starts[cliques_of[k]]; m < cliques.starts[cliques_of[k] + 1]; ++m)
        if (const unsigned col = cliques.members[m]; seen_in[col] != r) {
          seen_in[col] = r;
          row.push_back(col);
        }
    rows[r] = row;
  }
  return rows;
}

constexpr std::size_t entries_ahead = 512;

template <std::size_t size>
void multiply_row(const SparseMatrix &matrix, unsigned row, const double *x, double *y) {
  const Sparsity &sparsity = matrix.sparsity;
  std::array<double, size> sum{};
  const double *block = matrix.block(sparsity.row_start[row]);
  for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k, block += size * size) {
    __builtin_prefetch(block + entries_ahead);
    const double *source = x + size * sparsity.column[k];
#pragma GCC unroll 3
    for (std::size_t a = 0; a < size; ++a) {
      double product = block[a * size] * source[0];
#pragma GCC unroll 3
      for (std::size_t b = 1; b < size; ++b)
        product += block[a * size + b] * source[b];
      sum[a] += product;
    }
  }
  std::copy(sum.begin(), sum.end(), y);
}

/// For blocks of three. The fourth lane is idle, and reads one entry past the row and past x.
void multiply_row_in_lanes(const SparseMatrix &matrix, unsigned row, const double *x, double *y) {
  const Sparsity &sparsity = matrix.sparsity;
  std::array<Lanes, 3> sums;
  const double *block = matrix.block(sparsity.row_start[row]);
  for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k, block += 9) {
    __builtin_prefetch(block + entries_ahead);
    const Lanes source = Lanes::load(x + std::size_t{3} * sparsity.column[k]);
    for (std::size_t a = 0; a < 3; ++a)
      sums[a] += Lanes::load(block + 3 * a) * source;
  }
  for (std::size_t a = 0; a < 3; ++a)
    y[a] = sums[a][0] + sums[a][1] + sums[a][2];
}

/// All places are found first, so that the memory is on its way when it is needed.
template <std::size_t size>
void add_dense(const std::vector<unsigned> &blocks, const std::vector<unsigned> &order, const double *dense,
               SparseMatrix &matrix) {
  const std::size_t n = blocks.size(), width = n * size;
  static thread_local std::vector<double *> all_targets;
  all_targets.resize(n * n);
  double **targets = all_targets.data(), *values = matrix.values.data();
  const unsigned *columns = matrix.sparsity.column.data();
  for (std::size_t i = 0; i < n; ++i) {
    std::size_t position = matrix.sparsity.row_start[blocks[i]];
    for (const std::size_t j : order) {
      while (columns[position] != blocks[j])
        ++position;
      __builtin_prefetch(targets[i * n + j] = values + position * size * size, 1);
    }
  }
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j) {
      double *__restrict target = targets[i * n + j];
      for (std::size_t a = 0; a < size; ++a)
        for (std::size_t b = 0; b < size; ++b)
          target[a * size + b] += dense[(i * size + a) * width + j * size + b];
    }
}

auto row_kernel(unsigned size) { return size == 3 ? multiply_row<3> : size == 2 ? multiply_row<2> : multiply_row<1>; }

} // namespace

Sparsity::Sparsity(const Layout &layout, const Cliques &cliques, const std::vector<std::array<unsigned, 2>> &pairs)
    : rows(layout) {
  Rows entries = couple(layout.global.size(), cliques);
  for (const auto &[a, b] : pairs) {
    entries[a].push_back(b);
    entries[b].push_back(a);
  }
  const std::vector<int> owners = layout.owners();
  struct Coupling {
    int row, column;
  };
  Communicator::Mail<Coupling> mail;
  for (unsigned row = 0; row < entries.size(); ++row)
    if (layout.owned_index[row] == invalid) {
      sort_unique(entries[row]);
      for (const unsigned col : entries[row])
        mail[owners[row]].push_back({layout.global[row], layout.global[col]});
    }
  mail = layout.communicator.exchange(std::move(mail));

  std::vector<int> global = layout.global;
  std::unordered_map<int, unsigned> local;
  for (unsigned i = 0; !mail.empty() && i < global.size(); ++i)
    local[global[i]] = i;
  for (const auto &[rank, couplings] : mail)
    for (const Coupling &coupling : couplings) {
      const auto [col, is_new] = local.emplace(coupling.column, global.size());
      if (is_new)
        global.push_back(col->first);
      entries[local.at(coupling.row)].push_back(col->second);
    }
  std::vector<bool> is_owned(global.size(), false);
  for (const unsigned row : layout.owned)
    is_owned[row] = true;
  columns = std::make_unique<Layout>(layout.communicator, layout.block_size, global, is_owned);

  column.reserve(std::accumulate(entries.begin(), entries.end(), std::size_t{0},
                                 [](std::size_t sum, const auto &row) { return sum + row.size(); }));
  row_start.push_back(0);
  for (unsigned row = 0; row < entries.size(); ++row) {
    sort_unique(entries[row]);
    column.insert(column.end(), entries[row].begin(), entries[row].end());
    row_start.push_back(column.size());
    for (std::size_t k = row_start[row]; layout.owned_index[row] == invalid && k < column.size(); ++k)
      sent[owners[row]].push_back(k);
  }
  for (const auto &[rank, couplings] : mail)
    for (const Coupling &coupling : couplings)
      received[rank].push_back(find(local.at(coupling.row), local.at(coupling.column)));
}

SparseMatrix::SparseMatrix(const Sparsity &sparsity)
    : sparsity(sparsity), layout(sparsity.rows), block_size(layout.block_size),
      values(sparsity.column.size() * block_size * block_size, 0) {}

void SparseMatrix::add(const std::vector<unsigned> &blocks, const Vector &dense) {
  FISSURA_ASSERT(dense.size() >= blocks.size() * block_size * blocks.size() * block_size);
  static thread_local std::vector<unsigned> order;
  order.resize(blocks.size());
  std::iota(order.begin(), order.end(), 0U);
  std::sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return blocks[a] < blocks[b]; });
  (block_size == 3 ? add_dense<3> : block_size == 2 ? add_dense<2> : add_dense<1>)(blocks, order, dense.data(), *this);
}

void SparseMatrix::compress() {
  const std::size_t area = std::size_t{block_size} * block_size;
  Communicator::Mail<double> messages;
  for (const auto &[rank, positions] : sparsity.sent)
    for (const std::size_t position : positions) {
      messages[rank].insert(messages[rank].end(), block(position), block(position) + area);
      std::fill_n(block(position), area, 0.);
    }
  for (const auto &[rank, message] : layout.communicator.exchange(messages)) {
    const std::vector<std::size_t> &positions = sparsity.received.at(rank);
    for (std::size_t k = 0; k < message.size(); ++k)
      block(positions[k / area])[k % area] += message[k];
  }
}

void SparseMatrix::multiply(const double *x, double *y) const {
  sparsity.columns->spread(x, spread_x);
  std::size_t i = 0;
  if (block_size == 3 && has_wide_registers()) {
    spread_x.push_back(0);
    vectorised([&] {
      for (; i + 1 < layout.owned.size(); ++i)
        multiply_row_in_lanes(*this, layout.owned[i], spread_x.data(), y + i * block_size);
    });
  }
  const auto kernel = row_kernel(block_size);
  for (; i < layout.owned.size(); ++i)
    kernel(*this, layout.owned[i], spread_x.data(), y + i * block_size);
}

Vector SparseMatrix::operator*(const Vector &x) const {
  FISSURA_ASSERT(x.size() >= layout.owned_size());
  Vector y(x.size());
  multiply(x.data(), y.data());
  return y;
}

Vector SparseMatrix::diagonal() const {
  Vector entries;
  entries.reserve(layout.owned_size());
  std::vector<const double *> blocks; // found first, so that the processor can fetch many at once
  blocks.reserve(layout.owned.size());
  for (const unsigned row : layout.owned)
    blocks.push_back(block(sparsity.find(row, row)));
  for (const double *own : blocks) {
    for (std::size_t a = 0; a < block_size; ++a)
      entries.push_back(own[a * block_size + a]);
  }
  return entries;
}

} // namespace fissura
