#include "fracture/error/error_estimate.h"

#include "enrichment/integration.h"
#include "fracture/error/flow_error.h"
#include "fracture/error/strain_recovery.h"

namespace fissura {
namespace {

/// In 2D, the product in each cell is replaced by its bound, that of Cauchy and Schwarz. In a solid part, or in flow,
/// that may be ten times too much, and cells are dear. There the products keep their signs, and what is unknown of them
/// is taken to be as large as the bound, but independent from one patch of so many cells to the next.
constexpr double simplices_in_patch = 24, hypercubes_in_patch = 8;
/// K is smoothed along a front over so many of its cells, to either side.
constexpr double smoothed_cells = 1.5;
constexpr unsigned most_stations = 64;
/// An error is compared with no less than this share of the largest K, or of the K that the stress along the crack
/// would cause if it acted across it.
constexpr double least_scale = 0.1;
/// Along one front the errors are about even, however K varies. There the share is this, also of the K that would cause
/// the stresses around a front that is shut.
constexpr double least_scale_on_front = 0.5;

/// By cell: the most by which moving its faces onto the true surface changes the goal (Hadamard, 1908).
Vector products_of_gaps(const Field &field, const GradientPair &gradients) {
  const Space &space = field.space();
  const Mesh &mesh = space.mesh;
  Vector products(mesh.cells.size(), 0);
  Basis basis(space);
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned face = 0; face < mesh.element.faces.size(); ++face)
      if (const unsigned label = mesh.cells[cell].face_label[face]; mesh.body.has_gaps(label))
        for (const Piece &piece : space.cut(cell).pieces) {
          basis.reinit(cell, piece.sides);
          basis.for_each_group(Integration(basis).face(piece, face), [&](const PointGroup &group) {
            const LaneMat dual = gradients(basis, group)[1];
            for (unsigned lane = 0; lane < group.size; ++lane) {
              basis.select(group.point(lane));
              const Mat stress = field.state(basis).stress;
              for (unsigned d = 0; d < 3; ++d)
                products[cell] +=
                    group.weight[lane] * mesh.body.gap(label, basis.x) * (stress[d] * in_lane(dual[d], lane));
            }
          });
        }
  for (double &product : products)
    product = std::abs(product);
  return products;
}

/// The size of the K that counts at a point.
double size_of_k(const FrontResult &result, const FrontPoint &point) {
  return result.has_only_j ? point.k_of(point.g) : point.k.norm();
}

} // namespace

ErrorEstimate::ErrorEstimate(const Field &field, const Vector &displacements, const std::vector<DualLoad::Goal> &goals,
                             const DualSolver &solve)
    : space(field.space()) {
  const Communicator &communicator = space.mesh.communicator;
  const DualLoad load(field, goals);
  const Vector dual = solve(load.forces());
  const auto gradients = [&](Basis &basis, const PointGroup &group) {
    return std::array{gradient_of(displacements, basis, group),
                      LaneMat(gradient_of(dual, basis, group) - load.kinks(basis, group))};
  };
  const std::vector<ErrorEnergies> energies = recover_errors(field, gradients);
  const Vector missed = field.may_yield() ? missed_work(field, dual) : Vector(energies.size(), 0);
  for (unsigned cell = 0; cell < energies.size(); ++cell)
    products.push_back(std::sqrt(energies[cell].primal * energies[cell].dual) + missed[cell] / unseen_by_recovery);

  for (const DualLoad::Goal &goal : goals) {
    double &least = least_scales[goal.front] = least_scale_on_front * goal.result->scale;
    for (const FrontPoint &point : goal.result->points) {
      largest_k = std::max(largest_k, size_of_k(*goal.result, point));
      least = std::max(least, least_scale_on_front * size_of_k(*goal.result, point));
    }
  }
  for (const DualLoad::Goal &goal : goals)
    add_stations(goal);
  Vector of_gaps;
  communicator.together([&] { of_gaps = products_of_gaps(field, gradients); });
  // By station, the sums of: the bounds, the products themselves, the squares of the bounds, and the gaps' products.
  Vector sums(4 * stations.size(), 0), weights;
  for (unsigned cell = 0; cell < products.size(); ++cell) {
    distribute(cell, weights);
    for (std::size_t i = 0; i < stations.size(); ++i) {
      sums[4 * i] += products[cell] * weights[i];
      sums[4 * i + 1] += energies[cell].mixed * weights[i];
      sums[4 * i + 2] += square(products[cell] * weights[i]);
      sums[4 * i + 3] += of_gaps[cell] * weights[i];
    }
  }
  communicator.sum(sums);
  const double *sum = sums.data(), together = space.mesh.element.simplex ? simplices_in_patch : hypercubes_in_patch;
  for (const DualLoad::Goal &goal : goals) {
    Profile &own_gaps = of_geometry[goal.front] = {of_cells[goal.front].length};
    for (double &value : of_cells[goal.front].values) {
      const bool keeps_signs = space.mesh.dim == 3 || goal.result->has_only_j;
      const double likely = keeps_signs ? std::abs(sum[1]) + std::sqrt(together * sum[2]) : infinity;
      value = unseen_by_recovery * std::min(sum[0], likely);
      own_gaps.values.push_back(sum[3]);
      sum += 4;
    }
  }
}

double ErrorEstimate::scale_at(unsigned f, const FrontResult &result, const FrontPoint &point) const {
  const Front &front = space.cracks.fronts[f];
  const double along = result.has_only_j ? 0 : std::abs(point.t_stress) * std::sqrt(front.clearance(point.frame.s));
  return std::max({size_of_k(result, point), least_scales.at(f), least_scale * std::fmax(largest_k, along)});
}

void ErrorEstimate::add_stations(const DualLoad::Goal &goal) {
  const Front &front = space.cracks.fronts[goal.front];
  const Profile &cells = space.front_cell_size[goal.front];
  Profile scales{front.length()};
  for (const FrontPoint &point : goal.result->points)
    scales.values.push_back(scale_at(goal.front, *goal.result, point));
  if (front.closed)
    scales.values.push_back(scales.values[0]);
  const auto n = static_cast<unsigned>(std::min<double>(std::ceil(front.length() / cells.min()), most_stations));
  const Profile &profile = of_cells[goal.front] = {front.length(), Vector(n + 1)};
  for (unsigned i = 0; i <= n; ++i) {
    const double s = profile.station(i), length = n == 0 ? 1 : profile.station(1) / (i % n == 0 ? 2 : 1);
    stations.push_back(
        {front.at(s).point, length, smoothed_cells * cells(s), std::sqrt(front.clearance(s)), scales(s)});
  }
}

// A force on the lips is felt along a front as 1 / distance² (Uflyand, 1965).
void ErrorEstimate::distribute(unsigned cell, Vector &weights) const {
  const Vec centre = space.mesh.map(cell).centre();
  weights.clear();
  double total = 0;
  for (const Station &station : stations) {
    weights.push_back(station.sensitivity / ((centre - station.point).norm_square() + square(station.width)));
    total += station.length * weights.back();
  }
  for (double &weight : weights)
    weight /= total;
}

// With exact integrals over exact facets, K would be the same on both rings, and G would be Irwin's. So would J be the
// same, unless points have unloaded.
std::vector<PointError> ErrorEstimate::at(unsigned front, const FrontResult &result) const {
  std::vector<PointError> errors;
  for (const FrontPoint &point : result.points) {
    const Elasticity &material = point.elasticity;
    const double scale = scale_at(front, result, point), k = size_of_k(result, point);
    const double off_g =
        std::abs(point.g - (result.has_only_j ? point.g_on_second_ring : material.release_rate(point.k)));
    const double off_k = result.is_elastic ? (point.k - point.k_on_second_ring).norm() : 0;
    const double of_integrals =
        scale > 0 && (result.is_elastic || result.has_only_j)
            ? std::max(off_k, off_g * material.plane_modulus() / (2 * std::max(scale, result.scale)))
            : 0;
    PointError &error = errors.emplace_back();
    error.scale = scale;
    error.of_cells = of_cells.at(front)(point.frame.s);
    error.local = std::hypot(point.smoothing_error, of_integrals);
    error.ripple = error.local - of_integrals;
    error.of_gaps = of_geometry.at(front)(point.frame.s);
    error.k = std::hypot(point.leverage * error.of_cells + error.local, error.of_gaps);
    if (const Crack &crack = space.cracks.cracks[space.cracks.fronts[front].crack];
        crack.has_interface && !crack.cohesive && result.is_elastic)
      error.k += std::max(-point.k[0], 0.); // lips in contact cannot overlap
    const double compliance = material.release_rate(k > 0 && !result.has_only_j ? unit(point.k) : axis(0));
    error.g = (result.has_only_j ? 0 : off_g) + compliance * error.k * (2 * k + error.k);
    if (result.has_only_j) // K is wrong by as much as it differs from that of J, too
      error.k += std::abs(point.k_of(material.release_rate(point.k)) - k);
  }
  return errors;
}

Vector ErrorEstimate::shares() const {
  Vector weights, result(products.size(), 0);
  for (unsigned cell = 0; cell < products.size(); ++cell) {
    distribute(cell, weights);
    for (std::size_t i = 0; i < stations.size(); ++i)
      if (stations[i].scale > 0)
        result[cell] = std::max(result[cell], products[cell] * weights[i] / stations[i].scale);
  }
  return result;
}

} // namespace fissura
