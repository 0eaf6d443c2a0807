#include "simulator/model/contracts.h"

#include "base/assertions.h"
#include "base/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

void require(bool holds, const std::string &kind, const std::string &type, const std::string &clause) {
  if (!holds)
    throw Bug(
        fmt::format("the {} plugin '{}' has a bug: {}. Please send this message and the parameter file to its authors.",
                    kind, type, clause));
}

/// Central differences over this share of r are far closer to a gradient than the tolerance.
constexpr double difference_step = 1e-5, gradient_tolerance = 1e-5;

bool has_true_gradients(const TipFunctions &functions, const Vec &x) {
  const Front tip = Front::tip(Vec(), vec(0.6, 0.8), vec(-0.8, 0.6));
  TipFunctions::Values after{}, before{};
  TipFunctions::Gradients given, unused;
  functions.evaluate(tip.polar(x, 1), after, given);
  const Vec largest =
      *std::max_element(given.begin(), given.end(), [](auto &a, auto &b) { return a.norm() < b.norm(); });
  for (unsigned d = 0; d < 2; ++d) {
    const Vec step = difference_step * x.norm() * axis(d);
    functions.evaluate(tip.polar(x + step, 1), after, unused);
    functions.evaluate(tip.polar(x - step, 1), before, unused);
    for (unsigned j = 0; j < functions.size; ++j)
      if (!(std::abs((after[j] - before[j]) / (2 * step[d]) - given[j][d]) <= gradient_tolerance * largest.norm()))
        return false;
  }
  return true;
}

bool all_below(const std::vector<unsigned> &numbers, std::size_t limit) {
  return std::all_of(numbers.begin(), numbers.end(), [&](unsigned n) { return n < limit; });
}

} // namespace

void require_of_plugin(bool holds, const Parameters &block, const std::string &clause) {
  if (!holds)
    require(false, block.block.kind, block.text("Type"), clause);
}

void check_contract(const Parameters &block, const CoarseMesh &mesh) {
  require_of_plugin(mesh.dim == 2 || mesh.dim == 3, block, "`dim` must be 2 or 3");
  require_of_plugin(mesh.connectivity.size() % mesh.element().n_vertices == 0, block,
                    "`connectivity` must hold whole cells");
  bool are_known = all_below(mesh.connectivity, mesh.vertices.size());
  for (const auto &region : mesh.regions)
    are_known = are_known && all_below(region.second, mesh.n_cells());
  for (const auto *groups : {&mesh.boundaries, &mesh.node_groups, &mesh.mid_node_groups})
    for (const auto &group : *groups)
      for (const std::vector<unsigned> &item : group.second)
        are_known = are_known && all_below(item, mesh.vertices.size());
  require_of_plugin(are_known, block, "cells and groups must name vertices and cells that exist");
}

void check_contract(const Parameters &block, const Loading &load) {
  for (const std::string &name : load.cracks)
    require_of_plugin(contains(block.scope.cracks, name), block, "there is no crack '" + name + "'");
  require_of_plugin(load.traction || (load.boundaries.empty() && load.cracks.empty()), block,
                    "its faces and lips need a `traction`");
}

void check_contract(const Parameters &block, const SupportCondition &support) {
  for (const std::string &name : support.boundaries)
    require_of_plugin(support.everywhere || block.scope.body == nullptr || block.scope.body->has_group(name), block,
                      "there is no boundary '" + name + "'");
  require_of_plugin(all_below(support.components, block.scope.dim), block,
                    "its `components` must be under the dimension");
  require_of_plugin(support.is_normal ? support.values.size() == 1
                                      : support.values.empty() || support.values.size() == support.components.size(),
                    block, "it must have one of `values` for each direction that it holds");
}

void check_contract(const Parameters &block, const std::vector<Row> &rows, std::size_t n_columns) {
  for (const Row &row : rows)
    require_of_plugin(row.size() == n_columns, block, "each row must have one value for each of its `columns`");
}

void check_contract(const PluginType &type, const TipFunctions *functions) {
  require(functions != nullptr && functions->size > 0 && functions->size <= TipFunctions::max_size, type.kind,
          type.type, "it must give 1 to 12 functions");
  require(functions->exponent > 0, type.kind, type.type, "its `exponent` must be positive");
  for (const Vec &x : {vec(0.2, 0.3), vec(-0.03, -0.04)}) // the second lies on the crack
    require(has_true_gradients(*functions, x), type.kind, type.type,
            "its gradients must be those of its values, in the global axes, also at θ = π");
}

void check_entries(const PluginType &type, const std::vector<Entry> &of_crack) {
  for (const Entry &entry : type.entries) {
    const auto is_namesake = [&](const Entry &other) { return other.name == entry.name; };
    require(!(entry.default_value + entry.absent_word).empty() &&
                std::count_if(of_crack.begin(), of_crack.end(), is_namesake) == 1,
            type.kind, type.type,
            "its entry '" + entry.name + "' needs a default, and a name that no other entry of a Crack has");
  }
}

} // namespace fissura
