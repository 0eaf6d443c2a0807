#include "simulator/adaptivity/refiner.h"

namespace fissura {
namespace {

/// Lips that touch in 3D are solved by factorisation, which takes minutes and gigabytes beyond the last.
constexpr double most_unknowns_2d = 4e6, most_unknowns_3d = 2e6, most_in_contact_3d = 1.2e5;
/// A Newton iteration with plasticity takes about 20 s at this size, and a run takes dozens.
constexpr double most_in_yielding_3d = 1e5;
/// The estimate of memory may be a third too low, and the last mesh is kept while the next is solved.
constexpr double usable_memory = 0.5;

bool is_near_free_end(const SolvedState &solution, const Front &front, double s) {
  if (!is_in_last_tenth(front, s))
    return false;
  const Body &body = solution.space().mesh.body;
  const Vec end = front.at(s < front.length() / 2 ? 0 : front.length()).point;
  const std::vector<unsigned> faces = body.surface_around(end, 1e-3 * body.cell_size(end));
  return std::none_of(faces.begin(), faces.end(),
                      [&](unsigned f) { return solution.is_held(body.label(body.surface[f])); });
}

} // namespace

std::vector<Entry> KTolerance::entries() {
  return {
      Entry("K tolerance", Entry::Type::number,
            "Cells are refined, at degree 2, until the estimated error of K is under this share of it. With "
            "`none`, the first mesh is kept. So it is by default if the Mesh sets its `Degree` or any refinements, "
            "with a cohesive Interface, and in growth with plasticity. With plasticity it applies to the root of J, "
            "and to the load at which the body flows.")
          .optional("none")
          .by_default("0.01")
          .above(0)
          .below(1),
      Entry("Maximum unknowns", Entry::Type::number,
            "The most that the `K tolerance` may lead to. If automatic, 4e6 in 2D and 2e6 in 3D, or what the "
            "memory holds; and 1.2e5 where 3D lips touch and 1e5 with plasticity in 3D, unless the tolerance is given.")
          .optional("automatic")
          .above(0)};
}

std::optional<KTolerance> KTolerance::read(const Model &model, const Parameters &analysis) {
  if (!model.is_adapted())
    return {};
  double most = model.scope.dim == 2 ? most_unknowns_2d : most_unknowns_3d;
  for (const double room = usable_memory * megabytes_at_hand(); most > 1 && estimate_megabytes(model, most) > room;)
    most /= 1.1;
  const std::optional<double> given = analysis.optional_number("Maximum unknowns");
  const bool is_given = analysis.block.find("K tolerance") != nullptr;
  if (model.scope.dim == 3 && model.has_plasticity() && !is_given)
    most = std::min(most, most_in_yielding_3d);
  const double most_in_contact = model.scope.dim == 3 && !is_given ? std::min(most, most_in_contact_3d) : most;
  return KTolerance{analysis.number("K tolerance"), given.value_or(std::round(most)),
                    given.value_or(std::round(most_in_contact)), is_given};
}

void KAccuracy::include(const SolvedState &solution) {
  const auto take_shares = [&](const Vector &own) {
    shares.resize(own.size(), 0);
    std::transform(own.begin(), own.end(), shares.begin(), shares.begin(),
                   [](double a, double b) { return std::max(a, b); });
  };
  if (solution.may_yield()) {
    const Flowing flow = judge_flow(solution, solution.coefficients);
    const Vector &own = flow.errors;
    if (flow.shares)
      flows.push_back(flow);
    take_shares(own);
    const double of_load = solution.space().mesh.communicator.sum(std::accumulate(own.begin(), own.end(), 0.));
    counted = std::max(counted, of_load);
    of_cells = std::max(of_cells, of_load);
  }
  for (const auto &[request, found] : solution.known_errors) {
    take_shares(found.estimate->shares());
    for (const auto &[f, errors] : found.by_front)
      for (std::size_t i = 0; i < errors.size(); ++i) {
        const FrontFrame &frame = solution.front_result(f, request.second).points[i].frame;
        const double ignored = counts_ripples ? 0 : errors[i].ripple, scale = errors[i].scale;
        const double at_front = errors[i].local - ignored, k = errors[i].of_cells + at_front;
        if (!(scale > 0))
          continue;
        if (is_near_free_end(solution, solution.space().cracks.fronts[f], frame.s)) {
          excluded = std::max(excluded, k / scale);
          continue;
        }
        counted = std::max(counted, k / scale);
        of_gaps = std::max(of_gaps, errors[i].of_gaps / scale);
        of_cells = std::max(of_cells, (k - at_front) / scale);
        local[f] = std::max(local[f], at_front / scale);
      }
  }
}

} // namespace fissura
