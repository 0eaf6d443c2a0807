#include "base/assertions.h"
#include "base/sets.h"
#include "fracture/propagation/new_front.h"
#include "fracture/propagation/sewing.h"
#include "mesh/polytope.h"
#include "mesh/surface_fit.h"

namespace fissura {

namespace {

using Values = CrackSheet::Values;
using Border = CrackSheet::Border;

/// Ligaments that break ahead of their time make an advance a leap if they add this share to its area.
constexpr double leap_share = 0.1;
/// A thin ligament breaks only if some of it lies further than this share of the disc's radius from every disc. So a
/// front may meet a wall at 42 degrees, and the gap that it opens in a wall has room for the two new ends.
constexpr double least_depth = 0.5;
/// The errors of three travels add up to less than this share of an edge.
constexpr double slack = 0.1;
/// Cracks merge if their planes are within this share of the advance, and their normals are this near.
constexpr double merging_height = 0.3, merging_cosine = 0.9;
/// Fronts that would meet on a ramp with a greater sine pass each other instead. A step of under this share of an
/// edge is no cliff: the ligament between the two would be too thin to mesh.
constexpr double steepest_ramp = 0.5, lowest_cliff = 0.25;
/// Lips that are this share of the advance, or of a front, apart are one surface.
constexpr double same_plane = 1e-2;
/// Two faces of the body meet in an edge if the surface turns by more than the first angle. A mesh with no curved edges
/// may turn by up to the second between the facets of one face.
constexpr double least_edge = pi / 9, most_between_facets = 62 * pi / 180;

/// Cracks what no disc can reach as it rolls through the ligament, with its centre free to go up to the walls. That one
/// rule heals cusps, joins fronts, opens a thin back wall and squares a front that runs along a wall.
void break_thin_ligaments(const Carrier &carrier, Values &ahead, Values radii) {
  for (double &radius : radii)
    radius *= Sweep::rounding_share;
  Values uncovered = ahead;
  carrier.travel(uncovered, radii);
  std::transform(uncovered.begin(), uncovered.end(), uncovered.begin(), std::negate<>());
  carrier.travel(uncovered, radii);
  for (unsigned v = 0; v < ahead.size(); ++v)
    uncovered[v] -= slack * carrier.samples[v].resolution;

  const auto is_thin = [&](unsigned v) { return ahead[v] >= 0 && uncovered[v] > 0; };
  const std::vector<unsigned> piece = carrier.sheet.components(is_thin);
  std::vector<bool> breaks(piece.size(), false);
  for (unsigned v = 0; v < piece.size(); ++v)
    if (is_thin(v) && uncovered[v] > least_depth * radii[v])
      breaks[piece[v]] = true;
  // Around a piece that stays, the front must keep its place between the vertices too.
  std::vector<bool> stays(piece.size(), false);
  const std::vector<std::vector<unsigned>> neighbours = carrier.sheet.neighbours();
  for (unsigned v = 0; v < piece.size(); ++v)
    if (is_thin(v) && !breaks[piece[v]]) {
      stays[v] = true;
      for (const unsigned next : neighbours[v])
        stays[next] = true;
    }
  for (unsigned v = 0; v < piece.size(); ++v)
    ahead[v] = stays[v] ? ahead[v] : std::min(ahead[v], -uncovered[v]);
}

unsigned nearest_front(const Sweep &sweep, const Vec &x) {
  return *std::min_element(sweep.fronts.begin(), sweep.fronts.end(), [&](unsigned a, unsigned b) {
    return sweep.set.fronts[a].distance(x) < sweep.set.fronts[b].distance(x);
  });
}

/// One advance of some cracks, on their common carrier.
class Extension {
public:
  Extension(Sweep given, const std::vector<Crack> &present)
      : sweep(std::move(given)), carrier(sweep, present), ahead(carrier.ahead) {
    Values lengths;
    for (const Sweep::Sample &sample : carrier.samples)
      lengths.push_back(sample.ray.length);
    carrier.travel(ahead, lengths);
    const double before = area(carrier.ahead), swept = area(ahead) - before;
    break_thin_ligaments(carrier, ahead, lengths);

    // Where the lengths of two fronts differ, a vertex between them may be reached though its neighbours are not.
    piece = carrier.sheet.components([&](unsigned v) { return ahead[v] < 0; });
    owners.resize(piece.size());
    for (unsigned v = 0; v < piece.size(); ++v)
      if (carrier.ahead[v] < 0)
        find_or_append(owners[piece[v]], carrier.samples[v].crack);
    const double far = sweep.set.body.bounds.diagonal();
    for (unsigned v = 0; v < piece.size(); ++v)
      ahead[v] = std::clamp(owners[piece[v]].empty() ? std::abs(ahead[v]) : ahead[v], -far, far);
    for (unsigned v = 0; v < piece.size(); ++v)
      FISSURA_ASSERT(carrier.ahead[v] >= 0 || ahead[v] <= 0); // a crack only grows
    has_leapt = area(ahead) - before > (1 + leap_share) * swept + square(carrier.samples.at(0).spacing);
  }

  /// Whether one of these members has joined one of the others.
  bool joins(const std::vector<Sweep::Member> &some) const {
    const auto is_one = [&](unsigned crack) {
      return std::any_of(some.begin(), some.end(), [&](const Sweep::Member &member) { return member.crack == crack; });
    };
    return std::any_of(owners.begin(), owners.end(), [&](const std::vector<unsigned> &all) {
      return std::any_of(all.begin(), all.end(), is_one) && !std::all_of(all.begin(), all.end(), is_one);
    });
  }

  /// Whether the fronts meet on ramps, where their heights differ, and nowhere on a cliff.
  bool is_gentle() const {
    const auto is_new = [&](unsigned v) { return ahead[v] < 0 && carrier.ahead[v] >= 0; };
    const std::vector<std::vector<unsigned>> neighbours = carrier.sheet.neighbours();
    for (unsigned v = 0; v < ahead.size(); ++v)
      for (const unsigned next : neighbours[v])
        if (const Vec edge = carrier.sheet.points[next] - carrier.sheet.points[v];
            is_new(v) && is_new(next) &&
            std::abs(edge * carrier.samples[v].ray.normal) >
                steepest_ramp * edge.norm() + lowest_cliff * carrier.samples[v].resolution)
          return false;
    return true;
  }

  /// `grown` holds the triangles of all members.
  void finish(OpenEdges &open, GrowingCrack &grown, GrowthEvents &events) {
    events.has_broken_ligament = events.has_broken_ligament || has_leapt || sweep.members.size() > 1;
    for (const std::vector<CrackSheet::BorderEdge> &loop : carrier.sheet.border_loops()) {
      note_contacts(loop, events);
      note_edges(loop, events);
    }
    const std::size_t n_before = grown.outlines.size();
    for (const CrackSheet::ZeroLine &line : carrier.sheet.zero_lines(ahead))
      if (const std::optional<GrowingCrack::Outline> front = fit_front(sweep, carrier, line))
        grown.outlines.push_back(*front);
    if (sweep.members.size() == 1 && grown.outlines.size() - n_before < sweep.fronts.size())
      for (std::size_t o = n_before; o < grown.outlines.size(); ++o)
        note_joint(grown.outlines[o].knots, events);
    sew_band(sweep, carrier, ahead, open, grown);
  }

private:
  unsigned own() const { return sweep.members[0].crack; }

  double area(const Values &values) const {
    const std::vector<Vec> &x = carrier.sheet.points;
    const double far = sweep.set.body.bounds.diagonal();
    const auto at = [&](unsigned v) { return std::clamp(values[v], -far, far); };
    double sum = 0;
    for (const auto &[a, b, c] : carrier.sheet.triangles())
      if (std::min({at(a), at(b), at(c)}) < 0)
        sum += measure(clip({x[a], x[b], x[c]}, {at(a), at(b), at(c)}));
    return sum;
  }

  /// A front that stems from two, as behind a hole, is a link-up of the crack with itself.
  void note_joint(const std::vector<Front::Knot> &knots, GrowthEvents &events) const {
    const auto joint = std::adjacent_find(knots.begin(), knots.end(), [&](const Front::Knot &a, const Front::Knot &b) {
      return nearest_front(sweep, a.point) != nearest_front(sweep, b.point);
    });
    if (joint != knots.end()) {
      events.link_ups.push_back({own(), own(), joint->point});
      events.has_broken_ligament = true;
    }
  }

  /// A stretch of a wall that is cracked now, and was nowhere before, is a break-through or a link-up.
  void note_contacts(const std::vector<CrackSheet::BorderEdge> &loop, GrowthEvents &events) const {
    const std::size_t n = loop.size();
    const auto is_cracked = [&](std::size_t i) { return std::min(ahead[loop[i % n].from], ahead[loop[i % n].to]) < 0; };
    const auto goes_on = [&](std::size_t i) {
      return ahead[loop[i % n].from] < 0 && loop[i % n].label == loop[(i + n - 1) % n].label;
    };
    std::size_t first = 0;
    while (first + 1 < n && goes_on(first))
      ++first;
    for (std::size_t from = first, to = first; from < first + n; from = to) {
      std::vector<unsigned> run{loop[from % n].from, loop[from % n].to};
      for (to = from + 1; to < first + n && goes_on(to); ++to)
        run.push_back(loop[to % n].to);
      if (!is_cracked(from) || loop[from % n].label.kind == Border::rim ||
          std::any_of(run.begin(), run.end(), [&](unsigned v) { return carrier.ahead[v] < 0; }))
        continue;
      events.has_broken_ligament = true;
      const Vec &place = carrier.sheet.points[run[run.size() / 2]];
      if (const Border &wall = loop[from % n].label; wall.kind == Border::junction)
        events.link_ups.push_back({own(), wall.other, place});
      else
        events.breaches.push_back({own(), place});
    }
  }

  /// An end of a front that has gone round an edge of the body has broken through too.
  void note_edges(const std::vector<CrackSheet::BorderEdge> &loop, GrowthEvents &events) const {
    const std::vector<Vec> &x = carrier.sheet.points;
    const std::size_t n = loop.size();
    for (std::size_t i = 0; i < n; ++i) {
      const unsigned v = loop[i].from;
      if (!(ahead[v] < 0 && carrier.ahead[v] >= 0) || loop[i].label.kind != Border::mouth ||
          loop[(i + n - 1) % n].label.kind != Border::mouth)
        continue;
      const double near = slack * carrier.samples[v].resolution;
      const auto chord = [&](std::size_t step) {
        std::size_t j = (i + step) % n;
        while (j != i && loop[j].label == loop[(j + n - 1) % n].label && (x[loop[j].from] - x[v]).norm() < near)
          j = (j + step) % n;
        return x[loop[j].from] - x[v];
      };
      const Vec after = chord(1), before = chord(n - 1);
      const double turn = std::acos(std::clamp(-unit(after) * unit(before), -1., 1.));
      const auto is_true_face = [&](const Vec &side) {
        const std::optional<SurfaceFit> fit = surface_near(sweep.set.body, x[v] + side / 2, near);
        return fit && (fit->bulge > 0 || fit->misfit == 0);
      };
      const auto is_listed = [&](const GrowthEvents::Breach &breach) {
        return (breach.place - x[v]).norm() < sweep.longest + near;
      };
      if (turn > least_edge && (turn > most_between_facets || is_true_face(after) || is_true_face(before)) &&
          std::none_of(events.breaches.begin(), events.breaches.end(), is_listed))
        events.breaches.push_back({own(), x[v]});
    }
  }

  const Sweep sweep;
  Carrier carrier;
  /// By vertex: negative where it is cracked after the advance; and the connected piece of that.
  Values ahead;
  std::vector<unsigned> piece;
  /// By piece, the cracks that it holds.
  std::vector<std::vector<unsigned>> owners;
  bool has_leapt = false;
};

/// Where the fronts of two cracks come near each other in about one plane.
struct Meeting {
  Vec place;
  /// -1 if their sides are opposite.
  int sense;
  /// Whether their lips have a point in common already, as they may have been given.
  bool touch = false;
};

/// The least height at which a front lies over or under the lips of other cracks.
std::pair<double, Meeting> overlap(const Sweep &a, const Sweep &b) {
  std::pair<double, Meeting> least{infinity, {}};
  for (const unsigned f : a.fronts)
    for (const FrontFrame &frame : a.frames[f])
      for (const auto &[crack, sense] : b.members) {
        const CrackSurface &other = *b.set.cracks[crack].surface;
        const Plane plane = other.level(frame.point);
        const double cosine = sense * plane.normal * a.ray(f, frame).normal;
        // At an angle they may cross, and are then a step apart nearby.
        const double height = std::abs(plane.distance(frame.point)) + a.longest * cross(plane.normal, frame.e2).norm();
        if (height < least.first && other.ahead(frame.point) < same_plane * a.set.fronts[f].length())
          least = {height, {frame.point, cosine > 0 ? 1 : -1, true}};
      }
  return least;
}

std::optional<Meeting> find_meeting(const Sweep &a, const Sweep &b) {
  const double advance = std::max(a.longest, b.longest);
  for (const auto &[height, meeting] : {overlap(a, b), overlap(b, a)})
    if (height <= advance) // unless they are one surface, they have passed each other
      return height <= same_plane * advance ? std::optional(meeting) : std::nullopt;
  double least = (1 + 2 * Sweep::rounding_share) * advance;
  std::optional<Meeting> meeting;
  for (const unsigned f : a.fronts)
    for (const FrontFrame &frame : a.frames[f]) {
      const Sweep::Ray own = a.ray(f, frame);
      const Vec end = own.start + own.length * own.direction;
      const Sweep::Sample other = b.at(end);
      const double cosine = own.normal * other.normal;
      if (const double gap = other.ahead - other.ray.length;
          gap < least && std::abs(cosine) > merging_cosine && std::abs(other.level.value) < merging_height * advance) {
        least = gap;
        meeting = {end - gap / 2 * other.ray.direction, cosine > 0 ? 1 : -1};
      }
    }
  return meeting;
}

/// The cracks that have fronts, in groups that become one crack each.
std::vector<std::vector<Sweep::Member>> find_merges(const CrackSet &set, const std::vector<FrontAdvance> &advances,
                                                    GrowthEvents &events) {
  std::vector<std::vector<Sweep::Member>> groups;
  for (const Front &front : set.fronts)
    if (groups.empty() || groups.back()[0].crack != front.crack)
      groups.push_back({{front.crack}});
  for (std::size_t a = 0; a < groups.size(); ++a)
    for (std::size_t b = a + 1; b < groups.size(); ++b) {
      const auto meeting = find_meeting({set, advances, groups[a]}, {set, advances, groups[b]});
      std::vector<Sweep::Member> both = groups[a];
      for (std::size_t m = 0; meeting && m < groups[b].size(); ++m)
        both.push_back({groups[b][m].crack, meeting->sense * groups[b][m].sense});
      const auto join_on_ramp = [&] {
        const Extension trial({set, advances, both}, set.cracks);
        return trial.joins(groups[b]) && trial.is_gentle();
      };
      if (!meeting || !(meeting->touch || join_on_ramp()))
        continue;
      events.merges.push_back({groups[a][0].crack, groups[b][0].crack, meeting->place});
      groups[a] = both;
      groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(std::exchange(b, a)));
    }
  return groups;
}

/// Whether two fronts of one crack could meet in this advance, and not just pass over each other.
bool may_meet(const Sweep &sweep, unsigned a, unsigned b) {
  const Front &other = sweep.set.fronts[b];
  const auto is_nearer = [&](const FrontFrame &p, const FrontFrame &q) {
    return other.distance(p.point) < other.distance(q.point);
  };
  const FrontFrame &own = *std::min_element(sweep.frames[a].begin(), sweep.frames[a].end(), is_nearer);
  const Vec gap = sweep.ray(b, other.closest(own.point)).start - own.point;
  const double height = std::abs(gap * own.e2);
  return gap.norm() < 2 * sweep.reach &&
         (height < merging_height * gap.norm() || (height < merging_height * sweep.longest && gap * own.e1 > -height));
}

/// The fronts of a sweep, in sets that need a common carrier.
std::vector<std::vector<unsigned>> neighbouring_fronts(const Sweep &sweep, const std::vector<FrontAdvance> &advances) {
  if (sweep.members.size() > 1)
    return {sweep.fronts};
  std::vector<std::vector<unsigned>> sets;
  for (const unsigned f : sweep.fronts) {
    std::vector<unsigned> own{f};
    for (auto other = sets.begin(); other != sets.end();) {
      std::vector<unsigned> both = *other;
      both.insert(both.end(), own.begin(), own.end());
      if (std::any_of(other->begin(), other->end(), [&](unsigned g) { return may_meet(sweep, g, f); }) &&
          Extension({sweep.set, advances, sweep.members, both}, sweep.set.cracks).is_gentle()) {
        own = both;
        other = sets.erase(other);
      } else
        ++other;
    }
    sets.push_back(own);
  }
  return sets;
}

/// Fronts keep their numbers: they are sorted by the old front that they come from, and by their place along it.
void put_in_old_order(const Sweep &sweep, std::vector<GrowingCrack::Outline> &outlines) {
  const auto origin = [&](const GrowingCrack::Outline &outline) {
    const Vec &x = outline.knots[outline.knots.size() / 2].point;
    const unsigned f = nearest_front(sweep, x);
    return std::pair(f, sweep.set.fronts[f].closest(x).s);
  };
  std::sort(outlines.begin(), outlines.end(), [&](const auto &a, const auto &b) { return origin(a) < origin(b); });
}

} // namespace

// One crack grows after another, so two that head for the same place do not cross: the second ends on the first.
GrowthEvents grow_surfaces(const CrackSet &set, const std::vector<FrontAdvance> &advances,
                           std::vector<GrowingCrack> &cracks) {
  GrowthEvents events;
  std::vector<Crack> present = set.cracks;
  const std::vector<std::vector<Sweep::Member>> groups = find_merges(set, advances, events);
  for (const std::vector<Sweep::Member> &group : groups) {
    const Sweep sweep(set, advances, group);
    // All cracks with a front get their sheets in the first advance.
    GrowingCrack whole = cracks[group[0].crack].points.empty() ? sheet_of(sweep) : GrowingCrack();
    for (const auto &[crack, sense] : group)
      append(whole, cracks[crack], sense);
    OpenEdges open = open_fronts(whole);
    for (const std::vector<unsigned> &fronts : neighbouring_fronts(sweep, advances))
      Extension({set, advances, group, fronts}, present).finish(open, whole, events);
    put_in_old_order(sweep, whole.outlines);
    if (whole.triangles.empty())
      throw ComputationError("the grown surface of Crack " + set.cracks[group[0].crack].name + " cannot be built.");
    cracks[group[0].crack] = std::move(whole);
    for (const Sweep::Member &member : group) {
      if (&member != group.data())
        cracks[member.crack] = GrowingCrack::absorbed();
      if (&group != &groups.back())
        cracks[member.crack].shape(present[member.crack], 3, &set.body);
    }
  }
  return events;
}

} // namespace fissura
