#include "solvers/matrix/graph.h"

#include <fmt/format.h>
#include <metis.h>

#include <numeric>

namespace fissura {

Pattern rows_on_root(const Communicator &communicator, const Pattern &rows) {
  std::vector<unsigned> own;
  own.reserve(rows.size() + rows.column.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    own.push_back(rows.start[i + 1] - rows.start[i]);
    own.insert(own.end(), rows.column.data() + rows.start[i], rows.column.data() + rows.start[i + 1]);
  }
  Pattern all;
  for (const auto &[rank, stream] : communicator.exchange<unsigned>({{0, std::move(own)}}))
    for (const unsigned *count = stream.data(); count != stream.data() + stream.size(); count += *count + 1) {
      all.column.insert(all.column.end(), count + 1, count + 1 + *count);
      all.end_row();
    }
  return all;
}

std::vector<unsigned> dissection_places(const Pattern &graph, const std::vector<unsigned> &weights,
                                        Separators separators) {
  auto n = static_cast<idx_t>(graph.size());
  std::vector<idx_t> starts(graph.start.begin(), graph.start.end()),
      neighbours(graph.column.begin(), graph.column.end()), sizes(weights.begin(), weights.end()), order(n), places(n);
  std::iota(places.begin(), places.end(), 0);
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  if (separators == Separators::best_of_three) {
    options[METIS_OPTION_NSEPS] = 3;
    options[METIS_OPTION_UFACTOR] = 400; // they may part 7 to 3
  }
  if (!neighbours.empty() && METIS_NodeND(&n, starts.data(), neighbours.data(), sizes.data(), options.data(),
                                          order.data(), places.data()) != METIS_OK)
    throw OutOfMemory(fmt::format("while {} blocks of unknowns were ordered", n));
  return {places.begin(), places.end()};
}

} // namespace fissura
