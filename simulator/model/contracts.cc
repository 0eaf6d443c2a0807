#include "simulator/model/contracts.h"

#include "base/assertions.h"

#include <fmt/format.h>

namespace fissura {
namespace {

void require(bool holds, const Parameters &block, const char *clause) {
  if (!holds)
    throw Bug(
        fmt::format("the {} plugin '{}' has a bug: {}. Please send this message and the parameter file to its authors.",
                    block.block.kind, block.text("Type"), clause));
}

bool all_below(const std::vector<unsigned> &numbers, std::size_t limit) {
  return std::all_of(numbers.begin(), numbers.end(), [&](unsigned n) { return n < limit; });
}

} // namespace

void check_contract(const Parameters &block, const CoarseMesh &mesh) {
  require(mesh.dim == 2 || mesh.dim == 3, block, "`dim` must be 2 or 3");
  require(mesh.connectivity.size() % mesh.element().n_vertices == 0, block, "`connectivity` must hold whole cells");
  require(all_below(mesh.connectivity, mesh.vertices.size()), block, "cells must name vertices that exist");
  for (const auto &region : mesh.regions)
    require(all_below(region.second, mesh.n_cells()), block, "regions must name cells that exist");
  for (const auto *groups : {&mesh.boundaries, &mesh.node_groups, &mesh.mid_node_groups})
    for (const auto &group : *groups)
      for (const std::vector<unsigned> &item : group.second)
        require(all_below(item, mesh.vertices.size()), block, "boundaries and groups must name vertices that exist");
}

void check_contract(const Parameters &block, const Crack &crack) {
  require(crack.surface != nullptr, block, "`shape` must give the crack a surface");
}

void check_contract(const Parameters &block, const std::vector<Row> &rows, std::size_t n_columns) {
  for (const Row &row : rows)
    require(row.size() == n_columns, block, "each row must have one value for each of its `columns`");
}

} // namespace fissura
