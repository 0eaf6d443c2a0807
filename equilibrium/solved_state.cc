#include "equilibrium/solved_state.h"

#include "equilibrium/loads/data_jumps.h"

#include "base/sets.h"

namespace fissura {

SolvedState::SolvedState(const LinearSystem &system, Loads loads, Vector coefficients, Vector reactions)
    : loads(std::move(loads)), coefficients(std::move(coefficients)), system(system), reactions(std::move(reactions)) {}

SolvedState SolvedState::sum(const std::vector<SolvedState> &parts, const std::vector<double> &weights) {
  const SolvedState &first = parts[0];
  Vector factors(first.loads.factors.size(), 0), coefficients(first.coefficients.size(), 0),
      reactions(first.reactions.size(), 0);
  for (std::size_t p = 0; p < parts.size(); ++p) {
    add(factors, weights[p], parts[p].loads.factors);
    add(coefficients, weights[p], parts[p].coefficients);
    add(reactions, weights[p], parts[p].reactions);
  }
  SolvedState result(first.system, first.system.loads_at(factors), coefficients, reactions);
  result.solve_dual = first.solve_dual;
  for (std::size_t p = 0; p < parts.size(); ++p)
    if (const Vector &own = parts[p].accelerations; !own.empty()) {
      result.accelerations.resize(own.size(), 0);
      add(result.accelerations, weights[p], own);
    }
  return result;
}

bool SolvedState::is_held(unsigned label) const {
  return contains(system.supports.held_on_label[label], true) || system.sliding.on_label[label];
}

PointState SolvedState::state(const Basis &at) const {
  const Material &material = problem().material(space().mesh.cells[at.cell]);
  const double temperature = loads.temperature(at.x);
  PointState state{at.gradient(coefficients)};
  state.elasticity = material.elasticity(temperature);
  state.thermal_strain = material.expansion * temperature;
  state.strain = symmetric(state.displacement_gradient) - state.thermal_strain * identity();
  Mat strain = state.strain;
  if (loads.has_initial_stress) {
    state.initial_stress = loads.initial_stress(at.x);
    strain += state.elasticity.strain(state.initial_stress);
  }
  if (const auto response = system.plasticity ? system.plasticity->response(at, strain) : std::nullopt) {
    const double nu = state.elasticity.poisson;
    state.stress = response->stress;
    state.plastic_strain = response->plastic_strain;
    state.energy = response->plastic_work + ((1 + nu) * state.stress.norm_square() - nu * square(trace(state.stress))) /
                                                (2 * state.elasticity.young);
  } else {
    state.stress = state.elasticity.stress(strain);
    state.energy = scalar_product(state.stress, strain) / 2;
  }
  return state;
}

std::optional<std::pair<Mat, bool>> SolvedState::virgin_stress(const Basis &at) const {
  const Material &material = problem().material(space().mesh.cells[at.cell]);
  if (material.is_hookean)
    return {};
  const Elasticity &elasticity = material.constants;
  Symmetric strain = symmetrize(at.gradient(coefficients) - data(at.cell, at.x).free_strain());
  if (elasticity.plane_stress)
    strain[2][2] = -elasticity.poisson / (1 - elasticity.poisson) * (strain[0][0] + strain[1][1]);
  Vector virgin(material.law->n_state(), 0);
  Symmetric stress = symmetrize(elasticity.stress(Mat(strain)));
  const bool is_elastic = material.law->stays_elastic(stress, virgin.data());
  if (!is_elastic)
    stress = respond(*material.law, elasticity, strain, virgin.data()).stress;
  return std::pair(Mat(elasticity.plane_stress ? stress : deviator(stress)), is_elastic);
}

PointData SolvedState::data(unsigned cell, const Vec &x) const {
  const Material &material = problem().material(space().mesh.cells[cell]);
  const double temperature = loads.temperature(x);
  return {material.elasticity(temperature), material.expansion * temperature, loads.initial_stress(x)};
}

std::function<bool(const CellMap &)> SolvedState::jumps() const {
  DataJumps found(problem(), loads.factors);
  if (found.empty())
    return {};
  return [found = std::move(found)](const CellMap &cell) { return found.in(cell); };
}

double SolvedState::superposed_stress(unsigned crack, const Vec &x, const Vec &direction) const {
  double stress = 0;
  for (unsigned l = 0; l < problem().loads.size(); ++l)
    if (const Problem::Load &load = problem().loads[l];
        load.is_superposed && loads.factors[l] != 0 && contains(load.cracks, problem().cracks[crack].name))
      stress -= loads.factors[l] * (load.traction(x, direction) * direction);
  return stress;
}

PointSources SolvedState::sources(const Basis &at) const {
  const Material &material = problem().material(space().mesh.cells[at.cell]);
  PointSources sources{loads.body_force(at.x, material.density)};
  if (!accelerations.empty())
    sources.body_force += system.rigid_motions->inertial_force(accelerations, at.functions[0], at.x);
  const double step = 1e-4 * (at.map.points[1] - at.map.points[0]).norm();
  for (unsigned d = 0; loads.has_temperature && d < space().mesh.dim; ++d) {
    const double after = loads.temperature(at.x + step * axis(d)), before = loads.temperature(at.x - step * axis(d));
    sources.thermal_strain_gradient[d] = material.expansion * (after - before) / (2 * step);
    if (material.young != nullptr)
      sources.stiffness_gradient[d] =
          std::log(material.elasticity(after).young / material.elasticity(before).young) / (2 * step);
  }
  if (!loads.has_initial_stress)
    return sources;
  // Of the two one-sided differences the smaller is taken, so that a step between the points does not count.
  const Mat here = loads.initial_stress(at.x);
  std::array<Mat, 3> &gradient = sources.initial_stress_gradient.emplace();
  for (unsigned d = 0; d < space().mesh.dim; ++d) {
    const Mat after = loads.initial_stress(at.x + step * axis(d)) - here,
              before = here - loads.initial_stress(at.x - step * axis(d));
    gradient[d] = (after.norm_square() < before.norm_square() ? after : before) / step;
    sources.initial_stress_divergence += gradient[d][d];
  }
  if (space().axisymmetric)
    sources.initial_stress_divergence += vec(here[0][0] - here[2][2], here[0][1]) / at.x[0];
  return sources;
}

std::optional<ElasticCell> SolvedState::elastic_cell(unsigned cell) const {
  if (loads.has_temperature || loads.has_initial_stress || loads.has_body_force || space().axisymmetric ||
      system.plasticity || !accelerations.empty())
    return {};
  return ElasticCell{problem().material(space().mesh.cells[cell]).elasticity(0), &coefficients};
}

Vec SolvedState::surface_traction(const Basis &at, unsigned label, const Vec &normal, const Mat &stress) const {
  Vec traction = loads.traction(label, at.x, normal) + system.traction_between_lips(label, at.x, normal);
  if (system.sliding.on_label[label])
    traction = reject(traction, normal) + normal * stress * normal * normal;
  for (unsigned d = 0; d < 3; ++d)
    if (system.supports.held_on_label[label][d])
      traction[d] = stress[d] * normal;
  return traction;
}

Vec SolvedState::lip_traction(const Basis &at, unsigned index, int side) const {
  const Facet &facet = space().cut(at.cell).lips[index];
  return (facet.ahead ? Vec() : loads.lip_traction(facet.crack, at.x, -side * facet.normal)) -
         side * interface_traction(at, index);
}

Vec SolvedState::interface_traction(const Basis &at, unsigned facet) const {
  return system.lips ? system.lips->traction(at, space().cut(at.cell).lips[facet]) : Vec();
}

void SolvedState::integrate_together(const std::vector<SolvedState> &parts) {
  std::vector<const Field *> fields;
  std::vector<RingCache *> caches;
  for (const SolvedState &part : parts) {
    fields.push_back(&part);
    caches.push_back(&part.rings);
  }
  for (unsigned f = 0; f < parts[0].cracks().fronts.size(); ++f)
    integrate_rings(fields, caches, f, {});
}

const FrontResult &SolvedState::front_result(unsigned front, const GThetaOptions &options) const {
  const std::pair key(front, options);
  if (front_results.count(key) == 0)
    front_results[key] = g_theta(*this, front, options, &rings);
  return front_results[key];
}

std::map<unsigned, std::vector<PointError>> SolvedState::errors(const std::vector<unsigned> &fronts,
                                                                const GThetaOptions &options) const {
  if (const auto known = known_errors.find({fronts, options}); known != known_errors.end())
    return known->second.by_front;
  Errors found;
  if (!solve_dual || fronts.empty()) {
    for (const unsigned f : fronts)
      found.by_front[f].resize(front_result(f, options).points.size());
    return found.by_front;
  }
  for (const auto &[request, other] : known_errors)
    if (request.first == fronts && request.second.inner_radius == options.inner_radius &&
        request.second.outer_radius == options.outer_radius)
      found.estimate = other.estimate;
  if (!found.estimate) {
    std::vector<DualLoad::Goal> goals;
    for (const unsigned f : fronts) {
      const FrontResult &result = front_result(f, {options.inner_radius, options.outer_radius});
      goals.push_back({f, &cached_ring(rings, f, options), &result});
    }
    found.estimate = std::make_shared<ErrorEstimate>(*this, coefficients, goals, solve_dual);
  }
  for (const unsigned f : fronts)
    found.by_front[f] = found.estimate->at(f, front_result(f, options));
  return (known_errors[{fronts, options}] = found).by_front;
}

Vec SolvedState::reaction(const std::vector<std::string> &boundaries) const {
  const Mesh &mesh = space().mesh;
  for (const std::string &name : boundaries)
    if (!mesh.body.has_group(name))
      throw problem().origin->error("a plugin asks for the reaction on '" + name + "', which the mesh does not have.");
  const std::vector<bool> labels = mesh.body.labels_of(boundaries);
  Vector marks(system.layout.local_size(), 0);
  Basis basis(space());
  // A corner that another boundary's support holds in another direction must not count.
  const auto mark = [&](const std::function<bool(unsigned k)> &selected, const std::array<bool, 3> &held) {
    for (unsigned k = 0; k < basis.n_polynomial; ++k)
      for (unsigned d = 0; selected(k) && d < mesh.dim; ++d)
        marks[basis.functions[k] * mesh.dim + d] += held[d] ? 1 : 0;
  };
  for (unsigned c = 0; c < mesh.cells.size(); ++c)
    for (unsigned face = 0; face < mesh.element.faces.size(); ++face)
      if (const unsigned label = mesh.cells[c].face_label[face]; labels[label])
        for (const Piece &piece : space().cut(c).pieces) {
          basis.reinit(c, piece.sides);
          mark([&](unsigned k) { return mesh.on_face(mesh.cells[c], basis.node_of[k], face); },
               system.supports.held_on_label[label]);
        }
  for (const auto &[name, functions] : system.supports.group_functions)
    for (unsigned k = 0; contains(boundaries, name) && k < functions.size(); ++k)
      std::fill_n(&marks[std::size_t{functions[k]} * mesh.dim], mesh.dim, 1.);
  marks = system.layout.sum_to_owners(marks);

  Vector resultant = components(system.sliding.reaction(reactions, [&](unsigned s) {
    const std::vector<std::string> &own = problem().supports[s].boundaries;
    return std::find_first_of(own.begin(), own.end(), boundaries.begin(), boundaries.end()) != own.end();
  }));
  for (std::size_t i = 0; i < marks.size(); ++i)
    if (marks[i] > 0 && system.supports.fixed[i])
      resultant[i % mesh.dim] += reactions[i];
  mesh.communicator.sum(resultant);
  return vec(resultant.data());
}

} // namespace fissura
