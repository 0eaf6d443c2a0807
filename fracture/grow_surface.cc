#include "enrichment/sampling.h"
#include "enrichment/sets.h"
#include "fracture/growing_crack.h"

namespace fissura {
namespace {

/// The lips as the cells cut them, in an order that does not depend on the ranks.
void take_geometry(const Space &space, unsigned crack, GrowingCrack &geometry) {
  std::vector<double> all;
  for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (const Facet &facet : space.cut(cell).lips)
      for (unsigned i = 2; facet.crack == crack && i < facet.polygon.size(); ++i) {
        const Polygon &p = facet.polygon;
        const bool upright = cross(p[i - 1] - p[0], p[i] - p[0]) * facet.normal > 0;
        for (const Vec &x : {p[0], p[upright ? i - 1 : i], p[upright ? i : i - 1]})
          all.insert(all.end(), {x[0], x[1], x[2]});
      }
  all = space.mesh.communicator.gather(all);
  std::vector<std::array<double, 9>> triangles(all.size() / 9);
  for (std::size_t t = 0; t < triangles.size(); ++t)
    std::copy_n(&all[9 * t], 9, triangles[t].begin());
  std::sort(triangles.begin(), triangles.end());
  for (const auto &triangle : triangles) {
    const auto first = static_cast<unsigned>(geometry.points.size());
    geometry.points.insert(geometry.points.end(), {vec(triangle.data()), vec(&triangle[3]), vec(&triangle[6])});
    geometry.triangles.push_back({first, first + 1, first + 2});
  }
}

/// A stretch of an outline, with the advance at some of its points, by the outline's arc length.
struct Stretch {
  struct Sample {
    double s, length, angle;
  };
  std::vector<Sample> samples;
  bool closed = false;
  double cell_size = infinity;

  Sample at(double s) const {
    const auto after =
        std::clamp(std::find_if(samples.begin(), samples.end(), [&](const Sample &p) { return p.s > s; }),
                   samples.begin() + 1, samples.end() - 1);
    const Sample &a = *(after - 1), &b = *after;
    const double t = std::clamp((s - a.s) / (b.s - a.s), 0., 1.);
    return {s, a.length + t * (b.length - a.length), a.angle + t * (b.angle - a.angle)};
  }
};

/// The fronts on one outline. Those with just a hole or a dent between them stay joined, so that they meet again
/// beyond it; the rest of the outline outside the body is dropped.
std::vector<Stretch> find_stretches(const Space &space, unsigned crack, unsigned index, const Front &outline,
                                    const std::vector<FrontAdvance> &advances) {
  std::vector<Stretch> stretches;
  const auto bridges = [&](double from, double to) {
    const Vec start = outline.at(from).e3;
    return start * outline.at(to).e3 > 0 && start * outline.at((from + to) / 2).e3 > 0;
  };
  for (unsigned f = 0; f < space.cracks.fronts.size(); ++f) {
    const Front &front = space.cracks.fronts[f];
    if (front.crack != crack || front.outline != index)
      continue;
    if (stretches.empty() || !bridges(stretches.back().samples.back().s, front.offset))
      stretches.emplace_back();
    for (unsigned i = 0; i < advances[f].abscissae.size(); ++i)
      stretches.back().samples.push_back(
          {front.offset + advances[f].abscissae[i], advances[f].lengths[i], advances[f].angles[i]});
    stretches.back().cell_size = std::min(stretches.back().cell_size, space.front_cell_size[f].min());
  }
  if (stretches.empty() || !outline.closed ||
      !bridges(stretches.back().samples.back().s, stretches[0].samples[0].s + outline.length()))
    return stretches;
  const bool is_loop = stretches.size() == 1;
  for (Stretch::Sample sample : is_loop ? std::vector{stretches[0].samples[0]} : stretches[0].samples) {
    sample.s += outline.length();
    stretches.back().samples.push_back(sample);
  }
  stretches.back().closed = is_loop;
  if (!is_loop)
    stretches.erase(stretches.begin());
  return stretches;
}

/// Solves v + (w d/ds)⁴ v = the given values by conjugate gradients, with w in units of the spacing.
/// Waves shorter than about 2πw are removed, and long ones hardly touched.
void even_out(std::vector<double> &values, double width, bool closed) {
  const std::size_t n = values.size();
  const auto apply = [&](const std::vector<double> &v) {
    std::vector<double> result = v;
    for (std::size_t i = closed ? 0 : 1; i < (closed ? n : n - 1); ++i) {
      const std::size_t before = (i + n - 1) % n, after = (i + 1) % n;
      const double bend = std::pow(width, 4) * (v[before] - 2 * v[i] + v[after]);
      result[before] += bend;
      result[i] -= 2 * bend;
      result[after] += bend;
    }
    return result;
  };
  const auto dot = [](const std::vector<double> &a, const std::vector<double> &b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
  };
  std::vector<double> residual = values, direction = values;
  const double start = dot(values, values);
  std::fill(values.begin(), values.end(), 0.);
  double norm = start;
  for (std::size_t iteration = 0; iteration < 20 * n && norm > 1e-26 * start; ++iteration) {
    const std::vector<double> image = apply(direction);
    const double step = norm / dot(direction, image);
    for (std::size_t i = 0; i < n; ++i) {
      values[i] += step * direction[i];
      residual[i] -= step * image[i];
    }
    const double before = std::exchange(norm, dot(residual, residual));
    for (std::size_t i = 0; i < n; ++i)
      direction[i] = residual[i] + norm / before * direction[i];
  }
}

struct Marker {
  Vec from, to, normal, tangent;
};

Marker move(const FrontFrame &frame, double length, double angle) {
  const double c = std::cos(angle), s = std::sin(angle);
  return {frame.point, frame.point + length * (c * frame.e1 + s * frame.e2), c * frame.e2 - s * frame.e1, frame.e3};
}

std::vector<Marker> move_markers(const Body &body, const Front &outline, const Stretch &stretch, double smoothing) {
  const double from = stretch.samples.front().s, length = stretch.samples.back().s - from;
  const auto n_gaps =
      static_cast<unsigned>(std::clamp(std::ceil(length / stretch.cell_size - 0.01), stretch.closed ? 24. : 6., 2000.));
  const double spacing = length / n_gaps;
  std::vector<double> lengths, angles;
  double largest = 0;
  for (unsigned i = 0; i < n_gaps + (stretch.closed ? 0 : 1); ++i) {
    lengths.push_back(stretch.at(from + i * spacing).length);
    angles.push_back(stretch.at(from + i * spacing).angle);
  }
  for (const Stretch::Sample &sample : stretch.samples)
    largest = std::max(largest, sample.length);
  even_out(lengths, smoothing / spacing, stretch.closed);
  even_out(angles, std::max(smoothing, largest) / spacing, stretch.closed);
  // A kink this small is below the accuracy of K2. Leaving it out keeps a plane crack exactly plane.
  if (std::inner_product(angles.begin(), angles.end(), angles.begin(), 0.) <
      square(0.01) * static_cast<double>(angles.size()))
    std::fill(angles.begin(), angles.end(), 0.);
  const double peak = *std::max_element(lengths.begin(), lengths.end());

  std::vector<Marker> markers;
  for (unsigned i = 0; i < lengths.size(); ++i) {
    lengths[i] = peak > 0 ? std::max(lengths[i], 0.) * largest / peak : 0;
    // A point that hardly moves must not turn the frame of the front.
    angles[i] *= std::min(1., lengths[i] / (0.05 * stretch.cell_size));
    markers.push_back(move(outline.at(from + i * spacing), lengths[i], angles[i]));
  }
  // Markers on the tangent past each end keep it outside the body, however the surface runs.
  for (const int sense : stretch.closed ? std::vector<int>() : std::vector{-1, 1}) {
    FrontFrame frame = outline.at(sense < 0 ? from : from + length);
    for (unsigned n_outside = 0, n = 0; n_outside < 2 && n < 12; ++n) {
      frame.point += sense * spacing * frame.e3;
      const Marker marker =
          sense < 0 ? move(frame, lengths.front(), angles.front()) : move(frame, lengths.back(), angles.back());
      const Marker &inner = sense < 0 ? markers.front() : markers.back(),
                   &next = sense < 0 ? markers[1] : markers[markers.size() - 2];
      Marker continued = marker;
      continued.to = 2 * inner.to - next.to;
      n_outside += body.locate(continued.to) ? 0 : 1;
      markers.insert(sense < 0 ? markers.begin() : markers.end(), continued);
    }
  }
  return markers;
}

void add_strip(const std::vector<Marker> &markers, bool closed, GrowingCrack &geometry) {
  const auto first = static_cast<unsigned>(geometry.points.size()), n = static_cast<unsigned>(markers.size());
  GrowingCrack::Outline &outline = geometry.outlines.emplace_back();
  outline.closed = closed;
  for (const Marker &marker : markers) {
    geometry.points.insert(geometry.points.end(), {marker.from, marker.to});
    // Where a hollow front closes up, markers overtake each other.
    if (outline.points.empty() ||
        (marker.to - outline.points.back()) * marker.tangent > 0.3 * (markers[1].from - markers[0].from).norm()) {
      outline.points.push_back(marker.to);
      outline.normals.push_back(marker.normal);
    }
  }
  if (outline.points.size() < 3)
    geometry.outlines.pop_back();
  for (unsigned i = 0; i + (closed ? 0 : 1) < n; ++i) {
    const unsigned a = first + 2 * i, b = first + 2 * ((i + 1) % n);
    for (std::array<unsigned, 3> corners : {std::array{a, b, b + 1}, std::array{a, b + 1, a + 1}}) {
      const std::vector<Vec> &x = geometry.points;
      if (cross(x[corners[1]] - x[corners[0]], x[corners[2]] - x[corners[0]]) * markers[i].normal > 0)
        geometry.triangles.push_back(corners);
    }
  }
}

} // namespace

void grow_surface(const Space &space, unsigned crack, const std::vector<FrontAdvance> &advances, double smoothing,
                  GrowingCrack &geometry) {
  const CrackSet &set = space.cracks;
  if (geometry.points.empty())
    take_geometry(space, crack, geometry);
  const std::vector<Front> outlines = set.cracks[crack].surface->outline(set.body);
  geometry.outlines.clear();
  for (unsigned o = 0; o < outlines.size(); ++o)
    for (const Stretch &stretch : find_stretches(space, crack, o, outlines[o], advances)) {
      std::vector<Marker> markers = move_markers(set.body, outlines[o], stretch, smoothing);
      const auto goes_on = [&](const Marker &marker, double share) {
        const Vec x = marker.from + share * (marker.to - marker.from);
        return set.body.locate(x) && set.exists(crack, x);
      };
      for (const Marker &marker : markers)
        if (const unsigned other = first_crossing(set, crack, marker.from, marker.to).second;
            other != invalid && goes_on(marker, 0))
          find_or_append(geometry.junctions, {static_cast<int>(other), set.side(other, marker.from)});
      // A ligament that is everywhere thinner than a quarter of the advance breaks at once.
      if (std::none_of(markers.begin(), markers.end(), [&](const Marker &marker) { return goes_on(marker, 1.25); }))
        for (Marker &marker : markers)
          marker.to += 0.3 * (marker.to - marker.from);
      add_strip(markers, stretch.closed, geometry);
    }
}

} // namespace fissura
