// Random cracks grow through random parts at random smooth speeds, with no solve. FISSURA_GROWTHS="first count" chooses
// the seeds.

#include "enrichment/audit/geometry_audit.h"
#include "fracture/propagation/growing_crack.h"
#include "mesh/polytope.h"
#include "mesh/surface_fit.h"
#include "simulator/interfaces/crack.h"
#include "tests/fracture/propagation/random_part.h"
#include "tests/helpers.h"

#include <fmt/format.h>

#include <iostream>
#include <sstream>

namespace {

constexpr unsigned growths_in_part = 10, most_advances = 6, growths_between_audits = 20;

std::string numbers(const Vec &x) { return fmt::format("{}, {}, {}", x[0], x[1], x[2]); }

/// On the surface, at a vertex, or inside; in the plane y = 0, in one beside it, or at any angle.
Crack random_crack(const Body &body, Dice &dice, const std::optional<Vec> &beside) {
  const Vec wanted = beside ? *beside + vec(dice.maybe_round(-3, 3), 0, dice.maybe_round(-2, 2))
                            : vec(dice.maybe_round(-6, 6), 0, dice.maybe_round(-1, 4));
  Vec centre = body.locate(wanted) && dice.chance(0.3) ? wanted : body.nearest_surface(wanted).point;
  centre[1] = dice.chance(0.6) ? 0 : dice.between(-0.3, 0.3);
  const Vec normal = dice.chance(0.6)   ? axis(1)
                     : dice.chance(0.7) ? unit(vec(dice.between(-0.6, 0.6), 1, dice.between(-0.6, 0.6)))
                                        : axis(0);
  const double angle = dice.chance(0.6) ? 0 : dice.between(0, pi), size = dice.chance(0.1) ? 1e-3 : 1;
  const Vec u = unit(reject(axis(2), normal)), first = std::cos(angle) * u + std::sin(angle) * cross(normal, u);
  Crack crack{beside ? "second" : "first"};
  make_plugin<CrackPlugin>("ellipse",
                           {{"Center", numbers(centre)},
                            {"First axis", numbers(size * dice.maybe_round(0.4, 1.6) * first)},
                            {"Second axis", numbers(size * dice.maybe_round(0.4, 1.6) * cross(normal, first))}})
      ->shape(body, crack);
  return crack;
}

/// A speed and a kink that vary smoothly in space. The speed may fall to 0 on a part of a front.
struct Drift {
  Drift(Dice &dice, double size)
      : wave(vec(dice.between(-1, 1), dice.between(-1, 1), dice.between(-1, 1)) / size), phase(dice.between(0, 2 * pi)),
        variation(dice.chance(0.3) ? 0 : dice.between(0, 1.3)), kink(dice.chance(0.6) ? 0 : dice.between(-0.3, 0.3)),
        share(dice.chance(0.1) ? dice.between(0, 0.02) : dice.between(0.1, 0.5)) {}

  FrontAdvance along(const Front &front, double length) const {
    constexpr unsigned n = 12;
    FrontAdvance advance{{}, {}, {}, std::max(front.room.min(), length / 2) / 4};
    for (unsigned i = 0; i < n + (front.closed ? 0 : 1); ++i) {
      const double angle = wave * front.at(front.length() * i / n).point + phase;
      advance.lengths.push_back(length * std::max(1 + variation * std::sin(angle), 0.) / (1 + variation));
      advance.angles.push_back(kink * std::cos(angle / 2) * advance.lengths.back() / length);
    }
    return advance;
  }

  Vec wave;
  double phase, variation, kink, share;
};

double area_of(const GrowingCrack &crack) {
  double area = 0;
  for (const auto &[a, b, c] : crack.triangles)
    area += measure({crack.points[a], crack.points[b], crack.points[c]});
  return area;
}

/// What must hold after an advance. It shares no code with growth.
class Inspector {
public:
  Inspector(const CrackSet &before, const CrackSet &after, double size, double advance)
      : before(before), after(after), body(after.body), size(size), advance(advance) {}

  std::vector<std::string> faults;

  /// No edge has two triangles on one side. One with none on its other side is a front, a mouth or a junction; or the
  /// crack has come round and laps over itself there.
  void check_borders(unsigned c, const GrowingCrack &crack) {
    std::vector<std::pair<std::uint64_t, unsigned>> edges;
    const auto key = [](std::uint64_t a, std::uint64_t b) { return a << 32U | b; };
    for (unsigned t = 0; t < crack.triangles.size(); ++t)
      for (unsigned i = 0; i < 3; ++i)
        edges.emplace_back(key(crack.triangles[t][i], crack.triangles[t][(i + 1) % 3]), t);
    std::sort(edges.begin(), edges.end());
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const auto [edge, t] = edges[e];
      const Vec &a = crack.points[edge >> 32U], &b = crack.points[edge & invalid], x = (a + b) / 2;
      require(e == 0 || edges[e - 1].first != edge, "no manifold", x);
      const std::uint64_t twin = key(edge & invalid, edge >> 32U);
      const auto found = std::lower_bound(edges.begin(), edges.end(), std::pair(twin, 0U));
      if ((found != edges.end() && found->first == twin) || to_fronts(after, x) < 0.05 * size ||
          is_on_wall(c, x, 0.02 * size))
        continue;
      const auto goes_on = [&, t = t](double sense) {
        const Vec beside = x + sense * 0.05 * size * unit(cross(b - a, crack.normals[t]));
        const std::vector<Patch> patches = after.cracks[c].surface->patches(beside, 0.03 * size);
        return is_on_wall(c, beside, 0.03 * size) ||
               std::any_of(patches.begin(), patches.end(), [&](const Patch &patch) {
                 return (closest_point(patch.polygon, beside) - beside).norm() < 0.03 * size;
               });
      };
      require(a == b || (goes_on(1) && goes_on(-1)), "a loose edge", x);
    }
  }

  void check_front(const Front &front) {
    for (const double s : front.closed ? std::vector<double>() : std::vector{0., front.length()}) {
      const FrontFrame end = front.at(s);
      require(is_on_wall(front.crack, end.point, 0.02 * size), "a loose end", end.point);
      bool touches = is_on_crack(front.crack, end.point, 0.02 * size) ||
                     (body.nearest_surface(end.point).point - end.point).norm() < 1e-3 * size;
      for (unsigned i = 0; i < 8; ++i)
        touches =
            touches ||
            !body.locate(end.point + 1e-3 * size * (std::cos(i * pi / 4) * end.e1 + std::sin(i * pi / 4) * end.e3));
      require(touches, "a hair of material at an end", end.point);
    }
    for (unsigned i = 0; i <= n_samples; ++i) {
      const FrontFrame frame = front.at(front.length() * i / n_samples);
      const Vec &x = frame.point;
      require(body.locate(x) || surface_near(body, x, 0.02 * size), "a front outside the body", x);
      // A ligament that breaks is no wider than the advance.
      require(to_fronts(before, x) < 2 * advance + 0.05 * size, "a leap", x);
      require(after.cracks[front.crack].surface->level(x).normal * frame.e2 > 0.8, "a front off its crack", x);
    }
  }

  /// The old front is cracked, and so is each ray up to its end, a wall or the rays from elsewhere; but fronts that
  /// merge leave their rays.
  void check_rays(const Front &front, const FrontAdvance &made, bool has_merged) {
    for (unsigned i = 1; i + 1 < made.lengths.size(); ++i) {
      const FrontFrame frame = front.at(front.length() * i / (made.lengths.size() - (front.closed ? 0 : 1)));
      for (unsigned step = 0; step <= (has_merged ? 0 : n_samples); ++step) {
        const Vec x = frame.point + made.lengths[i] * step / n_samples * frame.kinked(made.angles[i]);
        double nearest = infinity;
        for (const Crack &crack : after.cracks)
          nearest = std::min(nearest, crack.surface->distance(x));
        if (!body.locate(x) || is_on_wall(front.crack, x, advance / n_samples) ||
            to_fronts(before, x) < 0.95 * (x - frame.point).norm() - 1e-3 * size)
          break;
        require(nearest < 0.02 * size + 0.2 * advance, step == 0 ? "a crack that has healed" : "a ray left whole", x);
      }
    }
  }

  void require(bool holds, const std::string &fault, const Vec &x) {
    if (!holds && faults.empty())
      faults.push_back(fault + " at " + to_text(x, 3));
  }

private:
  static constexpr unsigned n_samples = 10;

  static double to_fronts(const CrackSet &set, const Vec &x) {
    double nearest = infinity;
    for (const Front &front : set.fronts)
      nearest = std::min(nearest, front.distance(x));
    return nearest;
  }

  bool is_on_crack(unsigned own, const Vec &x, double reach) const {
    for (unsigned c = 0; c < after.cracks.size(); ++c)
      if (c != own && after.cracks[c].surface->distance(x) < reach)
        return true;
    return false;
  }

  bool is_on_wall(unsigned own, const Vec &x, double reach) const {
    return is_on_crack(own, x, reach) || surface_near(body, x, reach);
  }

  const CrackSet &before, &after;
  const Body &body;
  const double size, advance;
};

std::string audit_cut(const CrackSet &set) {
  const Mesh mesh(set.body, 2, set.refinement(2, 0, {}), world());
  for (const AuditCheck &check : audit_geometry(Space(mesh, set, false)))
    if (!check.passed())
      return check.finding;
  return "";
}

struct Tally {
  unsigned n_advances = 0, n_breaches = 0, n_merges = 0, n_link_ups = 0;
};

/// The first fault, if there is one.
std::string grow_at_random(const Body &body, unsigned seed, Tally &tally) {
  Dice dice(seed);
  std::optional<CrackSet> set;
  std::vector<Crack> cracks;
  const auto has_front = [&](unsigned c) {
    return std::any_of(set->fronts.begin(), set->fronts.end(), [&](const Front &front) { return front.crack == c; });
  };
  while (!set || !has_front(0) || !has_front(cracks.size() - 1)) {
    cracks = {random_crack(body, dice, {})};
    if (dice.chance(0.35))
      cracks.push_back(random_crack(body, dice, cracks[0].surface->outline(body)[0].at(0).point));
    set.emplace(body, cracks);
  }
  double size = 0, area = 0;
  for (const Crack &crack : cracks)
    size = std::max(size, crack.surface->outline(body)[0].length() / (2 * pi));
  const Drift drift(dice, 2 * size);
  std::vector<GrowingCrack> grown(cracks.size());
  for (unsigned number = 1; number <= most_advances && !set->fronts.empty(); ++number) {
    const double length = drift.share * size;
    std::vector<FrontAdvance> advances;
    for (const Front &front : set->fronts)
      advances.push_back(drift.along(front, length));
    const GrowthEvents events = grow(*set, advances, grown);
    tally = {tally.n_advances + 1, tally.n_breaches + !events.breaches.empty(), tally.n_merges + !events.merges.empty(),
             tally.n_link_ups + !events.link_ups.empty()};
    double new_area = 0;
    for (unsigned c = 0; c < cracks.size(); ++c) {
      grown[c].shape(cracks[c], 3, &body);
      cracks[c].least_room = length / 2;
      new_area += area_of(grown[c]);
    }
    const CrackSet before = *set;
    set.emplace(body, cracks);
    size += length;
    Inspector inspector(before, *set, size, length);
    inspector.require(new_area > 0.99 * std::exchange(area, new_area), "less area", Vec());
    for (unsigned c = 0; c < cracks.size(); ++c)
      inspector.check_borders(c, grown[c]);
    for (const Front &front : set->fronts)
      inspector.check_front(front);
    for (unsigned f = 0; f < advances.size(); ++f)
      inspector.check_rays(before.fronts[f], advances[f], !events.merges.empty());
    if (!inspector.faults.empty())
      return fmt::format("advance {}: {}", number, inspector.faults[0]);
  }
  return seed % growths_between_audits == 0 ? audit_cut(*set) : "";
}

} // namespace

TEST_CASE("Random cracks grow through random parts with no broken invariant", "[growths]") {
  // Some growths break an invariant, as doc/validation.md says. These do not.
  unsigned first = 100, count = 80;
  if (const char *given = std::getenv("FISSURA_GROWTHS"))
    std::istringstream(given) >> first >> count;
  Tally tally;
  std::optional<Body> body;
  for (unsigned seed = first; seed < first + count; ++seed) {
    if (Dice dice(~(seed / growths_in_part)); !body || seed % growths_in_part == 0)
      body.emplace(random_part(dice));
    std::string fault;
    try {
      fault = grow_at_random(*body, seed, tally);
    } catch (const std::exception &error) {
      fault = error.what();
    }
    if (!fault.empty())
      FAIL_CHECK("Growth " << seed << ": " << fault);
  }
  std::cout << fmt::format("{} growths of {} advances: {} break through, {} merge, {} link up.\n", count,
                           tally.n_advances, tally.n_breaches, tally.n_merges, tally.n_link_ups);
  CHECK((count < 80 || std::min({tally.n_breaches, tally.n_merges, tally.n_link_ups}) > 0));
}
