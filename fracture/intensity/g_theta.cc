#include "fracture/intensity/g_theta.h"

#include "enrichment/cracks/crack_edges.h"
#include "enrichment/integration.h"
#include "fracture/intensity/domain_integral.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <fmt/format.h>

namespace fissura {
namespace {

/// The integrals along a front of the products of test and trial functions, and of quantities with test functions.
class FrontSystem {
public:
  FrontSystem(unsigned size, unsigned n_quantities)
      : size(size), entries(std::size_t{size} * (size + n_quantities), 0) {}

  double &mass(unsigned test, unsigned trial) { return entries[std::size_t{trial} * size + test]; }
  double &moment(unsigned test, unsigned quantity) { return mass(test, size + quantity); }

  /// Each quantity's coefficients in the trial functions.
  std::vector<dealii::Vector<double>> solve(bool lumped) {
    dealii::LAPACKFullMatrix<double> matrix(size);
    for (unsigned test = 0; test < size; ++test)
      for (unsigned trial = 0; trial < size; ++trial)
        matrix(test, lumped ? test : trial) += mass(test, trial);
    matrix.compute_inverse_svd(1e-10);
    std::vector<dealii::Vector<double>> coefficients;
    for (const double *column = &moment(0, 0); column < entries.data() + entries.size(); column += size)
      matrix.vmult(coefficients.emplace_back(size), dealii::Vector<double>(column, column + size));
    return coefficients;
  }

  unsigned size;
  std::vector<double> entries;
};

/// The quantities after the domain integrals.
enum {
  rest_of_t = n_integrals,
  lip_stress,
  lip_weight,
  cohesive_work,
  cohesive_jump = cohesive_work + 3,
  second_ring = cohesive_jump + 3,
  g_of_second_ring = second_ring + 3,
  n_quantities
};

/// The length of front that the weight of a quadrature point stands for: in 2D a unit, or the arc of one radian.
double front_measure(const Space &space, const FrontFrame &frame, double arc) {
  return space.mesh.dim == 3 ? arc : space.axisymmetric ? frame.point[0] : 1;
}

/// Only their values on the front matter to the exact integrals. Further out they are blurred along it, or the larger
/// cells there would feed their errors into the finest details of K.
std::vector<double> test_values(const Space &space, unsigned index, const Ring &ring, const FrontBasis &functions,
                                unsigned node) {
  const Ring::Advance &at = ring.advance.at(node);
  if (space.cracks.cracks[space.cracks.fronts[index].crack].cohesive) // to agree with the zone's own integral
    return functions(at.s);
  return functions.blurred(at.s, at.r - 1.5 * space.front_cell_size[index](at.s));
}

/// The line force measures the strain along e1, times the modulus. Hooke's law adds this to it, for σ11.
double rest_of_t_stress(const PointState &state, const FrontFrame &frame) {
  const Elasticity &material = state.elasticity;
  const Mat free = PointData{material, state.thermal_strain, state.initial_stress}.free_strain();
  const double axial = frame.e3 * (state.strain - free) * frame.e3 + state.thermal_strain;
  return material.young * ((material.plane_stress ? 0 : material.poisson * axial) - frame.e1 * free * frame.e1);
}

/// Where less than this of the unit advance is left at the front, something hems the ring in.
constexpr double least_advance_at_front = 0.6;

/// Integrates along the front with the test functions as the mesh interpolates them, which is how the ring sees them.
void integrate_along_front(const Field &field, unsigned index, const Ring &ring, const FrontBasis &functions,
                           unsigned n_samples, FrontSystem &system) {
  const Space &space = field.space();
  const Front &front = space.cracks.fronts[index];
  std::vector<FrontFrame> frames;
  std::vector<Probe> probes;
  for (unsigned i = 0; i < n_samples; ++i) {
    frames.push_back(front.at((i + 0.5) / n_samples * front.length()));
    probes.push_back({just_ahead(space, index, frames.back())});
  }
  const auto advances = sample(space, probes, [&](const Basis &basis, unsigned i) {
    const FrontFrame &frame = frames[i];
    const std::vector<double> trial = functions(frame.s);
    std::vector<double> test(trial.size(), 0);
    double advance = 0;
    for (unsigned n = 0; n < basis.hats.size(); ++n)
      if (const auto node = ring.advance.find(space.mesh.cells[basis.cell].nodes[n]); node != ring.advance.end()) {
        const double share = basis.hats[n] * (node->second.theta * frame.e1);
        const std::vector<double> at_node = test_values(space, index, ring, functions, node->first);
        advance += share;
        for (unsigned k = 0; k < test.size(); ++k)
          test[k] += share * at_node[k];
      }
    const double weight = front_measure(space, frame, front.length() / n_samples);
    const double rest = rest_of_t_stress(field.state(basis), frame);
    for (unsigned k = 0; k < test.size(); ++k) {
      for (unsigned l = 0; test[k] != 0 && l < trial.size(); ++l)
        system.mass(k, l) += weight * test[k] * trial[l];
      system.moment(k, rest_of_t) += weight * test[k] * rest;
    }
    return advance;
  });
  const auto n_hemmed_in = std::count_if(advances.begin(), advances.end(),
                                         [](const auto &a) { return a.value_or(0) < least_advance_at_front; });
  if (20 * n_hemmed_in > n_samples)
    throw InputError(fmt::format("{}: {} has no room for a ring: another front, another material or a point support "
                                 "lies within a cell of it. Raise 'Front refinements'.",
                                 space.cracks.cracks[front.crack].origin, space.cracks.describe(front)));
}

void add_ring_work(const Field &field, unsigned index, const Ring &ring, const NodalWork &work,
                   const FrontBasis &functions, FrontSystem &system) {
  for (const auto &[node, integrals] : work.integrals) {
    const std::vector<double> test = test_values(field.space(), index, ring, functions, node);
    const Ring::Advance &advance = ring.advance.at(node); // the work is linear in it
    for (unsigned k = 0; k < test.size(); ++k) {
      for (unsigned m = 0; m < integrals.size(); ++m)
        system.moment(k, m) += test[k] * (m == energy_release ? advance.of_g : 1) * integrals[m];
      for (unsigned m = 0; m < 3; ++m)
        system.moment(k, second_ring + m) += test[k] * advance.second * integrals[mode_1 + m];
      system.moment(k, g_of_second_ring) +=
          test[k] * std::min(advance.second, advance.of_g) * integrals[energy_release];
      system.moment(k, lip_stress) += test[k] * work.lip_stress.at(node)[0];
      system.moment(k, lip_weight) += test[k] * work.lip_stress.at(node)[1];
    }
  }
}

/// The work of the cohesive traction t in a unit advance, -∫ t · ∂[u]/∂x1, by mode (Rice, 1968), then the jumps' signs.
void add_cohesive_work(const Field &field, unsigned index, double reach, const FrontBasis &functions,
                       FrontSystem &system) {
  const Space &space = field.space();
  const Front &front = space.cracks.fronts[index];
  for_each_lip(space, [&](const Lip &lip) {
    const Basis &plus = lip.plus, &minus = lip.minus;
    if (!belongs_to(space.cracks, front, lip.facet) ||
        (lip.facet.ahead && front.distance(mean(lip.facet.polygon)) > reach))
      return;
    std::vector<std::vector<double>> at_nodes;
    for (const unsigned node : space.mesh.cells[plus.cell].nodes)
      at_nodes.push_back(functions(front.closest(space.mesh.nodes[node]).s));
    lip.for_each(Integration(plus).facet(lip.facet), [&](const CellPoint &point) {
      const FrontFrame frame = front.closest(plus.x);
      const Vec traction = field.interface_traction(minus, lip.index);
      const Vec slope = (field.state(plus).displacement_gradient - field.state(minus).displacement_gradient) * frame.e1;
      const Vec jump = front.orientation * (field.displacement(plus) - field.displacement(minus));
      std::vector<double> test(functions.size(), 0); // as the mesh interpolates them, like the ring's
      for (unsigned n = 0; n < plus.hats.size(); ++n)
        for (unsigned k = 0; plus.hats[n] != 0 && k < test.size(); ++k)
          test[k] += plus.hats[n] * at_nodes[n][k];
      const std::array<Vec, 3> directions{frame.e2, frame.e1, frame.e3};
      for (unsigned k = 0; k < test.size(); ++k)
        for (unsigned m = 0; m < 3; ++m) {
          system.moment(k, cohesive_work + m) -=
              point.weight * test[k] * (traction * directions[m]) * (slope * directions[m]);
          system.moment(k, cohesive_jump + m) += point.weight * test[k] * (jump * directions[m]);
        }
    });
  });
}

/// `expansion` is the thermal strain that the ring's work leaves out.
FrontPoint from_ring(const std::vector<double> &value, const Elasticity &material, double expansion, bool half_model) {
  const double nu = material.poisson, plane = material.young / material.plane_modulus(), whole = half_model ? 2 : 1;
  const auto k_from = [&](const double *integrals) {
    return half_model ? vec(integrals[0] / plane, 0, 0)
                      : vec(integrals[0] / (2 * plane), integrals[1] / (2 * plane), integrals[2] / (2 * (1 + nu)));
  };
  FrontPoint point{{},    k_from(&value[mode_1]),     whole * value[energy_release], 0, material,
                   false, k_from(&value[second_ring])};
  point.g_on_second_ring = whole * value[g_of_second_ring];
  point.net_t = (whole * value[t_stress] + value[rest_of_t] + material.young * expansion) / plane;
  point.t_stress = point.net_t + (value[lip_weight] > 0 ? value[lip_stress] / value[lip_weight] : 0);
  return point;
}

/// In flow the cells at a front stay rough however small they are. So beyond this many of them, the functions along it
/// grow in number only as their root, and each averages over ever more.
constexpr double cells_in_flow = 6;

Profile thinned(Profile cells) {
  const double factor = std::min(std::sqrt(cells_in_flow / cells.values.back()), 1.);
  for (double &count : cells.values)
    count *= factor;
  return cells;
}

/// All quantities along a front.
struct Expansion {
  std::vector<double> at(double s) const {
    std::vector<double> trial(functions.size(), 0), values;
    for (const auto &[source, weight] : from_inside(front, layers, s)) {
      const std::vector<double> there = functions(source);
      for (unsigned k = 0; k < trial.size(); ++k)
        trial[k] += weight * there[k];
    }
    values.reserve(coefficients.size());
    for (const auto &quantity : coefficients)
      values.push_back(std::inner_product(trial.begin(), trial.end(), quantity.begin(), 0.));
    return values;
  }

  const Front &front;
  std::array<EndLayer, 2> layers;
  FrontBasis functions;
  std::vector<dealii::Vector<double>> coefficients;
};

/// The two may cross at a point by chance, so a cell to either side counts too. But the ends' errors are their own.
void judge_smoothing(const Expansion &own, const Expansion &finer, const Profile &cells, bool half_model,
                     FrontResult &result) {
  const Front &front = own.front;
  for (FrontPoint &point : result.points)
    for (const double offset : {-1., -0.5, 0., 0.5, 1.}) {
      const double beside = point.frame.s + offset * front.length() / cells.values.back();
      const double s =
          front.closed ? std::fmod(beside + front.length(), front.length()) : std::clamp(beside, 0., front.length());
      const auto k_of = [&](const Expansion &expansion) {
        const FrontPoint there = from_ring(expansion.at(s), point.elasticity, 0, half_model);
        return result.has_only_j ? there.k_of(there.g) * axis(0) : there.k;
      };
      if (is_in_last_tenth(front, point.frame.s) || !is_in_last_tenth(front, s))
        point.smoothing_error = std::max(point.smoothing_error, (k_of(own) - k_of(finer)).norm());
    }
}

/// Around a resolved zone the ring's G vanishes. What is left of it is the part of the zone that the mesh misses.
void add_cohesive_zone(const std::vector<double> &value, FrontPoint &point) {
  const Elasticity &material = point.elasticity;
  const Vec work = vec(&value[cohesive_work]);
  const double zone = work[0] + work[1] + work[2];
  point.g += zone;
  for (unsigned m = 0; m < 3 && zone > point.g / 2; ++m)
    point.k[m] =
        std::copysign(std::sqrt(std::max(work[m], 0.) * (m < 2 ? material.plane_modulus() : 2 * material.mu())),
                      m == 0 ? 1 : value[cohesive_jump + m]);
  if (material.release_rate(point.k) > 0)
    point.k *= std::sqrt(std::max(point.g, 0.) / material.release_rate(point.k));
  point.t_stress = std::nan("");
}

/// At a kink of this angle the energy on the lips is so singular that G's integral converges too slowly to be of use.
/// The interaction integrals, which are linear in the field, are not affected.
constexpr double sharp_kink = pi / 6;

bool holds_sharp_kink(const Space &space, const Front &front, const Ring &ring, const std::vector<double> &abscissae) {
  const CrackSurface &surface = *space.cracks.cracks[front.crack].surface;
  return space.mesh.dim == 3 && space.cracks.cracks[front.crack].has_grown &&
         std::any_of(abscissae.begin(), abscissae.end(), [&](double s) {
           const double reach = 1.3 * ring.outer(s);
           return distance_to_bend(surface, front.at(s), sharp_kink, reach) < reach;
         });
}

} // namespace

Vec just_ahead(const Space &space, unsigned front, const FrontFrame &frame) {
  return frame.point + 1e-5 * space.front_cell_size[front](frame.s) * frame.e1;
}

Profile count_cells_along(const Space &space, unsigned index) {
  const Front &front = space.cracks.fronts[index];
  Profile cells{front.length(), {0}};
  if (space.mesh.dim == 2)
    return cells;
  const unsigned n = 2 * (front.room.values.size() - 1);
  std::vector<double> extent(n, 0);
  for (unsigned i = 0; i < n; ++i) {
    const FrontFrame frame = front.at((i + 0.5) / n * front.length());
    for (const Mesh::Place &place : space.mesh.holders(frame.point, 1e-2)) {
      const CellMap map = space.mesh.map(place.cell);
      for (const auto &[a, b] : space.mesh.element.edges)
        extent[i] = std::max(extent[i], std::abs((map.points[a] - map.points[b]) * frame.e3));
    }
  }
  space.mesh.communicator.max(extent);
  for (const double length : extent)
    cells.values.push_back(cells.values.back() + front.length() / n / (length > 0 ? length : front.length()));
  return cells;
}

std::vector<double> front_abscissae(const Front &front, const Profile &cells, std::optional<unsigned> n_points) {
  if (front.length() == 0)
    return {0};
  const unsigned n =
      n_points.value_or(static_cast<unsigned>(std::max(cells.values.back() + 0.05, 2.)) + (front.closed ? 0 : 1));
  if (n == 1)
    return {front.length() / 2};
  std::vector<double> abscissae;
  for (unsigned i = 0; i < n; ++i)
    abscissae.push_back(front.length() * i / (front.closed ? n : n - 1));
  return abscissae;
}

struct IntegratedRing {
  const Ring ring;
  const NodalWork work;
  /// The thermal strain that the work leaves out.
  const double expansion;
};

void integrate_rings(const std::vector<const Field *> &fields, const std::vector<RingCache *> &caches, unsigned front,
                     const GThetaOptions &options) {
  const Ring ring(*fields[0], front, options.inner_radius, options.outer_radius);
  std::vector<Mat> free(fields.size());
  for (std::size_t f = 0; f < fields.size(); ++f)
    free[f] = free_gradient(*fields[f], front, ring);
  std::vector<NodalWork> works;
  fields[0]->space().mesh.communicator.together([&] { works = integrate_ring(fields, front, ring, free); });
  for (std::size_t f = 0; f < fields.size(); ++f)
    (*caches[f])[{front, options.inner_radius, options.outer_radius}] =
        std::make_shared<IntegratedRing>(IntegratedRing{ring, std::move(works[f]), trace(free[f]) / 3});
}

const Ring &cached_ring(const RingCache &cache, unsigned front, const GThetaOptions &options) {
  return cache.at({front, options.inner_radius, options.outer_radius})->ring;
}

FrontResult g_theta(const Field &field, unsigned index, const GThetaOptions &options, RingCache *cache) {
  const Space &space = field.space();
  const Front &front = space.cracks.fronts[index];
  const Crack &crack = space.cracks.cracks[front.crack];
  const Profile cells = count_cells_along(space, index);
  const std::vector<double> abscissae = front_abscissae(front, cells, options.n_points);

  FrontResult result;
  RingCache own;
  RingCache &rings = cache != nullptr ? *cache : own;
  const auto &integrated = rings[{index, options.inner_radius, options.outer_radius}];
  if (!integrated)
    integrate_rings({&field}, {&rings}, index, options);
  const Ring &ring = integrated->ring;
  const NodalWork &work = integrated->work;
  result.warnings = ring.warnings;
  const Profile counted = ring.holds_yielded_cells && !crack.cohesive ? thinned(cells) : cells;
  const FrontBasis functions(options.smoothing, counted, front.closed, abscissae.size(), options.legendre_degree,
                             crack.ring_widening);
  const double zone_reach = crack.cohesive ? cohesive_reach(field, front, ring) : 0;
  const std::array<EndLayer, 2> layers = end_layers(field, index);
  const auto expand = [&](const FrontBasis &basis, bool lumped) {
    FrontSystem system(basis.size(), n_quantities);
    const double n_samples = std::ceil(std::min(cells.values.back(), 20.) * 40 + cells.values.back() * 20);
    integrate_along_front(field, index, ring, basis, std::max(static_cast<unsigned>(n_samples), 1U), system);
    space.mesh.communicator.together([&] {
      add_ring_work(field, index, ring, work, basis, system);
      if (crack.cohesive)
        add_cohesive_work(field, index, zone_reach, basis, system);
    });
    space.mesh.communicator.sum(system.entries);
    return Expansion{front, layers, basis, system.solve(lumped)};
  };
  const Expansion expansion = expand(functions, options.smoothing == Smoothing::node_by_node);

  std::vector<Probe> probes;
  for (const double s : abscissae)
    probes.push_back({just_inside(space, index, s)});
  const auto states = sample(space, probes, [&](const Basis &basis, unsigned) { return field.state(basis); });
  const bool lacks_k = space.mesh.communicator.any(
      std::any_of(ring.cells.begin(), ring.cells.end(), [&](unsigned cell) { return field.is_hyperelastic(cell); }));
  if (lacks_k)
    result.warnings.push_back(space.cracks.describe(front) +
                              ": its material does not follow Hooke's law, so it has J, in the column G, but no K.");
  result.is_elastic = !crack.cohesive && !ring.holds_yielded_cells && !lacks_k;
  result.has_only_j = !result.is_elastic && !crack.cohesive;
  result.has_own_g = ring.has_room_for_g && !(result.is_elastic && holds_sharp_kink(space, front, ring, abscissae));
  const bool lacks_g = !result.has_own_g && ring.holds_yielded_cells && !crack.cohesive;
  if (lacks_g)
    result.warnings.push_back(
        space.cracks.describe(front) +
        ": J is not given, since the temperature or the residual stress jumps within a few cells "
        "of the yielded front. Spread the jump over several cells, or raise 'Front refinements'.");
  for (unsigned i = 0; i < abscissae.size(); ++i) {
    if (!states[i])
      throw ComputationError(space.cracks.describe(front) + " leaves the mesh at " +
                             to_text(probes[i].point, space.mesh.dim) + ".");
    const std::vector<double> value = expansion.at(abscissae[i]);
    FrontPoint &point =
        result.points.emplace_back(from_ring(value, states[i]->elasticity, integrated->expansion, crack.half_model()));
    point.frame = front.at(abscissae[i]);
    const std::vector<std::pair<double, double>> sources = from_inside(front, layers, abscissae[i]);
    point.is_extrapolated = sources.size() > 1;
    double lever = -1;
    for (const auto &[source, weight] : sources)
      lever += std::abs(weight);
    point.leverage = std::hypot(1, lever);
    const double along = field.superposed_stress(front.crack, probes[i].point, point.frame.e1);
    point.t_stress += along;
    point.net_t += along - field.superposed_stress(front.crack, probes[i].point, point.frame.e2);
    if (lacks_k)
      point.k *= point.t_stress = std::nan("");
    if (!result.has_own_g)
      point.g = lacks_g ? std::nan("") : point.elasticity.release_rate(point.k);
    if (crack.cohesive)
      add_cohesive_zone(value, point);
  }
  if (space.mesh.dim == 3 && !crack.cohesive)
    judge_smoothing(expansion, expand(FrontBasis::finer(counted, front.closed, crack.ring_widening), false), cells,
                    crack.half_model(), result);
  const Communicator &communicator = space.mesh.communicator;
  result.scale = std::sqrt(communicator.sum(work.stress_squared) / communicator.sum(work.volume) * ring.outer.max());
  return result;
}

} // namespace fissura
