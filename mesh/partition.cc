#include "mesh/partition.h"

#include <zoltan_cpp.h>

namespace fissura {

std::vector<unsigned> partition(const std::vector<WeightedCell> &cells, const Communicator &communicator) {
  struct Own {
    const std::vector<WeightedCell> &cells;
    std::size_t first;
    double mean_cost;
  } own{cells, communicator.offset(cells.size()), 0};
  for (const WeightedCell &cell : cells)
    own.mean_cost += cell.cost;
  own.mean_cost = communicator.sum(own.mean_cost) / communicator.sum(static_cast<double>(cells.size()));
  Zoltan zoltan(communicator.handle);
  for (const auto &[name, value] : {std::pair("DEBUG_LEVEL", "0"),
                                    {"LB_METHOD", "RCB"},
                                    {"OBJ_WEIGHT_DIM", "1"},
                                    {"RETURN_LISTS", "EXPORT"}, // PARTS may fail on a rank with no cells
                                    {"REMAP", "0"},
                                    {"IMBALANCE_TOL", "1e9"}})
    zoltan.Set_Param(name, value);
  const auto count = [](void *data, int *status) {
    *status = ZOLTAN_OK;
    return static_cast<int>(static_cast<Own *>(data)->cells.size());
  };
  const auto dimension = [](void *, int *status) {
    *status = ZOLTAN_OK;
    return 3;
  };
  const auto list = [](void *data, int, int, ZOLTAN_ID_PTR global, ZOLTAN_ID_PTR local, int, float *weights,
                       int *status) {
    *status = ZOLTAN_OK;
    const Own &all = *static_cast<Own *>(data);
    for (std::size_t c = 0; c < all.cells.size(); ++c)
      std::tie(global[c], local[c], weights[c]) = std::tuple(all.first + c, c, 1 + all.cells[c].cost / all.mean_cost);
  };
  const auto place = [](void *data, int, int, ZOLTAN_ID_PTR, ZOLTAN_ID_PTR local, double *x, int *status) {
    *status = ZOLTAN_OK;
    std::copy_n(&static_cast<Own *>(data)->cells[*local].centre[0], 3, x);
  };
  zoltan.Set_Num_Obj_Fn(count, &own);
  zoltan.Set_Num_Geom_Fn(dimension);
  zoltan.Set_Obj_List_Fn(list, &own);
  zoltan.Set_Geom_Fn(place, &own);

  int changes = 0, n_global = 0, n_local = 0, n_in = 0, n_out = 0, *in_ranks = nullptr, *in_parts = nullptr,
      *out_ranks = nullptr, *out_parts = nullptr;
  ZOLTAN_ID_PTR in_global = nullptr, in_local = nullptr, out_global = nullptr, out_local = nullptr;
  if (zoltan.LB_Partition(changes, n_global, n_local, n_in, in_global, in_local, in_ranks, in_parts, n_out, out_global,
                          out_local, out_ranks, out_parts) < ZOLTAN_OK)
    throw ComputationError("the cells could not be shared among the ranks. Try another number of them.");
  std::vector<unsigned> ranks(cells.size(), communicator.rank);
  for (int k = 0; k < n_out; ++k)
    ranks[out_local[k]] = out_ranks[k];
  Zoltan::LB_Free_Part(&out_global, &out_local, &out_ranks, &out_parts);
  return ranks;
}

std::vector<unsigned> partition_body(const Body &body, const Refinement &refinement, const Communicator &communicator) {
  if (communicator.size == 1)
    return std::vector(body.n_cells(), 0U);
  const auto start = [&](std::size_t rank) { return rank * body.n_cells() / communicator.size; };
  std::vector<WeightedCell> cells;
  for (std::size_t c = start(communicator.rank); c < start(communicator.rank + 1); ++c)
    cells.push_back({body.mean_of_vertices(c), refinement.cost ? refinement.cost(body.map(c)) : 1.});
  return communicator.gather(partition(cells, communicator));
}

} // namespace fissura
