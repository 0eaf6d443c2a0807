#include "simulator/growth_analysis.h"

#include "fracture/tip_field.h"
#include "simulator/mechanics/discretization.h"
#include "simulator/mechanics/equilibrium.h"
#include "simulator/mechanics/fragments.h"
#include "simulator/output/results.h"

#include <fmt/format.h>

namespace fissura {

void transfer(Archive &archive, GrowingCrack::Outline &outline) {
  archive(outline.points, outline.normals, outline.closed);
}
void transfer(Archive &archive, GrowingCrack &crack) {
  archive(crack.points, crack.front_numbers, crack.triangles, crack.outlines, crack.junctions);
}

/// All that the next advance needs.
struct GrowthAnalysis::State {
  unsigned advance = 0;
  std::vector<GrowingCrack> cracks;
  double cycles = 0, increment = 0;
  /// By crack and front number: the extension so far, and in 2D the last rate as a share of the leading point's.
  std::map<std::array<unsigned, 2>, double> extension, share;
  /// The last advance of the point that moved most: where it went, how far, and its rate and the largest K before.
  Vec lead;
  double lead_length = 0, lead_rate = 0, k_before = 0;
  unsigned n_fronts = 0, n_fragments = 0;
  /// Why growth has ended for good; empty if it has not.
  std::string end;

  void transfer(Archive &archive) {
    archive(advance, cracks, cycles, increment, extension, share, lead, lead_length, lead_rate, k_before, n_fronts,
            n_fragments, end);
  }
};

struct GrowthAnalysis::FrontDrive {
  std::vector<FrontPoint> points;
  std::vector<double> k_max;
  std::vector<Drive> drives;
  /// The point that moves most.
  unsigned lead = 0;

  double rate() const { return drives[lead].rate; }
};

std::vector<Entry> GrowthAnalysis::entries() {
  using Type = Entry::Type;
  return {Entry("Advances", Type::integer, "The most advances. It may be raised with --resume.")
              .by_default("20")
              .at_most(100000),
          Entry("Increment", Type::number,
                "The largest advance of any front point. If automatic, a tenth of the first front's distance "
                "to the nearest surface, front or centre of curvature.")
              .optional("automatic")
              .above(0),
          Entry("Direction", {"maximum hoop stress", "straight"}, "Which way fronts turn.")
              .by_default("maximum hoop stress"),
          Entry("Toughness", Type::number,
                "Growth stops where K at the peak reaches this; the last advance is shortened to meet it.")
              .optional("none")
              .above(0)};
}

GrowthAnalysis::GrowthAnalysis(const Parameters &parameters)
    : parameters(parameters), n_advances(parameters.integer("Advances")),
      toughness(parameters.optional_number("Toughness").value_or(infinity)),
      straight(parameters.choice("Direction") == "straight") {}

std::map<std::string, std::vector<std::string>> GrowthAnalysis::tables(const Model & /*model*/) const {
  return {{"growth",
           {"advance", "cycles", "crack", "front", "x", "y", "z", "extension", "K_max", "K_min", "K_open",
            "delta_K_eff", "rate", "U"}}};
}

void GrowthAnalysis::check(const Model &model) const {
  const auto refuse = [](const Parameters &block, const std::string &what, const std::string &remedy) {
    throw block.error(fmt::format("growth cannot be combined with {}. {}", what, remedy));
  };
  if (model.cracks.empty())
    throw parameters.error("there is no crack to grow. Add a Crack block.");
  for (unsigned c = 0; c < model.cracks.size(); ++c) {
    if (model.cracks[c].meshed() && !model.interfaces[c])
      refuse(*model.blocks_of("Crack")[c], "a meshed crack",
             "Describe it by level sets or a polyline, on an uncracked mesh.");
    if (model.cracks[c].cohesive)
      refuse(*model.blocks_of("Crack")[c], "a cohesive Interface",
             "A cohesive crack advances by itself in a static analysis.");
  }
  for (const Model::Material &material : model.materials)
    if (!material.is_elastic())
      refuse(*material.parameters, "plasticity", "Use a linear elastic material.");
  for (const Parameters &block : model.blocks)
    if ((block.block.kind == "Load" || block.block.kind == "Support") && block.has("Load curve"))
      refuse(block, "a 'Load curve'", "The loads are those at the peak of the cycle: remove the curve.");
}

void GrowthAnalysis::run(const Model &model, Results &results, Journal &journal) const {
  State state;
  state.cracks.resize(model.cracks.size());
  const Results::Transfer transfer = [&](Archive &archive) { state.transfer(archive); };
  results.start_or_resume(transfer);
  journal.notes.erase("stop");
  while (state.end.empty() && state.advance <= n_advances) {
    journal.begin(fmt::format("Advance {} of {}", state.advance, n_advances), state.advance, n_advances + 1);
    try {
      advance(model, results, journal, state);
    } catch (const ComputationError &error) {
      throw ComputationError(fmt::format("Advance {}: {} The earlier advances are kept.", state.advance, error.what()));
    }
    ++state.advance;
    if (!results.checkpoint(transfer, !state.end.empty() || state.advance > n_advances))
      return;
  }
  journal.notes["stop"] = state.end.empty() ? fmt::format("advances: all {} were made", n_advances) : state.end;
  journal.say("Growth stopped. Reason: " + journal.notes["stop"] +
              (counts_cycles() ? fmt::format(". Cycles: {:.6g}.", state.cycles) : "."));
}

void GrowthAnalysis::advance(const Model &model, Results &results, Journal &journal, State &state) const {
  std::vector<Crack> cracks = model.cracks;
  for (unsigned c = 0; c < cracks.size(); ++c) {
    state.cracks[c].shape(cracks[c], model.scope.dim);
    cracks[c].least_room = state.increment / 2;
  }
  const Discretization discretization(model, cracks, journal);
  const CrackSet &set = discretization.cracks;
  if (state.advance == 0 && set.fronts.empty())
    throw parameters.error("no crack has a front inside the body, so nothing can grow. Check the cracks' ends.");
  if (set.fronts.size() != std::exchange(state.n_fronts, set.fronts.size())) {
    const unsigned before = std::exchange(state.n_fragments, count_fragments(discretization.space));
    if (state.advance > 0 && (state.n_fragments > before || set.fronts.empty())) {
      state.end = state.n_fragments > before ? "severed: the next advance cuts the part in two"
                                             : "no front: the next advance ends them all at a surface or a crack";
      return;
    }
  }

  Equilibrium equilibrium(model, discretization.space, journal);
  const Solution solution = equilibrium.solve(model.factors(1, peak_factor()));
  const std::vector<FrontDrive> fronts = drive_fronts(model, solution, journal);
  count_cycles(set, fronts, state);
  std::vector<Row> rows;
  for (unsigned f = 0; f < fronts.size(); ++f) {
    const Front &front = set.fronts[f];
    const Vec &x = fronts[f].points[fronts[f].lead].frame.point;
    const Drive &lead = fronts[f].drives[fronts[f].lead];
    const double k_max = fronts[f].k_max[fronts[f].lead];
    rows.push_back({static_cast<double>(state.advance), state.cycles, set.cracks[front.crack].name,
                    static_cast<double>(front.number), x[0], x[1], x[2], state.extension[{front.crack, front.number}],
                    k_max, lead.k_min, lead.k_open, lead.range, counts_cycles() ? lead.rate : std::nan(""),
                    k_max > lead.k_min ? lead.range / (k_max - lead.k_min) : std::nan("")});
    journal.say(fmt::format("  {} at {}: K = {:.6g}{}", set.describe(front), to_text(x, model.scope.dim), k_max,
                            counts_cycles() ? fmt::format(" after {:.6g} cycles", state.cycles) : ""));
  }
  {
    const Journal::Phase phase(journal, "growth");
    plan_advance(model, discretization.space, fronts, state);
  }
  const bool is_last = !state.end.empty() || state.advance == n_advances;
  // The part may turn out to be severed next, so a state with a front near a surface is drawn as if it were the last.
  const bool may_be_last = std::any_of(set.fronts.begin(), set.fronts.end(),
                                       [&](const Front &front) { return front.clearance.min() < 2 * state.increment; });
  results.tabulate(solution, state.advance, state.advance, is_last);
  results.draw(solution, state.advance, state.advance, is_last || may_be_last);
  results.append("growth", rows);
}

std::vector<GrowthAnalysis::FrontDrive> GrowthAnalysis::drive_fronts(const Model &model, const Solution &solution,
                                                                     Journal &journal) const {
  const Journal::Phase phase(journal, "postprocess");
  std::vector<FrontDrive> fronts;
  for (unsigned f = 0; f < solution.space().cracks.fronts.size(); ++f) {
    FrontDrive &front = fronts.emplace_back(FrontDrive{solution.front_result(f, {}).points});
    for (const FrontPoint &point : front.points) {
      front.k_max.push_back(equivalent_k(point.k, point.elasticity.poisson));
      // A closed or unloaded crack's K is round-off, which must not grow it.
      const double noise =
          1e-3 * std::abs(point.t_stress) * std::sqrt(solution.space().front_cell_size[f](point.frame.s));
      const bool is_shut = point.k[0] < 0 && std::hypot(point.k[1], point.k[2]) < -0.02 * point.k[0];
      front.drives.push_back(drive(model, is_shut || front.k_max.back() < noise ? 0 : front.k_max.back()));
      if (front.drives.back().rate > (1 + 1e-5) * front.rate()) // a tie must not depend on round-off
        front.lead = front.drives.size() - 1;
    }
  }
  return fronts;
}

void GrowthAnalysis::count_cycles(const CrackSet &set, const std::vector<FrontDrive> &fronts, State &state) const {
  if (state.advance == 0 || !counts_cycles())
    return;
  double nearest = state.lead_length, rate = state.lead_rate; // unchanged if that front has ended
  for (unsigned f = 0; f < fronts.size(); ++f)
    if (const FrontFrame frame = set.fronts[f].closest(state.lead);
        set.fronts[f].distance(state.lead, frame) < nearest) {
      nearest = set.fronts[f].distance(state.lead, frame);
      Profile rates{set.fronts[f].length(), {}};
      for (const Drive &point : fronts[f].drives)
        rates.values.push_back(point.rate);
      if (set.fronts[f].closed)
        rates.values.push_back(rates.values[0]);
      rate = rates(frame.s);
    }
  // The rate is taken as exponential in the extension between the two ends: second order, and exact for a steep law.
  const double growth = std::log(rate / state.lead_rate);
  const double mean_slowness = rate == 0                 ? 2
                               : std::isinf(rate)        ? 0.5
                               : std::abs(growth) < 1e-9 ? 1
                                                         : -std::expm1(-growth) / growth;
  state.cycles += state.lead_length / state.lead_rate * mean_slowness;
}

void GrowthAnalysis::plan_advance(const Model &model, const Space &space, const std::vector<FrontDrive> &fronts,
                                  State &state) const {
  const CrackSet &set = space.cracks;
  unsigned leader = 0;
  double k_max = 0;
  for (unsigned f = 0; f < fronts.size(); ++f) {
    leader = fronts[f].rate() > (1 + 1e-5) * fronts[leader].rate() ? f : leader;
    k_max = std::max(k_max, *std::max_element(fronts[f].k_max.begin(), fronts[f].k_max.end()));
  }
  const double rate = fronts[leader].rate();
  if (k_max >= toughness || std::isinf(rate))
    state.end = fmt::format("toughness: K has reached {:.6g}", k_max);
  else if (!(rate > 0))
    state.end = "arrest: no point of any front grows";
  if (!state.end.empty())
    return;

  if (state.advance == 0)
    state.increment = parameters.optional_number("Increment").value_or(0.1 * set.fronts[0].clearance.min());
  double length = state.increment;
  if (state.advance > 0 && k_max > state.k_before)
    length = std::clamp(state.lead_length * std::log(1.001 * toughness / k_max) / std::log(k_max / state.k_before),
                        0.02 * length, length);

  std::vector<FrontAdvance> advances(fronts.size());
  for (unsigned f = 0; f < fronts.size(); ++f) {
    const std::array id{set.fronts[f].crack, set.fronts[f].number};
    for (unsigned i = 0; i < fronts[f].points.size(); ++i) {
      const FrontPoint &point = fronts[f].points[i];
      double share = std::min(fronts[f].drives[i].rate / rate, 1.);
      if (model.scope.dim == 2 && state.share.count(id) != 0 && f != leader &&
          share > 0) // the share half-way through the advance
        share = std::clamp(share + (share - state.share[id]) * length / (2 * state.lead_length), share / 2, 1.);
      advances[f].abscissae.push_back(point.frame.s);
      advances[f].lengths.push_back(share * length);
      advances[f].angles.push_back(straight ? 0 : kink_angle(point.k[0], point.k[1]));
    }
    state.share[id] = fronts[f].rate() / rate;
    state.extension[id] += advances[f].lengths[fronts[f].lead];
  }

  // A ripple on a front changes K by half its wavenumber times its height (Rice, 1985). With a steep law an explicit
  // advance would overshoot short ripples, so those are evened out.
  const unsigned lead = fronts[leader].lead;
  const double steepness = std::log(drive(model, 1.001 * fronts[leader].k_max[lead]).rate / rate) / std::log(1.001);
  for (unsigned c = 0; c < state.cracks.size(); ++c)
    grow(space, c, advances, 0.3 * std::clamp(steepness, 2., 8.) * length, state.cracks[c]);

  const FrontFrame &frame = fronts[leader].points[lead].frame;
  const double angle = advances[leader].angles[lead];
  state.lead = frame.point + length * (std::cos(angle) * frame.e1 + std::sin(angle) * frame.e2);
  state.lead_length = length;
  state.lead_rate = rate;
  state.k_before = k_max;
}

} // namespace fissura
