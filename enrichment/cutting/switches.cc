#include "enrichment/cutting/cutting.h"

#include <algorithm>

namespace fissura {
namespace {

/// A curved step is taken as flat where its level leaves a linear function by less than this share of its range. That
/// gives a disc's area to 0.03 %. A ball would cost too much so, and a kink matters less.
constexpr double flat_on_faces = 0.003, flat_in_volumes = 0.015, flat_at_kinks = 0.03;
/// A steep function is resolved while its level is within the first, by parts across which that changes by the second.
constexpr double steep_reach = 12, steep_range = 3;
/// Of one region at one switch, for a formula that oscillates without end.
constexpr unsigned most_halvings = 20000;

std::vector<Vec> vertices_of(const Polygon &polygon) { return polygon; }
std::vector<Vec> vertices_of(const Polytope &polytope) { return polytope.vertices(); }

void add_halves(const Polygon &polygon, const Plane &plane, double /*size*/, std::vector<Polygon> &parts) {
  for (const double side : {1, -1})
    if (Polygon half = clip(polygon, Plane{plane.point, side * plane.normal});
        half.size() >= std::min<std::size_t>(polygon.size(), 3))
      parts.push_back(std::move(half));
}

void add_halves(const Polytope &polytope, const Plane &plane, double size, std::vector<Polytope> &parts) {
  for (Polytope &half : polytope.split(plane, 1e-10 * size))
    if (!half.faces.empty())
      parts.push_back(std::move(half));
}

/// The linear function that fits a level best over a region.
struct Fit {
  Fit(const std::function<double(const Vec &)> &level, const std::vector<Vec> &vertices) : centre(mean(vertices)) {
    // The samples keep off the edges, where an earlier switch may jump.
    std::vector<Vec> samples{centre};
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const Vec out = vertices[i] - centre, next = vertices[(i + 1) % vertices.size()] - centre;
      samples.insert(samples.end(), {centre + 0.999999 * out, centre + 0.5 * out, centre + 0.499999 * (out + next)});
    }
    centre = mean(samples);
    std::vector<double> values;
    Mat moments;
    Vec products;
    for (const Vec &x : samples) {
      values.push_back(level(x));
      middle += values.back() / static_cast<double>(samples.size());
      moments += outer_product(x - centre, x - centre);
      products += (values.back() - values[0]) * (x - centre);
    }
    slope = solve_singular(moments, products, 1e-13); // the moments of a flat region are singular
    for (std::size_t i = 0; i < samples.size(); ++i)
      misfit = std::max(misfit, std::abs(values[i] - middle - slope * (samples[i] - centre)));
    for (const Vec &x : vertices) {
      low = std::min(low, middle + slope * (x - centre));
      high = std::max(high, middle + slope * (x - centre));
    }
  }

  Vec centre, slope;
  double middle = 0, misfit = 0, low = infinity, high = -infinity;
};

template <typename Region>
std::vector<Region> split_at_one(const Switch &at, std::vector<Region> pending, const CellMap *map, double flat) {
  const auto place = [&](const Vec &x) { return map != nullptr ? (*map)(x) : x; };
  const auto level = [&](const Vec &x) { return at.level(place(x)); };
  std::vector<Region> parts;
  for (unsigned n_halvings = 0; !pending.empty();) {
    Region region = std::move(pending.back());
    pending.pop_back();
    const std::vector<Vec> vertices = vertices_of(region);
    const Fit fit(level, vertices);
    const double reach = (at.kind == Switch::steep ? steep_reach : 0) + 2 * fit.misfit, range = fit.high - fit.low;
    const auto is_more_than_round_off = [&] {
      const Vec x = place(fit.centre);
      const double step = 1e-9 * (x.norm() + (place(vertices[0]) - x).norm());
      double noise = 1e-7 * range;
      for (unsigned d = 0; d < 3; ++d)
        noise += std::abs(at.level(x + step * axis(d)) - at.level(x));
      return fit.low < reach - noise && fit.high > noise - reach;
    };
    if (!(fit.low < reach && fit.high > -reach && is_more_than_round_off()) || n_halvings > most_halvings ||
        (at.kind == Switch::steep && range + 2 * fit.misfit < steep_range)) {
      parts.push_back(std::move(region));
      continue;
    }
    const std::array<Vec, 2> ends = diameter(vertices);
    const double size = (ends[1] - ends[0]).norm();
    if (at.kind != Switch::steep && fit.misfit <= (at.kind == Switch::step ? flat : flat_at_kinks) * range)
      add_halves(region, {fit.centre - fit.middle / fit.slope.norm_square() * fit.slope, unit(fit.slope)}, size, parts);
    else {
      ++n_halvings;
      add_halves(region, {0.5 * (ends[0] + ends[1]), unit(ends[1] - ends[0])}, size, pending);
    }
  }
  return parts;
}

template <typename Region>
std::vector<Region> split_at_all(const Switches &switches, const Region &region, const CellMap *map, double flat) {
  std::vector<Region> parts{region};
  for (const Switch &at : switches)
    parts = split_at_one(at, std::move(parts), map, flat);
  return parts;
}

} // namespace

std::vector<Polygon> split_at(const Switches &switches, const Polygon &polygon, const CellMap *map) {
  return split_at_all(switches, polygon, map, flat_on_faces);
}

std::vector<Polytope> split_at(const Switches &switches, const Polytope &polytope, const CellMap *map) {
  return split_at_all(switches, polytope, map, polytope.dim() == 2 ? flat_on_faces : flat_in_volumes);
}

} // namespace fissura
