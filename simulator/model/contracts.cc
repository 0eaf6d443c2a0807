#include "simulator/model/contracts.h"

#include "base/assertions.h"

#include <fmt/format.h>

namespace fissura {
namespace {

void require(bool holds, const std::string &kind, const std::string &type, const char *clause) {
  if (!holds)
    throw Bug(
        fmt::format("the {} plugin '{}' has a bug: {}. Please send this message and the parameter file to its authors.",
                    kind, type, clause));
}

void require(bool holds, const Parameters &block, const char *clause) {
  if (!holds)
    require(false, block.block.kind, block.text("Type"), clause);
}

/// Central differences over this share of r are far closer to a gradient than the tolerance.
constexpr double difference_step = 1e-5, gradient_tolerance = 1e-5;

bool has_true_gradients(const TipFunctions &functions, const Vec &x) {
  const Front tip = Front::tip(Vec(), axis(0), axis(1));
  TipFunctions::Values after{}, before{};
  TipFunctions::Gradients given, unused;
  const int side = x[1] > 0 ? 1 : -1;
  functions.evaluate(tip.polar(x, side), after, given);
  for (unsigned d = 0; d < 2; ++d) {
    const Vec step = difference_step * x.norm() * axis(d);
    functions.evaluate(tip.polar(x + step, side), after, unused);
    functions.evaluate(tip.polar(x - step, side), before, unused);
    for (unsigned j = 0; j < functions.size; ++j)
      if (!(std::abs((after[j] - before[j]) / (2 * step[d]) - given[j][d]) <=
            gradient_tolerance * (given[j].norm() + std::abs(after[j]) / x.norm())))
        return false;
  }
  return true;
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

void check_contract(const Parameters &block, const Loading &load) {
  require(load.traction || (load.boundaries.empty() && load.cracks.empty()), block,
          "its faces and lips need a `traction`");
}

void check_contract(const Parameters &block, const SupportCondition &support) {
  require(all_below(support.components, block.scope.dim), block, "its `components` must be under the dimension");
  require(support.is_normal ? support.values.size() == 1
                            : support.values.empty() || support.values.size() == support.components.size(),
          block, "it must have one of `values` for each direction that it holds");
}

void check_contract(const Parameters &block, const std::vector<Row> &rows, std::size_t n_columns) {
  for (const Row &row : rows)
    require(row.size() == n_columns, block, "each row must have one value for each of its `columns`");
}

void check_contract(const PluginType &type, const TipFunctions *functions) {
  require(functions != nullptr && functions->size > 0 && functions->size <= TipFunctions::max_size, type.kind,
          type.type, "it must give 1 to 12 functions");
  require(functions->exponent > 0, type.kind, type.type, "its `exponent` must be positive");
  for (const Vec &x : {vec(0.3, 0.2), vec(-0.02, -0.01)})
    require(has_true_gradients(*functions, x), type.kind, type.type, "its gradients must be those of its values");
}

void check_entries(const PluginType &type, const std::vector<Entry> &of_crack) {
  for (const Entry &entry : type.entries) {
    require(!(entry.default_value + entry.absent_word).empty(), type.kind, type.type,
            "each entry must have a default or be optional");
    require(std::count_if(of_crack.begin(), of_crack.end(),
                          [&](const Entry &other) { return other.name == entry.name; }) == 1,
            type.kind, type.type, "no other entry of a Crack may have the name of one of its own");
  }
}

} // namespace fissura
