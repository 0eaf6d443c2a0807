#include "base/sets.h"
#include "fracture/propagation/ligament.h"

namespace fissura {
namespace {

/// Ligaments that break ahead of their time make an advance a leap if they add this share to its area.
constexpr double leap_share = 0.1;
/// K heals wiggles far shorter than an advance within it, but the stations are too few to see them. They are smoothed
/// over this share of the advance.
constexpr double healed_share = 0.25;

/// Joins two lines of vertices by triangles, always going on along the one that lags. Open lines have no `period`.
void add_strip(Seam inner, Seam outer, double period, GrowingCrack &geometry) {
  const auto first = static_cast<unsigned>(geometry.points.size());
  for (Seam *seam : {&inner, &outer}) {
    if (period > 0)
      seam->push_back({seam->front().s + period, seam->front().point, seam->front().normal});
    for (const Stitch &stitch : *seam)
      geometry.points.push_back(stitch.point);
  }
  const auto n_inner = static_cast<unsigned>(inner.size());
  for (unsigned i = 0, o = 0; i + 1 < inner.size() || o + 1 < outer.size();) {
    const unsigned a = first + i, c = first + n_inner + o;
    const bool along_inner =
        o + 1 == outer.size() || (i + 1 < inner.size() && inner[i].s + inner[i + 1].s <= outer[o].s + outer[o + 1].s);
    const unsigned b = along_inner ? first + ++i : first + n_inner + ++o;
    const std::vector<Vec> &x = geometry.points;
    // One that faces elsewhere is a sliver between two sets of chords, or lies where rays have crossed.
    if (const Vec area = cross(x[b] - x[a], x[c] - x[a]); area * outer[o].normal > 0.3 * area.norm())
      geometry.triangles.push_back({a, b, c});
  }
}

/// Moves each point onto the parabola that fits its neighbours best, which keeps the line's curvature.
void heal_wiggles(DenseOutline &outline, double rounding) {
  std::vector<OutlinePoint> &points = outline.points;
  const std::size_t n = points.size();
  std::vector<double> arc{0};
  for (std::size_t i = 1; i <= n; ++i)
    arc.push_back(arc.back() + (points[i % n].point - points[i - 1].point).norm());
  std::vector<Vec> moves(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double width = healed_share * (points[i].marker != nullptr ? points[i].marker->length() : 2 * rounding);
    dealii::Tensor<2, 3> moments, sums;
    unsigned n_near = 0;
    for (std::size_t j = 0; j < n; ++j)
      if (const double t = (outline.closed ? std::remainder(arc[j] - arc[i], arc[n]) : arc[j] - arc[i]) / width;
          std::abs(t) < 4) {
        const Vec powers = vec(1, t, t * t), weighted = std::exp(-t * t / 2) * powers;
        moments += outer_product(weighted, powers);
        sums += outer_product(weighted, points[j].point - points[i].point);
        n_near += std::abs(t) < 3 ? 1 : 0;
      }
    moves[i] = n_near > 3 ? (invert(moments) * sums)[0] : Vec();
  }
  for (std::size_t i = 0; i < n; ++i) {
    points[i].point += moves[i];
    if (points[i].marker != nullptr)
      points[i].marker->to = points[i].point;
  }
}

/// Picks knots from the dense points, closer where the line bends, with a spacing that changes gradually.
GrowingCrack::Outline pick_knots(const DenseOutline &dense) {
  const std::vector<OutlinePoint> &points = dense.points;
  const std::size_t n = points.size(), n_gaps = dense.closed ? n : n - 1;
  const auto gap = [&](std::size_t i) { return points[(i + 1) % n].point - points[i % n].point; };
  std::vector<double> spacings(n_gaps, dense.spacing);
  for (std::size_t i = dense.closed ? 0 : 1; i < n_gaps; ++i) {
    const Vec before = gap(i + n - 1), after = gap(i);
    const double radius = (before.norm() + after.norm()) / 2 / (unit(after) - unit(before)).norm();
    spacings[i] = std::clamp(turn_between_knots * radius, dense.spacing / 16, dense.spacing);
  }
  for (std::size_t k = 1; k < (dense.closed ? 2 : 1) * n_gaps; ++k)
    spacings[k % n_gaps] = std::min(spacings[k % n_gaps], spacings[(k - 1) % n_gaps] + 0.4 * gap(k).norm());
  for (std::size_t k = (dense.closed ? 2 : 1) * n_gaps - 1; k > 0; --k)
    spacings[(k - 1) % n_gaps] = std::min(spacings[(k - 1) % n_gaps], spacings[k % n_gaps] + 0.4 * gap(k).norm());
  std::vector<double> count{0};
  for (std::size_t i = 0; i < n_gaps; ++i)
    count.push_back(count.back() + gap(i).norm() / spacings[i]);

  const auto n_intervals = static_cast<unsigned>(std::max(std::ceil(count.back() - 0.01), 3.));
  GrowingCrack::Outline outline{{}, {}, dense.closed};
  std::size_t i = 0;
  for (unsigned k = 0; k < n_intervals + (dense.closed ? 0 : 1); ++k) {
    const double wanted = count.back() * k / n_intervals;
    const std::size_t before = i;
    while (i + 1 < n && count[i] + count[i + 1] < 2 * wanted)
      ++i;
    if (k > 0 && i == before)
      continue;
    outline.points.push_back(points[i].point);
    outline.normals.push_back(points[i].normal);
    if (points[i].marker != nullptr)
      points[i].marker->is_knot = true;
  }
  return outline;
}

void add_strips(const Sweep &sweep, GrowingCrack &geometry) {
  if (!sweep.collar.empty())
    add_strip(sweep.collar, sweep.old_edge, sweep.period, geometry);
  Seam edge;
  for (unsigned i = 0; i < sweep.markers.size(); ++i) {
    const auto is_dead = [&](int offset) {
      return sweep.neighbour(i, offset) == invalid || sweep.markers[sweep.neighbour(i, offset)].fate != Marker::lives;
    };
    if (const Marker &marker = sweep.markers[i]; marker.is_knot || is_dead(-1) || is_dead(0) || is_dead(1))
      edge.push_back({marker.s, marker.to, marker.normal});
  }
  // Rays that end far apart must each start from their own marker, or the triangles between them would miss some area.
  Seam inner = sweep.old_edge;
  for (const Marker &marker : sweep.markers)
    if (marker.fate > Marker::outside)
      inner.push_back({marker.s, marker.from, marker.normal});
  std::stable_sort(inner.begin(), inner.end(), [](const Stitch &a, const Stitch &b) { return a.s < b.s; });
  if (inner.size() > sweep.old_edge.size())
    add_strip(sweep.old_edge, inner, sweep.period, geometry);
  add_strip(inner, edge, sweep.period, geometry);
}

/// The rays reach a cap only here and there, so a band behind it closes the gaps between them.
void add_bands_behind_caps(const DenseOutline &outline, const Sweep &sweep, GrowingCrack &geometry) {
  const std::vector<OutlinePoint> &points = outline.points;
  const std::size_t n = points.size();
  Seam inner, outer;
  for (std::size_t k = 0; k <= n + (outline.closed ? 1 : 0); ++k) {
    const std::size_t i = k % n, before = outline.closed || i > 0 ? (i + n - 1) % n : i,
                      after = outline.closed || i + 1 < n ? (i + 1) % n : i;
    const auto is_on_cap = [&](std::size_t j) {
      return points[j].marker == nullptr && sweep.region.contains(points[j].point);
    };
    if (k < n + (outline.closed ? 1 : 0) && (is_on_cap(before) || is_on_cap(i) || is_on_cap(after))) {
      const Vec forward = unit(cross(points[i].normal, points[after].point - points[before].point));
      inner.push_back({static_cast<double>(k), points[i].point - 1.5 * sweep.step * forward, points[i].normal});
      outer.push_back({static_cast<double>(k), points[i].point, points[i].normal});
    } else if (!outer.empty())
      add_strip(std::exchange(inner, {}), std::exchange(outer, {}), 0, geometry);
  }
}

void absorb(unsigned kept, unsigned lost, bool flips, std::vector<Sweep> &sweeps, std::vector<unsigned> &owners,
            std::vector<GrowingCrack> &cracks) {
  GrowingCrack &whole = cracks[kept];
  const auto first = static_cast<unsigned>(whole.points.size());
  whole.points.insert(whole.points.end(), cracks[lost].points.begin(), cracks[lost].points.end());
  for (const auto &[a, b, c] : cracks[lost].triangles)
    whole.triangles.push_back({first + a, first + (flips ? c : b), first + (flips ? b : c)});
  for (const std::array<int, 2> &junction : cracks[lost].junctions)
    find_or_append(whole.junctions, junction);
  cracks[lost] = {};
  cracks[lost].is_absorbed = true;
  for (GrowingCrack &crack : cracks)
    for (std::array<int, 2> &junction : crack.junctions)
      if (junction[0] == static_cast<int>(lost))
        junction = {static_cast<int>(kept), flips ? -junction[1] : junction[1]};
  for (Sweep &sweep : sweeps)
    if (flips && owners[sweep.crack] == lost) {
      sweep.flip();
      meet_walls(sweep);
    }
  std::replace(owners.begin(), owners.end(), lost, kept);
}

/// Whether a marker has run into another wall than the one that its end of the front was on, as beyond an edge.
bool meets_new_wall(const Sweep &sweep, const Marker &marker, const Marker &end) {
  const GrowthRegion &region = sweep.region;
  const auto exit = region.distance_until(false, marker.from, marker.ray, marker.length() + sweep.rounding, sweep.step);
  if (!exit || *exit < sweep.step / 10)
    return false;
  const Vec wall = region.outward(marker.from + *exit * marker.ray, marker.normal);
  return wall * marker.ray > 0.7 && wall * region.outward(end.from, end.normal) < 0.5;
}

/// Notes a front that is parted by a wall, wholly gone there or newly ends on it, and how much area breaks ahead of its
/// time.
void note_events(const Sweeps &sweeps, double rounding, GrowthEvents &events) {
  double swept = 0, leapt = 0;
  for (const Sweep *sweep : sweeps) {
    const std::vector<Marker> &markers = sweep->markers;
    const auto lives = [](const Marker &marker) { return marker.fate == Marker::lives; };
    const auto first = std::find_if(markers.begin(), markers.end(), lives);
    const auto last = std::find_if(markers.rbegin(), markers.rend(), lives).base();
    const auto is_real = [](const Marker &marker) { return !marker.is_ghost; };
    const Marker &start = *std::find_if(markers.begin(), markers.end(), is_real),
                 &end = *std::find_if(markers.rbegin(), markers.rend(), is_real);
    std::vector<Vec> breach;
    for (auto marker = markers.begin(); marker != markers.end(); ++marker) {
      swept += marker->length() * sweep->step;
      leapt += marker->fate > Marker::outside ? rounding * sweep->step : 0;
      if ((marker->fate == Marker::outside || marker->fate == Marker::at_wall) && !marker->is_ghost &&
          (sweep->period > 0 || first == markers.end() || (marker > first && marker < last) ||
           meets_new_wall(*sweep, *marker, marker < first ? start : end)))
        breach.push_back(marker->to);
    }
    if (!breach.empty())
      events.breaches.push_back({sweep->crack, breach[breach.size() / 2]});
  }
  events.has_leapt = events.has_leapt || !events.breaches.empty() || leapt > leap_share * swept;
}

} // namespace

// They are put in an order that does not depend on the ranks.
GrowingCrack take_lips(const Space &space, unsigned crack) {
  const auto short_of_fronts = [&](Polygon polygon) {
    for (unsigned f = 0; f < space.cracks.fronts.size(); ++f) {
      const Front &front = space.cracks.fronts[f];
      std::vector<double> values;
      for (const Vec &x : polygon)
        values.push_back(lips_cut_back * space.front_cell_size[f].min() - front.distance(x));
      polygon = front.crack == crack ? clip(polygon, values) : polygon;
    }
    return polygon;
  };
  using Triangle = std::array<Vec, 3>;
  std::vector<Triangle> triangles;
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (const Facet &facet : space.cut(cell).lips) {
      const Polygon p = facet.crack == crack ? short_of_fronts(facet.polygon) : Polygon();
      for (unsigned i = 2; i < p.size(); ++i) {
        const bool upright = cross(p[i - 1] - p[0], p[i] - p[0]) * facet.normal > 0;
        triangles.push_back({p[0], p[upright ? i - 1 : i], p[upright ? i : i - 1]});
      }
    }
  triangles = space.mesh.communicator.gather(std::move(triangles));
  std::sort(triangles.begin(), triangles.end(), [](const Triangle &a, const Triangle &b) {
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end(), [](const Vec &x, const Vec &y) {
      return std::tuple(x[0], x[1], x[2]) < std::tuple(y[0], y[1], y[2]);
    });
  });
  GrowingCrack geometry;
  for (const auto &triangle : triangles) {
    const auto first = static_cast<unsigned>(geometry.points.size());
    geometry.points.insert(geometry.points.end(), triangle.begin(), triangle.end());
    geometry.triangles.push_back({first, first + 1, first + 2});
  }
  return geometry;
}

GrowthEvents grow_surfaces(const CrackSet &set, const std::vector<FrontAdvance> &advances,
                           std::vector<GrowingCrack> &cracks) {
  GrowthEvents events;
  std::vector<Sweep> sweeps;
  for (unsigned f = 0; f < set.fronts.size(); ++f)
    if (!advances[f].lengths.empty())
      meet_walls(sweeps.emplace_back(set, set.fronts[f], advances[f], cracks[set.fronts[f].crack], events));

  std::vector<unsigned> owners(cracks.size());
  std::iota(owners.begin(), owners.end(), 0U);
  for (const Sweep &a : sweeps)
    for (const Sweep &b : sweeps)
      if (owners[a.crack] != owners[b.crack])
        if (const auto meeting = find_meeting(set, a, b)) {
          const unsigned kept = std::min(owners[a.crack], owners[b.crack]),
                         lost = std::max(owners[a.crack], owners[b.crack]);
          absorb(kept, lost, meeting->second, sweeps, owners, cracks);
          events.merges.push_back({kept, lost, meeting->first});
          events.has_leapt = true;
        }

  for (unsigned c = 0; c < cracks.size(); ++c) {
    Sweeps own;
    double rounding = 0;
    for (Sweep &sweep : sweeps)
      if (owners[sweep.crack] == c) {
        own.push_back(&sweep);
        rounding = std::max(rounding, sweep.rounding);
      }
    if (own.empty())
      continue;
    meet_each_other(set, own, rounding);
    note_events(own, rounding, events);
    std::vector<DenseOutline> outlines = trace_outlines(own, rounding);
    cracks[c].outlines.clear();
    for (DenseOutline &outline : outlines) {
      heal_wiggles(outline, rounding);
      cracks[c].outlines.push_back(pick_knots(outline));
      add_bands_behind_caps(outline, *own[0], cracks[c]);
    }
    fill_broken_ligaments(own, outlines, rounding);
    for (const Sweep *sweep : own)
      add_strips(*sweep, cracks[c]);
  }
  return events;
}

} // namespace fissura
