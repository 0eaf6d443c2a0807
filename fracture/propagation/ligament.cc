// The new fronts bound what a disc can reach as it rolls through the ligament, with its centre free to go up to the
// walls. That one rule heals cusps, merges fronts, opens a thin back wall and squares a front that nears a wall.

#include "fracture/propagation/ligament.h"

namespace fissura {
namespace {

/// A front that meets a wall at under 45 degrees leaves a wedge, which counts as a thin ligament.
const double wedge_cosine = std::cos(pi / 4);
/// The disc may overlap the markers by this share, which their spacing alone can cause.
constexpr double disc_slack = 0.03;
/// A gap in a front that is narrower than this many radii has no room for its two caps.
constexpr double narrowest_breach = 3;
/// Rays that close up to this share of their distance leave a hollow far tighter than the disc.
constexpr double least_spread = 0.2;
/// Cracks merge if their planes are within this share of the disc's radius.
constexpr double merging_height = 0.6;

/// The maximal runs of markers that pass a test, in order along the sweep.
template <typename Test>
std::vector<std::vector<unsigned>> runs_of(const Sweep &sweep, const Test &passes) {
  std::vector<std::vector<unsigned>> runs;
  const auto n = static_cast<unsigned>(sweep.markers.size());
  for (unsigned i = 0; i < n; ++i)
    if (passes(sweep.markers[i])) {
      if (runs.empty() || runs.back().back() + 1 != i)
        runs.emplace_back();
      runs.back().push_back(i);
    }
  if (sweep.period > 0 && runs.size() > 1 && runs.front().front() == 0 && runs.back().back() + 1 == n) {
    runs.back().insert(runs.back().end(), runs.front().begin(), runs.front().end());
    runs.erase(runs.begin());
  }
  return runs;
}

bool lives(const Marker &marker) { return marker.fate == Marker::lives; }

/// The point of another marker's way that lies in the disc ahead of this one, as seen along the crack's normal.
std::optional<Vec> in_disc(const Marker &own, const Marker &other, double radius, double height) {
  const Vec centre = own.to + radius * own.forward;
  const Vec way = reject(other.to - other.from, own.normal), start = reject(centre - other.from, own.normal);
  const double share = way.norm_square() > 0 ? std::clamp(start * way / way.norm_square(), 0., 1.) : 0;
  if (!((start - share * way).norm_square() < square((1 - disc_slack) * radius)))
    return {};
  const Vec x = other.from + share * (other.to - other.from);
  return std::abs((x - own.to) * own.normal) < height ? std::optional(x) : std::nullopt;
}

bool is_in_sight(const GrowthRegion &region, const Vec &from, const Vec &to) {
  return region.contains(to) && region.contains(0.5 * (from + to));
}

bool lies_over(const CrackSurface &surface, const Vec &x, double height) {
  const Plane plane = surface.level(x);
  return std::abs(plane.distance(x)) < height && surface.ahead(x - plane.distance(x) * plane.normal) < 0;
}

/// Where rays converge at a low angle, they pass each other long before either enters the other's disc.
void end_crowded_rays(Sweep &sweep, double rounding) {
  std::vector<Marker> &markers = sweep.markers;
  std::vector<unsigned> crowded;
  for (unsigned i = 0; i < markers.size(); ++i)
    for (unsigned j = sweep.neighbour(i, 1); lives(markers[i]) && j != invalid && j != i; j = sweep.neighbour(j, 1)) {
      const Marker &a = markers[i], &b = markers[j];
      const double before = (b.from - a.from).norm();
      if (before > 2 * rounding || a.tangent * b.tangent < 0.5)
        break;
      if (lives(b) && !a.is_ghost && !b.is_ghost && (b.to - a.to) * unit(a.tangent + b.tangent) < least_spread * before)
        crowded.insert(crowded.end(), {i, j});
    }
  for (const unsigned i : crowded)
    markers[i].fate = Marker::overrun;
}

/// Living markers in a row.
struct Run {
  Sweep *sweep;
  std::vector<unsigned> indices;
  unsigned next = invalid, previous = invalid;

  const Marker &end(int sense) const { return sweep->markers[sense > 0 ? indices.back() : indices.front()]; }
  Marker::Fate beyond(int sense) const {
    const unsigned i = sweep->neighbour(sense > 0 ? indices.back() : indices.front(), sense);
    return i == invalid ? Marker::outside : sweep->markers[i].fate;
  }
};

/// The two ends of a cap touch one disc, so the ends are paired by the centres of theirs.
void link(std::vector<Run> &runs, double rounding) {
  const auto centre = [&](const Marker &marker) { return marker.to + rounding * marker.forward; };
  std::vector<std::tuple<double, unsigned, unsigned>> pairs;
  for (unsigned a = 0; a < runs.size(); ++a)
    for (unsigned b = 0; b < runs.size(); ++b)
      if (runs[a].beyond(1) == Marker::overrun || runs[b].beyond(-1) == Marker::overrun)
        pairs.emplace_back((centre(runs[a].end(1)) - centre(runs[b].end(-1))).norm(), a, b);
  std::sort(pairs.begin(), pairs.end());
  for (const auto &[distance, a, b] : pairs)
    if (distance < 2.5 * rounding && runs[a].next == invalid && runs[b].previous == invalid) {
      runs[a].next = b;
      runs[b].previous = a;
    }
}

/// The cubic that comes nearest to a circular arc.
void add_cap(const Marker &from, const Marker &to, double step, std::vector<OutlinePoint> &points) {
  const Vec leaving = cross(from.forward, from.normal), arriving = cross(to.forward, to.normal),
            chord = to.to - from.to;
  const auto angle_to_chord = [&](const Vec &tangent) { return std::acos(std::clamp(tangent * unit(chord), -1., 1.)); };
  const double turn = std::min(angle_to_chord(leaving) + angle_to_chord(arriving), 1.5 * pi);
  const double handle = chord.norm() / (3 * square(std::cos(turn / 4)));
  const auto n = static_cast<unsigned>(std::max(3 * handle / step, 3 * turn / turn_between_knots));
  for (unsigned i = 1; i < n; ++i) {
    const double t = 1. * i / n;
    points.push_back(
        {from.to + t * t * (3 - 2 * t) * chord + 3 * t * (1 - t) * handle * ((1 - t) * leaving - t * arriving),
         unit(from.normal + t * (to.normal - from.normal))});
  }
}

/// Continues a line to well outside the region; square to the wall, if a ligament has broken there.
void lead_out(const Run &run, int sense, double rounding, std::vector<OutlinePoint> &points) {
  const Sweep &sweep = *run.sweep;
  const Marker &end = run.end(sense);
  std::vector<Vec> line;
  line.reserve(points.size());
  for (const OutlinePoint &point : points)
    line.push_back(point.point);
  LineEnd heading(line, sweep.spacing, end.normal);
  const double radius = std::max(std::min(rounding, end.length()), 2 * sweep.step);
  const double step = std::min(sweep.step, radius * turn_between_knots / 2);
  for (double inside = 0, outside = 0; outside < 0.6 * sweep.spacing;) {
    if (outside == 0 && (run.beyond(sense) != Marker::outside || inside > 2 * sweep.step))
      heading.steer(sweep.region.outward(heading.point, end.normal), radius, step);
    heading.advance(step);
    const bool is_inside = sweep.region.contains(heading.point);
    if (outside > 0 && (is_inside || sweep.region.contains(heading.point + step * heading.tangent)))
      return;
    (is_inside ? inside : outside) += step;
    points.push_back({heading.point, end.normal});
    if (inside > 8 * rounding + 2 * sweep.spacing)
      throw ComputationError("the new front cannot be closed or led to a surface at " + to_text(end.to, 3) + ".");
  }
}

/// How far a ray goes until it leaves the cracked area through an outline, and where.
std::optional<std::pair<double, Vec>> outline_crossing(const Marker &marker, const std::vector<DenseOutline> &outlines,
                                                       double height) {
  std::optional<std::pair<double, Vec>> first;
  const Vec across = cross(marker.ray, marker.normal);
  for (const DenseOutline &outline : outlines)
    for (std::size_t i = outline.closed ? 0 : 1, n = outline.points.size(); i < n; ++i) {
      const Vec a = outline.points[(i + n - 1) % n].point - marker.from, b = outline.points[i].point - marker.from;
      if (!(a * across <= 0 && b * across > 0))
        continue;
      const Vec x = a + (a * across) / ((a - b) * across) * (b - a);
      if (const double distance = x * marker.ray;
          distance > -0.1 * height && std::abs(x * marker.normal) < height && (!first || distance < first->first))
        first = {distance, marker.from + x};
    }
  return first;
}

/// How far a ray goes until it is as near to another marker's start as to its own, and that one's height above it.
std::array<double, 2> medial_point(const Marker &marker, const Sweeps &sweeps, double height) {
  std::array<double, 2> nearest{infinity, 0};
  for (const Sweep *sweep : sweeps)
    for (const Marker &other : sweep->markers) {
      const Vec offset = other.from - marker.from;
      const double above = offset * marker.normal, ahead = offset * marker.ray;
      if (const double distance = (offset.norm_square() - square(above)) / (2 * ahead);
          !other.is_ghost && ahead > 1e-6 * height && std::abs(above) < height && distance < nearest[0])
        nearest = {distance, other.ray * marker.ray < 0 ? above : 0};
    }
  return nearest;
}

/// The crack reaches a little beyond its triangles, so even outside the body they must not pass the end of a front.
void keep_behind_ends(const std::vector<DenseOutline> &outlines, double reach, Vec &x) {
  Vec back;
  for (const DenseOutline &outline : outlines)
    for (const std::size_t i :
         outline.closed ? std::vector<std::size_t>() : std::vector{0UL, outline.points.size() - 2}) {
      const OutlinePoint &a = outline.points[i], &b = outline.points[i + 1];
      if (const Vec forward = unit(cross(a.normal, b.point - a.point)); (x - a.point).norm() < reach) {
        reach = (x - a.point).norm();
        back = std::max((x - a.point) * forward, 0.) * forward;
      }
    }
  x -= back;
}

/// How far a ray may go: some way past the wall, but not to the far side of a hole.
double reach_past_wall(const Sweep &sweep, const Marker &marker, double rounding) {
  const GrowthRegion &region = sweep.region;
  const double start = marker.is_ghost ? marker.length() : 0, longest = marker.length() + 3 * rounding;
  const auto exit =
      region.distance_until(false, marker.from + start * marker.ray, marker.ray, longest - start, sweep.step);
  if (!exit)
    return marker.fate == Marker::outside ? marker.length() : longest;
  const double wall = start + *exit,
               beyond = std::max(marker.length() - wall, std::max(2 * sweep.step, 0.7 * rounding));
  const auto far_side =
      region.distance_until(true, marker.from + wall * marker.ray, marker.ray, beyond + sweep.step, sweep.step / 2);
  return wall + (far_side ? *far_side / 2 : beyond);
}

} // namespace

void meet_walls(Sweep &sweep) {
  std::vector<Marker> &markers = sweep.markers;
  const GrowthRegion &region = sweep.region;
  for (unsigned i = 0; i < markers.size(); ++i) {
    Marker &marker = markers[i];
    const auto beside = [&](int offset) {
      return sweep.neighbour(i, offset) == invalid ? marker.to : markers[sweep.neighbour(i, offset)].to;
    };
    marker.forward = unit(cross(marker.normal, beside(1) - beside(-1)));
    const bool is_folded = !marker.is_ghost && ((beside(1) - marker.to) * marker.tangent < 0 ||
                                                (marker.to - beside(-1)) * marker.tangent < 0);
    marker.fate = !region.contains(marker.to) ? Marker::outside : is_folded ? Marker::overrun : Marker::lives;
  }
  // Markers that have crossed a void count only beside others that have gone round it.
  for (const auto &run : runs_of(sweep, [](const Marker &marker) { return marker.fate != Marker::outside; }))
    if (std::all_of(run.begin(), run.end(), [&](unsigned i) {
          return markers[i].is_ghost ||
                 region.distance_until(false, markers[i].from, markers[i].ray, markers[i].length(), sweep.step);
        }))
      for (const unsigned i : run)
        markers[i].fate = Marker::outside;

  for (Marker &marker : markers)
    if (lives(marker))
      if (const auto exit = region.distance_until(false, marker.to, marker.forward,
                                                  std::min(sweep.rounding, marker.length()), sweep.step);
          exit && region.outward(marker.to + *exit * marker.forward, marker.normal) * marker.forward > wedge_cosine)
        marker.fate = Marker::at_wall;
  for (const auto &run : runs_of(sweep, [](const Marker &marker) { return !lives(marker); })) {
    const unsigned before = sweep.neighbour(run.front(), -1), after = sweep.neighbour(run.back(), 1);
    if (before == invalid || after == invalid || run.size() == markers.size() ||
        (markers[after].to - markers[before].to).norm() > narrowest_breach * sweep.rounding)
      continue;
    for (const unsigned i : run)
      markers[i].fate = markers[i].fate == Marker::at_wall ? Marker::lives : markers[i].fate;
  }
}

std::optional<std::pair<Vec, bool>> find_meeting(const CrackSet &set, const Sweep &a, const Sweep &b) {
  const double rounding = std::max(a.rounding, b.rounding);
  std::optional<std::pair<Vec, bool>> meeting;
  for (const Marker &own : a.markers) {
    if (!own.is_ghost && lies_over(*set.cracks[b.crack].surface, own.from, 2 * rounding) && a.region.contains(own.from))
      return {}; // they have passed each other
    for (unsigned j = 0; !meeting && own.fate != Marker::outside && j < b.markers.size(); ++j)
      if (const Marker &other = b.markers[j]; std::abs(own.normal * other.normal) > 0.8)
        if (const auto x = in_disc(own, other, rounding, merging_height * rounding);
            x && is_in_sight(a.region, own.to, *x))
          meeting = {0.5 * (own.to + *x), own.normal * other.normal < 0};
  }
  return meeting;
}

void meet_each_other(const CrackSet &set, const Sweeps &sweeps, double rounding) {
  for (Sweep *sweep : sweeps) {
    for (Marker &marker : sweep->markers)
      for (const Sweep *others : sweeps) {
        // A fast marker may have run past a slow front altogether.
        if (lives(marker) && others != sweep && marker.length() > rounding &&
            lies_over(*set.cracks[others->crack].surface, marker.to, rounding) &&
            !lies_over(*set.cracks[others->crack].surface, marker.from + sweep->step * marker.ray, rounding))
          marker.fate = Marker::overrun;
        for (unsigned j = 0; lives(marker) && j < others->markers.size(); ++j)
          if (const auto x = in_disc(marker, others->markers[j], rounding, 1.5 * rounding);
              x && is_in_sight(sweep->region, marker.to, *x))
            marker.fate = Marker::overrun;
      }
    end_crowded_rays(*sweep, rounding);
    for (const auto &run : runs_of(*sweep, lives)) {
      const Run crumb{sweep, run};
      if ((crumb.end(1).to - crumb.end(-1).to).norm() > 1.9 * sweep->step || run.size() > sweep->markers.size() / 2)
        continue;
      const Marker::Fate fate = std::max(crumb.beyond(1), crumb.beyond(-1));
      for (const unsigned i : run)
        sweep->markers[i].fate = fate;
    }
  }
}

std::vector<DenseOutline> trace_outlines(const Sweeps &sweeps, double rounding) {
  std::vector<Run> runs;
  for (Sweep *sweep : sweeps)
    for (const std::vector<unsigned> &indices : runs_of(*sweep, lives)) {
      runs.push_back({sweep, indices});
      if (sweep->period > 0 && indices.size() == sweep->markers.size())
        runs.back().next = runs.back().previous = runs.size() - 1;
    }
  link(runs, rounding);

  std::vector<DenseOutline> outlines;
  std::vector<bool> is_traced(runs.size(), false);
  for (const bool closed : {false, true})
    for (unsigned first = 0; first < runs.size(); ++first) {
      if (is_traced[first] || (!closed && runs[first].previous != invalid))
        continue;
      DenseOutline &outline = outlines.emplace_back(DenseOutline{{}, closed});
      unsigned last = first;
      for (unsigned r = first; r != invalid && !is_traced[r]; r = runs[r].next) {
        is_traced[last = r] = true;
        Sweep &sweep = *runs[r].sweep;
        outline.spacing = std::min(outline.spacing, sweep.spacing);
        for (const unsigned i : runs[r].indices)
          outline.points.push_back({sweep.markers[i].to, sweep.markers[i].normal, &sweep.markers[i]});
        if (runs[r].next != invalid && runs[r].beyond(1) != Marker::lives)
          add_cap(runs[r].end(1), runs[runs[r].next].end(-1), sweep.step, outline.points);
      }
      for (const int sense : closed ? std::vector<int>() : std::vector{1, -1}) {
        lead_out(runs[sense > 0 ? last : first], sense, rounding, outline.points);
        std::reverse(outline.points.begin(), outline.points.end());
      }
    }
  return outlines;
}

void fill_broken_ligaments(const Sweeps &sweeps, const std::vector<DenseOutline> &outlines, double rounding) {
  for (Sweep *sweep : sweeps) {
    std::vector<Marker> &markers = sweep->markers;
    std::vector<Vec> moves(markers.size());
    const auto is_carried = [](const Marker &marker) { return marker.is_ghost && marker.fate == Marker::outside; };
    for (unsigned i = 0; i < markers.size(); ++i) {
      Marker marker = markers[i];
      if (lives(marker) || is_carried(marker))
        continue;
      marker.ray = marker.is_ghost && marker.length() > 0 ? unit(marker.to - marker.from) : marker.ray;
      double reach = reach_past_wall(*sweep, marker, rounding);
      Vec end = marker.from + reach * marker.ray;
      if (marker.fate != Marker::outside) {
        // Rays from both sides overlap a little, and meet at their mean height.
        if (const auto [distance, height] = medial_point(marker, sweeps, 1.5 * rounding);
            distance + sweep->step < reach) {
          reach = distance + sweep->step;
          end = marker.from + reach * marker.ray + height / 2 * marker.normal;
        }
        if (const auto crossing = outline_crossing(marker, outlines, rounding); crossing && crossing->first < reach)
          end = crossing->second;
      }
      moves[i] = end - marker.to;
    }
    // Outside the wall, ghosts keep up with the last marker inside it.
    for (const int sense : {1, -1})
      for (unsigned i = markers.size() / 2, next = 0;
           sweep->period == 0 && (next = sweep->neighbour(i, sense)) != invalid; i = next)
        if (is_carried(markers[next]) && (markers[i].fate != Marker::outside || is_carried(markers[i])))
          moves[next] = moves[i];
    for (unsigned i = 0; i < markers.size(); ++i) {
      markers[i].to += moves[i];
      if (!lives(markers[i]) && !sweep->region.contains(markers[i].to))
        keep_behind_ends(outlines, 4 * rounding, markers[i].to);
    }
  }
}

} // namespace fissura
