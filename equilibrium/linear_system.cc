#include "equilibrium/linear_system.h"
#include "base/assertions.h"
#include "base/sets.h"

namespace fissura {
namespace {

std::unique_ptr<Lips> make_lips(const Problem &problem, const Space &space) {
  if (!has_lip_laws(space.cracks.cracks))
    return nullptr;
  std::vector<const LipLaw *> laws;
  for (unsigned c = 0; c < problem.interfaces.size(); ++c)
    if (const Crack &crack = space.cracks.cracks[c]; !crack.has_interface)
      laws.push_back(nullptr);
    else if (const LipLaw *law = problem.interfaces[c].get();
             law != nullptr && !(crack.half_model() && law->action() == LipLaw::Action::friction))
      laws.push_back(law);
    else // symmetric lips do not slide; and free ones are here only to be tied
      laws.push_back(problem.default_contact.get());
  return std::make_unique<Lips>(
      space, laws, [&](unsigned cell) { return problem.material(space.mesh.cells[cell]).constants.young; });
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

/// At degree 2, the shape functions come near a tip function: those that lie within the support of its hat.
bool resembles_tip_function(const Basis &basis, unsigned k) {
  const Mesh &mesh = basis.space.mesh;
  if (basis.fronts.empty() || mesh.element.degree == 1)
    return false;
  if (mesh.cells[basis.cell].hangs())
    return true;
  const std::vector<unsigned> &parents = mesh.element.parents[basis.node_of[k]];
  return std::find_first_of(basis.node_of.begin() + basis.n_polynomial, basis.node_of.end(), parents.begin(),
                            parents.end()) != basis.node_of.end();
}

/// A tetrahedron with under this share of the volume of the regular one on its longest edge ties its nodes together too
/// tightly for a smoother: a few of them have tripled the iterations. At most the second share of the cells count so.
constexpr double least_fullness = 0.06, most_slivers = 0.02;

double fullness(const CellMap &map) {
  double least = infinity;
  for (unsigned v = 0; v < (map.affine ? 1 : 4); ++v) {
    Mat jacobian;
    map(map.element->nodes[v], jacobian);
    least = std::min(least, std::abs(determinant(jacobian)));
  }
  return std::sqrt(2.) * least / std::pow(map.size(), 3);
}

std::vector<bool> find_slivers(const Mesh &mesh) {
  std::vector<double> values(mesh.cells.size(), 1);
  for (unsigned cell = 0; mesh.dim == 3 && mesh.element.simplex && cell < values.size(); ++cell)
    values[cell] = fullness(mesh.map(cell));
  std::vector<bool> is_sliver(values.size());
  for (double least = least_fullness;; least /= 2) {
    std::transform(values.begin(), values.end(), is_sliver.begin(), [&](double value) { return value < least; });
    if (mesh.communicator.sum(static_cast<double>(std::count(is_sliver.begin(), is_sliver.end(), true))) <=
        most_slivers * static_cast<double>(mesh.n_global_cells))
      return is_sliver;
  }
}

// A node's owner may have no cell on one of its parts, as where the ranks meet along a crack. It then hears from
// another.
std::vector<Multigrid::EdgeEnds> find_edge_ends(const Space &space, std::size_t n_blocks) {
  std::vector<Multigrid::EdgeEnds> ends(n_blocks, {-1, -1});
  const Mesh &mesh = space.mesh;
  struct Part {
    unsigned number;
    Multigrid::EdgeEnds ends;
  };
  Mesh::ByNode<Part> of_ghosts;
  for_each_piece(space, [&](const Basis &basis, const Piece &) {
    std::array<int, Lagrange::max_nodes> at_node{};
    at_node.fill(-1);
    for (unsigned k = 0; k < basis.n_polynomial; ++k)
      at_node[basis.node_of[k]] = space.global_function[basis.functions[k]];
    for (unsigned k = 0; k < basis.n_polynomial; ++k) {
      const std::vector<unsigned> &parents = mesh.element.parents[basis.node_of[k]];
      const Multigrid::EdgeEnds own{at_node[parents.front()], at_node[parents.back()]};
      if (const unsigned node = mesh.cells[basis.cell].nodes[basis.node_of[k]]; node < mesh.n_owned_nodes)
        ends[basis.functions[k]] = own;
      else if (space.enrichment(node) != nullptr)
        of_ghosts[node].push_back({basis.functions[k] - space.first_function(node), own});
    }
  });
  for (const auto &[node, parts] : mesh.share(std::move(of_ghosts)))
    for (const Part &part : parts)
      if (const unsigned f = space.first_function(node) + part.number; node < mesh.n_owned_nodes && ends[f][0] < 0)
        ends[f] = part.ends;
  return ends;
}

} // namespace

LinearSystem::LinearSystem(const Problem &problem, const Space &space, const Loads &loads,
                           std::optional<unsigned> sub_grid_levels, Journal &journal, Matrix wanted)
    : problem(problem), space(space), lips(make_lips(problem, space)),
      plasticity(
          sub_grid_levels && problem.has_plasticity()
              ? std::make_unique<Plasticity>(space, problem.materials, problem.material_of_label, *sub_grid_levels)
              : nullptr),
      wet_lips(problem, space), multipliers(local_multipliers(lips.get())),
      layout(make_layout(space, lips.get(), multipliers)), supports(problem, space, layout),
      sliding(problem, space, layout, supports.fixed), rule([this](const Basis &basis, const Piece &piece) {
        return plasticity ? plasticity->rule(basis, piece) : Integration(basis).volume(piece);
      }),
      journal(journal) {
  for (unsigned c = 0; c < space.cracks.cracks.size(); ++c)
    for (const int side : {1, -1}) {
      const Crack &crack = space.cracks.cracks[c];
      const std::vector<bool> labels = problem.body->labels_of(side > 0 ? crack.upper_lip : crack.lower_lip);
      for (unsigned label = 0; label < labels.size(); ++label)
        if (labels[label])
          meshed_lips[label] = {c, side};
    }
  if (const std::string fluids = wet_lips.describe(); !fluids.empty() && fluids != journal.notes["pressure"])
    journal.say(journal.notes["pressure"] = fluids);
  couple_blocks();
  const Moments moments =
      wanted == Matrix::assembled ? assemble(loads) : Moments(std::size_t{4} * space.n_functions(), 1);
  rigid_motions = std::make_unique<RigidMotions>(space, *sparsity, roles, supports, moments, &sliding);
}

void LinearSystem::couple_blocks() {
  const std::size_t dim = space.mesh.dim;
  const std::vector<bool> is_sliver = find_slivers(space.mesh);
  Cliques cliques;
  Vector delicate(layout.local_size(), 0);
  for_each_piece(space, [&](const Basis &basis, const Piece &) {
    cliques.add(basis.functions);
    for (unsigned k = 0; k < basis.n_polynomial; ++k)
      if (is_sliver[basis.cell] || resembles_tip_function(basis, k))
        delicate[dim * basis.functions[k]] = 1;
  });
  for (const Supports::Spring &spring : supports.springs)
    for (const unsigned f : spring.functions)
      delicate[dim * f] = 1;
  std::vector<std::array<unsigned, 2>> pairs;
  for (unsigned k = 0; k < multipliers.size(); ++k)
    for (const auto &entry : lips->space.coupling.at(multipliers[k])) {
      pairs.push_back({space.n_functions() + k, entry.first});
      delicate[dim * entry.first] = 1; // or the multipliers would be factorised without what they constrain
    }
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
  layout.communicator.together([&] { moments = assemble_stiffness(problem, space, rule, loads, *matrix); });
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

Vec LinearSystem::traction_between_lips(unsigned label, const Vec &x, const Vec &normal) const {
  const auto lip = meshed_lips.find(label);
  if (!lips || lip == meshed_lips.end())
    return {};
  const auto [crack, side] = lip->second;
  return -side * lips->meshed_traction(crack, x, -side * normal);
}

void LinearSystem::set_multiplier_rows(const std::vector<MultiplierRow> &rows, SparseMatrix &copy) const {
  const std::size_t dim = layout.block_size;
  auto equation = rows.begin();
  FISSURA_ASSERT(rows.size() == layout.owned.size() - space.n_owned_functions());
  for_each_owned_multiplier([&](std::size_t, std::size_t row) {
    const auto &[by_jump, by_traction] = *equation++;
    for (std::size_t k = sparsity->row_start[row]; k < sparsity->row_start[row + 1]; ++k) {
      double *block = copy.block(k);
      Mat coupling;
      for (std::size_t i = 0; i < dim * dim; ++i)
        coupling[i / dim][i % dim] = block[i];
      const Mat entries = sparsity->column[k] == row ? by_traction : by_jump * coupling;
      for (std::size_t i = 0; i < dim * dim; ++i)
        block[i] = entries[i / dim][i % dim];
    }
  });
}

void LinearSystem::require_supports() const {
  if (!rigid_motions->empty() &&
      std::none_of(problem.supports.begin(), problem.supports.end(), [](const auto &s) { return s.rigid_modes; }))
    throw problem.origin->error(rigid_motions->describe_first() +
                                ". Add supports there or, if the loads balance, a Support of 'Type = rigid modes'.");
}

bool LinearSystem::has_symmetric_materials() const {
  return std::all_of(problem.materials.begin(), problem.materials.end(),
                     [](const auto &m) { return m.law->has_symmetric_tangent(); });
}

Vector LinearSystem::forces(const Loads &loads) const {
  const Journal::Phase phase(journal, "assembly");
  Vector local(layout.local_size(), 0);
  layout.communicator.together([&] { assemble_loads(problem, space, rule, loads, local); });
  supports.add_spring_forces(loads.factors, local);
  return layout.sum_to_owners(local);
}

std::vector<bool> LinearSystem::presumed_open() const {
  std::vector<bool> is_presumed;
  for (unsigned c = 0; c < space.cracks.cracks.size(); ++c)
    is_presumed.push_back(problem.interfaces[c] && !space.cracks.cracks[c].has_interface);
  return is_presumed;
}

bool LinearSystem::has_all_laws() const { return !contains(presumed_open(), true); }

} // namespace fissura
