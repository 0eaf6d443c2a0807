#include "solvers/matrix/sparse_matrix.h"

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

template <std::size_t size>
void multiply_row(const SparseMatrix &matrix, unsigned row, const double *x, double *y) {
  const Sparsity &sparsity = matrix.sparsity;
  std::array<double, size> sum{};
  const double *block = matrix.block(sparsity.row_start[row]);
  for (std::size_t k = sparsity.row_start[row]; k < sparsity.row_start[row + 1]; ++k, block += size * size) {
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
  const std::size_t size = block_size, width = blocks.size() * size;
  static thread_local std::vector<unsigned> order;
  order.resize(blocks.size());
  std::iota(order.begin(), order.end(), 0U);
  std::sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return blocks[a] < blocks[b]; });
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    std::size_t position = sparsity.row_start[blocks[i]];
    for (const std::size_t j : order) {
      while (sparsity.column[position] != blocks[j])
        ++position;
      double *target = block(position);
      for (std::size_t a = 0; a < size; ++a)
        for (std::size_t b = 0; b < size; ++b)
          target[a * size + b] += dense[(i * size + a) * width + j * size + b];
    }
  }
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
  const auto kernel = row_kernel(block_size);
  for (std::size_t i = 0; i < layout.owned.size(); ++i)
    kernel(*this, layout.owned[i], spread_x.data(), y + i * block_size);
}

void SparseMatrix::multiply_rows(const std::vector<unsigned> &owned_rows, const double *x, double *y) const {
  sparsity.columns->spread(x, spread_x);
  const auto kernel = row_kernel(block_size);
  for (const std::size_t i : owned_rows)
    kernel(*this, layout.owned[i], spread_x.data(), y + i * block_size);
}

Vector SparseMatrix::operator*(const Vector &x) const {
  Vector y(x.size());
  multiply(x.data(), y.data());
  return y;
}

Vector SparseMatrix::diagonal() const {
  Vector entries;
  entries.reserve(layout.owned_size());
  for (const unsigned row : layout.owned) {
    const double *own = block(sparsity.find(row, row));
    for (std::size_t a = 0; a < block_size; ++a)
      entries.push_back(own[a * block_size + a]);
  }
  return entries;
}

} // namespace fissura
