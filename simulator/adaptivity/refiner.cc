#include "simulator/adaptivity/refiner.h"

#include "base/roots.h"
#include "base/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

struct Pace {
  /// What is left of a cell's share if its size is halved.
  double left_by_halving;
  /// A mesh aims at this share of the tolerance, since one more costs far more than a few cells too many.
  double aim;
  /// Refinement is given up when so many passes together leave more than the share `stalled` of the error.
  unsigned patience;
};
/// Where a material flows it does so in bands, which narrow with the cells.
constexpr Pace smooth{1. / 16, 0.8, 2}, in_flow{1. / 3, 0.5, 4};
constexpr double stalled = 0.8;
/// Until two meshes have been compared, the load of a body that flows counts as wrong by this many tolerances, which
/// halves the cells that flow about once.
constexpr double untried = 1.5;
/// All cells at a front are halved if its local error is over this share of the tolerance.
constexpr double most_local_share = 0.6;
/// Shares tell little of cells that are much finer. So a pass aims at no less than this share of the error, and halves
/// a cell no more often than this, in 2D and in 3D.
constexpr double least_left = 0.1;
constexpr std::array<unsigned, 2> most_halvings{4, 2};
/// A mesh must be allowed to grow by this share to be worth its solve. For each new cell that is asked for, about the
/// second number are made, since its neighbours must fit.
constexpr double least_room = 0.3, made_for_each_new = 3;

/// Larger cells right beside a 3D front spoil K at its ends, so they count as touching it.
bool is_at_front(const Space &space, unsigned cell, unsigned f) {
  constexpr double beside_open_front = 0.9, beside_other = 0.65;
  const Front &front = space.cracks.fronts[f];
  const CellMap map = space.mesh.map(cell);
  if (front.is_surely_beyond(map.centre(), map.size()))
    return false;
  const FrontFrame frame = front.closest(map.centre());
  return contains(space.touching_fronts(cell), f) ||
         front.distance(map.centre(), frame) <
             (space.mesh.dim == 2 || front.closed ? beside_other : beside_open_front) * map.size(frame.e3);
}

/// By cell, as for MarkedCells: the fewest new cells that are expected to leave only this share of the sum: all then
/// have about the same share. But they are no more than `most_new`.
std::vector<unsigned> even_out(const Mesh &mesh, const Vector &shares, double left, double left_by_halving,
                               double most_new) {
  const double step = mesh.element.simplex ? 1. / mesh.dim : 1,
               gain = std::log(std::pow(2., mesh.dim) / left_by_halving);
  const auto halvings = [&](double share, double log_limit) {
    const double wanted = share > 0 ? step * std::ceil((std::log(share) - log_limit) / (gain * step)) : 0;
    return std::clamp<double>(wanted, 0, most_halvings[mesh.dim - 2]);
  };
  const auto sum_under = [&](double log_limit) {
    double sum = 0;
    for (const double share : shares)
      sum += share * std::pow(left_by_halving, halvings(share, log_limit));
    return mesh.communicator.sum(sum);
  };
  const auto new_under = [&](double log_limit) {
    double sum = 0;
    for (const double share : shares)
      sum += std::pow(2., mesh.dim * halvings(share, log_limit)) - 1;
    return mesh.communicator.sum(sum);
  };
  const double total = sum_under(infinity), highest = std::log(total);
  const double lowest = highest - std::log(1e3 * static_cast<double>(mesh.n_global_cells));
  const double log_limit =
      std::max(halve(lowest, highest, 10, [&](double limit) { return sum_under(limit) > left * total; }).first,
               halve(lowest, highest, 10, [&](double limit) { return new_under(limit) < most_new; }).second);
  std::vector<unsigned> result;
  for (const double share : shares)
    result.push_back(static_cast<unsigned>(std::lround(mesh.dim * halvings(share, log_limit))));
  return result;
}

/// An automatic radius would shrink with the cells, which costs the elements their order. In 3D a fixed one is too
/// dear.
void fix_enrichment_radii(const Space &space, std::vector<Crack> &cracks) {
  constexpr double in_cells = 2.5, in_clearance = 0.5;
  std::vector<double> radii(cracks.size(), space.mesh.body.bounds.diagonal());
  for (unsigned f = 0; f < space.cracks.fronts.size(); ++f) {
    const Front &front = space.cracks.fronts[f];
    radii[front.crack] =
        std::min({radii[front.crack], in_cells * space.front_cell_size[f].min(), in_clearance * front.clearance.min()});
  }
  for (unsigned c = 0; c < cracks.size(); ++c)
    cracks[c].enrichment_radius = cracks[c].enrichment_radius.value_or(radii[c]);
}

} // namespace

// Linear cells would need many more passes.
std::unique_ptr<Discretization> Refiner::discretize(const std::vector<Crack> &cracks, Journal &journal) {
  const auto add_marks = [&](Refinement &refinement) {
    if (marks.is_empty && at_fronts.is_empty)
      return;
    refinement.prepare = [&](const std::vector<unsigned> &roots) {
      marks.fetch(roots, model.communicator);
      at_fronts.fetch(roots, model.communicator);
    };
    refinement.criteria.emplace_back(
        [&](const CellMap &cell, unsigned) { return marks.must_halve(cell) || at_fronts.must_halve(cell); });
  };
  return std::make_unique<Discretization>(model, cracks, journal, add_marks, 2);
}

// A hinge stays as wide as its cells, though its strain is smooth. Only a finer mesh shows by how much it is too
// strong.
void Refiner::compare_loads(KAccuracy &accuracy) {
  const std::vector<Flowing> before = std::exchange(flows, accuracy.flows);
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const Flowing &flow = flows[i];
    const bool is_known = before.size() == flows.size() && before[i].has_collapsed == flow.has_collapsed;
    double change = is_known ? std::abs(before[i].load / flow.load - 1) : untried * wanted.tolerance;
    accuracy.counted = std::max(accuracy.counted, is_known ? change : 0);
    // What is left after a great change is unknown again, rather than great.
    change = std::min(change, untried * wanted.tolerance);
    if (change < std::max(accuracy.of_cells, wanted.tolerance))
      continue;
    accuracy.of_cells = change;
    for (std::size_t cell = 0; cell < accuracy.shares.size(); ++cell)
      accuracy.shares[cell] = std::max(accuracy.shares[cell], change * (*flow.shares)[cell]);
  }
}

bool Refiner::mark(const Space &space, KAccuracy accuracy, std::vector<Crack> &cracks, Journal &journal) {
  const Pace &pace = model.has_plasticity() ? in_flow : smooth;
  compare_loads(accuracy);
  error = accuracy.counted;
  excesses.push_back(std::max(error / wanted.tolerance, accuracy.of_cells / std::min(most_of_cells, wanted.tolerance)));
  if (!(excesses.back() > 1) ||
      (excesses.size() > pace.patience && excesses.back() > stalled * excesses.rbegin()[pace.patience]))
    return false;
  const std::string finding =
      error < wanted.tolerance && !accuracy.flows.empty()
          ? "the body flows"
          : fmt::format("the error of {} is {:.3g} %", model.has_plasticity() ? "the root of J, or of the load," : "K",
                        100 * error);
  journal.say(
      fmt::format("  With {} unknowns {}, so cells are refined.", space.n_global_functions * space.mesh.dim, finding));
  if (space.mesh.dim == 2 && !model.has_plasticity()) // enriched cells lock
    fix_enrichment_radii(space, cracks);
  const Mesh &mesh = space.mesh;
  const double most_local = most_local_share * wanted.tolerance;
  std::vector<unsigned> refined_cracks;
  double local_after = 0;
  for (const auto &[f, local] : accuracy.local)
    local_after = std::max(local_after, std::min(local > most_local ? local / 2 : local, most_local));
  const double left = pace.aim * std::min(wanted.tolerance - local_after, most_of_cells) / accuracy.of_cells;
  const double room = most_unknowns(cracks) / static_cast<double>(space.n_global_functions * mesh.dim) - 1;
  if (room < least_room) {
    limit_reached = most_unknowns(cracks);
    return false;
  }
  const double most_new = room * static_cast<double>(mesh.n_global_cells) / made_for_each_new;
  std::vector<unsigned> anywhere(mesh.cells.size(), 0), along_fronts = anywhere;
  if (left < 1)
    anywhere = even_out(mesh, accuracy.shares, std::max(left, least_left), pace.left_by_halving, most_new);
  // Where the cells change their size along a front, K2 and K3 ripple. So a front is halved as a whole, or not at all.
  for (const auto &[f, local] : accuracy.local) {
    std::vector<unsigned> cells;
    Vector counts{0, 0};
    unsigned halvings = mesh.dim;
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      if (is_at_front(space, cell, f)) {
        cells.push_back(cell);
        halvings = mesh.dim == 2 ? std::max(halvings, anywhere[cell]) : halvings;
        ++counts[std::exchange(anywhere[cell], 0) > 0 ? 1 : 0];
      }
    mesh.communicator.sum(counts);
    if (local <= most_local && counts[1] < counts[0])
      continue;
    halvings = static_cast<unsigned>(mesh.communicator.max(static_cast<double>(halvings)));
    for (const unsigned cell : cells)
      along_fronts[cell] = halvings;
    find_or_append(refined_cracks, space.cracks.fronts[f].crack);
  }
  for (const unsigned c : refined_cracks) {
    cracks[c].ring_widening *= std::sqrt(2.);
    cracks[c].facet_refinement *= 2;
  }
  marks.add(mesh, anywhere);
  at_fronts.add(mesh, along_fronts);
  return true;
}

std::unique_ptr<Discretization> Refiner::refine(const std::vector<Crack> &cracks, Journal &journal) {
  const Journal::Phase phase(journal, "mesh");
  Journal quiet;
  std::unique_ptr<Discretization> next = discretize(cracks, quiet);
  const double most = most_unknowns(cracks);
  if (!excesses.empty() && static_cast<double>(quiet.n_dofs) > most)
    limit_reached = most;
  return limit_reached ? nullptr : std::move(next);
}

double Refiner::most_unknowns(const std::vector<Crack> &cracks) const {
  return model.communicator.min(has_lip_laws(cracks) ? wanted.most_in_contact : wanted.most_unknowns);
}

std::string Refiner::shortfall() const {
  if (!(error > wanted.tolerance))
    return "";
  return fmt::format("The 'K tolerance' of {:.2g} is not met: the estimated error is {:.2g}. {}", wanted.tolerance,
                     error,
                     limit_reached ? fmt::format("Going on would pass the 'Maximum unknowns', {:g}.", *limit_reached)
                                   : "Finer cells no longer lower it. Look for a point load or a point support that "
                                     "carries a force, and for a ligament that is all but broken.");
}

} // namespace fissura
