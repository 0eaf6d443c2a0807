#include "simulator/mechanics/linear_system.h"

namespace fissura {
namespace {

std::unique_ptr<Lips> make_lips(const Model &model, const Space &space) {
  if (!model.has_interfaces() || space.cracks.cracks.empty())
    return nullptr;
  std::vector<const LipLaw *> laws;
  for (const auto &law : model.interfaces)
    laws.push_back(law.get());
  return std::make_unique<Lips>(space, laws,
                                [&](unsigned cell) { return model.material(space.mesh.cells[cell]).constants.young; });
}

std::vector<unsigned> local_multipliers(const Lips *lips) {
  std::vector<unsigned> numbers;
  if (lips != nullptr)
    for (const auto &entry : lips->space.coupling)
      numbers.push_back(entry.first);
  return numbers;
}

Layout make_layout(const Space &space, const Lips *lips, const std::vector<unsigned> &multipliers) {
  std::vector<int> global = space.global_function;
  std::vector<bool> is_owned(global.size(), false);
  std::fill_n(is_owned.begin(), space.n_owned_functions(), true);
  for (const unsigned m : multipliers) {
    global.push_back(static_cast<int>(space.n_global_functions + m));
    is_owned.push_back(lips->space.multipliers[m].owner == space.mesh.communicator.rank);
  }
  return {space.mesh.communicator, space.mesh.dim, global, is_owned};
}

std::vector<Multigrid::EdgeEnds> find_edge_ends(const Space &space, std::size_t n_blocks) {
  std::vector<Multigrid::EdgeEnds> ends(n_blocks, {-1, -1});
  const Lagrange &element = space.mesh.element;
  for_each_piece(space, [&](const Basis &basis, const Piece &) {
    std::array<int, Lagrange::max_nodes> at_node{};
    at_node.fill(-1);
    for (unsigned k = 0; k < basis.n_polynomial; ++k)
      at_node[basis.node_of[k]] = space.global_function[basis.functions[k]];
    for (unsigned k = 0; k < basis.n_polynomial; ++k)
      if (const auto &parents = element.parents[basis.node_of[k]]; basis.functions[k] < space.n_owned_functions())
        ends[basis.functions[k]] = {at_node[parents.front()], at_node[parents.back()]};
  });
  return ends;
}

} // namespace

LinearSystem::LinearSystem(const Model &model, const Space &space, const Loads &loads,
                           std::optional<unsigned> sub_grid_levels, Journal &journal, Matrix wanted)
    : model(model), space(space), lips(make_lips(model, space)),
      plasticity(sub_grid_levels && model.has_plasticity()
                     ? std::make_unique<Plasticity>(model, space, *sub_grid_levels)
                     : nullptr),
      multipliers(local_multipliers(lips.get())), layout(make_layout(space, lips.get(), multipliers)),
      supports(model, space, layout), sliding(model, space, layout, supports.fixed),
      rule([this](const Basis &basis, const Piece &piece) {
        return plasticity ? plasticity->rule(basis, piece) : Integration(basis).volume(piece);
      }),
      journal(journal) {
  couple_blocks();
  const Moments moments =
      wanted == Matrix::assembled ? assemble(loads) : Moments(std::size_t{4} * space.n_functions(), 1);
  rigid_motions = std::make_unique<RigidMotions>(space, *sparsity, roles, supports, moments, &sliding);
}

void LinearSystem::couple_blocks() {
  const std::size_t dim = space.mesh.dim;
  Cliques cliques;
  Vector delicate(layout.local_size(), 0);
  for_each_piece(space, [&](const Basis &basis, const Piece &) {
    cliques.add(basis.functions);
    if (!basis.fronts.empty() && space.mesh.element.degree == 2)
      for (const unsigned f : basis.functions)
        delicate[dim * f] = 1;
  });
  for (const Supports::Spring &spring : supports.springs)
    for (const unsigned f : spring.functions)
      delicate[dim * f] = 1;
  std::vector<std::array<unsigned, 2>> pairs;
  for (unsigned k = 0; k < multipliers.size(); ++k)
    for (const auto &entry : lips->space.coupling.at(multipliers[k]))
      pairs.push_back({space.n_functions() + k, entry.first});
  sparsity = std::make_unique<Sparsity>(layout, cliques, pairs);

  delicate = layout.sum_to_owners(delicate);
  for (unsigned node = 0; node < space.mesh.n_owned_nodes; ++node) {
    const EnrichedNode *enriched = space.enrichment(node);
    for (unsigned f = space.first_function(node); f < space.first_function(node + 1); ++f) {
      const bool is_tip = enriched != nullptr && f >= space.first_function(node) + enriched->n_parts;
      roles.role.push_back(is_tip                                         ? BlockRoles::tip
                           : enriched != nullptr || delicate[dim * f] > 0 ? BlockRoles::delicate
                                                                          : BlockRoles::plain);
      roles.position.push_back(space.mesh.nodes[node]);
    }
  }
  roles.role.resize(layout.owned.size(), BlockRoles::multiplier);
  roles.position.resize(layout.owned.size());
  if (space.mesh.element.simplex && space.mesh.element.degree == 2)
    roles.edge_ends = find_edge_ends(space, layout.owned.size());
}

Moments LinearSystem::assemble(const Loads &loads) {
  const Journal::Phase phase(journal, "assembly");
  matrix.reset();
  matrix = std::make_unique<SparseMatrix>(*sparsity);
  Moments moments;
  layout.communicator.together([&] { moments = assemble_stiffness(model, space, rule, loads, *matrix); });
  if (plasticity)
    plasticity->relax_volume_change(*matrix);
  supports.add_springs(*matrix);
  for (unsigned k = 0; k < multipliers.size(); ++k) {
    const MultiplierSpace &lip_space = lips->space;
    const auto add_block = [&](unsigned function, const Mat &integral) {
      const std::size_t dim = layout.block_size;
      double *row = matrix->block(space.n_functions() + k, function);
      double *column = matrix->block(function, space.n_functions() + k);
      for (std::size_t i = 0; i < dim * dim; ++i) {
        row[i] += lip_space.multipliers[multipliers[k]].stiffness * integral[i / dim][i % dim];
        column[i] += lip_space.multipliers[multipliers[k]].stiffness * integral[i % dim][i / dim];
      }
    };
    for (const auto &[function, integral] : lip_space.coupling.at(multipliers[k]))
      add_block(function, integral * identity());
    if (const auto turned = lip_space.turning.find(multipliers[k]); turned != lip_space.turning.end())
      for (const auto &[function, integral] : turned->second)
        add_block(function, integral);
  }
  matrix->compress();
  return moments;
}

void LinearSystem::require_supports() const {
  if (!rigid_motions->empty() &&
      std::none_of(model.supports.begin(), model.supports.end(), [](const auto &s) { return s.rigid_modes; }))
    throw model.top_level().error(rigid_motions->describe_first() +
                                  ". Add supports there or, if the loads balance, a Support of 'Type = rigid modes'.");
}

bool LinearSystem::is_symmetric() const {
  return !lips && std::all_of(model.materials.begin(), model.materials.end(),
                              [](const auto &m) { return m.law->has_symmetric_tangent(); });
}

Vector LinearSystem::forces(const Loads &loads) const {
  const Journal::Phase phase(journal, "assembly");
  Vector local(layout.local_size(), 0);
  layout.communicator.together([&] { assemble_loads(model, space, rule, loads, local); });
  supports.add_spring_forces(loads.factors, local);
  return layout.sum_to_owners(local);
}

} // namespace fissura
