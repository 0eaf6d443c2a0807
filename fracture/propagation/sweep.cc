#include "fracture/propagation/sweep.h"
#include "base/sets.h"

namespace fissura {

namespace {

/// The least numbers of knots on an open and on a closed front, and the most on any.
constexpr double open_knots = 12, closed_knots = 24, most_knots = 400;
/// Where a new front may lie, an edge is so many times shorter than the advance, which resolves the disc that rounds
/// it. It stays within these multiples of the knots' spacing, however long or short the advance is.
constexpr double edges_in_advance = 3, finest_in_spacing = 0.5, coarsest_in_spacing = 2;
/// The old front needs so many edges in its clearance. Away from both, edges grow by this share of their distance.
constexpr double edges_in_clearance = 2, grading = 0.8;

/// Where rays converge, the surface is the mean of their planes. A ray counts if it starts within the first multiple of
/// the distance from the nearest, and less if it misses the point by the second.
constexpr double blended_distance = 3, blended_width = 0.3;
/// The mean takes over from the nearest ray as the mean of their directions falls short of 1 by these amounts.
constexpr double first_convergence = 0.04, full_convergence = 0.12, round_off = 1e-7;
/// Rays cross at a centre of curvature. They count as no closer than this share of their distance at the front.
constexpr double least_spread = 0.3;
/// Lips that a front sees at more than this sine from its plane are not in its way: it passes over them.
constexpr double lapping_sine = 0.15;

/// Catmull and Rom's cubic through equally spaced values.
double interpolate(const std::vector<double> &values, bool closed, double share) {
  const auto n = static_cast<int>(values.size());
  if (n < 3)
    return values.front() + share * (values.back() - values.front());
  const double position = share * (closed ? n : n - 1);
  const int i = std::clamp(static_cast<int>(position), 0, closed ? n - 1 : n - 2);
  const auto at = [&](int k) {
    return closed   ? values[(k + n) % n]
           : k < 0  ? 3 * (values[0] - values[1]) + values[2]
           : k == n ? 3 * (values[n - 1] - values[n - 2]) + values[n - 3]
                    : values[k];
  };
  const double t = position - i, a = at(i - 1), b = at(i), c = at(i + 1), d = at(i + 2);
  return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

} // namespace

Sweep::Sweep(const CrackSet &set, const std::vector<FrontAdvance> &advances, std::vector<Member> given,
             const std::vector<unsigned> &only)
    : set(set), members(std::move(given)), frames(set.fronts.size()), advances(advances), spacings(set.fronts.size()) {
  for (unsigned f = 0; f < set.fronts.size(); ++f)
    if (const Front &front = set.fronts[f]; sense_of(front.crack) != 0 && (only.empty() || contains(only, f))) {
      fronts.push_back(f);
      spacings[f] = std::clamp(advances[f].cell_size, front.length() / most_knots,
                               front.length() / (front.closed ? closed_knots : open_knots));
      const double n = std::ceil(front.length() / spacings[f] - 0.01);
      for (unsigned i = 0; i < n + (front.closed ? 0 : 1); ++i)
        frames[f].push_back(front.at(front.length() * i / n));
      longest = std::max(longest, *std::max_element(advances[f].lengths.begin(), advances[f].lengths.end()));
      reach = std::max(reach, 2 * longest + spacings[f]);
    }
  for (const unsigned f : fronts)
    for (const FrontFrame &frame : frames[f])
      rays.emplace_back(ray(f, frame), spacings[f]);
}

Sweep Sweep::at_rest() const {
  Sweep resting = *this;
  resting.is_at_rest = true;
  resting.reach -= 2 * std::exchange(resting.longest, 0);
  return resting;
}

int Sweep::sense_of(unsigned crack) const {
  const auto member = std::find_if(members.begin(), members.end(), [&](const Member &m) { return m.crack == crack; });
  return member != members.end() ? member->sense : 0;
}

Sweep::Ray Sweep::ray(unsigned f, const FrontFrame &frame) const {
  const Front &front = set.fronts[f];
  const double share = std::clamp(frame.s / front.length(), 0., 1.), sense = sense_of(front.crack);
  const double angle = interpolate(advances[f].angles, front.closed, share);
  return {frame.point - (frame.s - share * front.length()) * frame.e3, frame.kinked(angle), sense * frame.e3,
          sense * frame.kinked(angle + pi / 2),
          std::clamp(interpolate(advances[f].lengths, front.closed, share), 0., longest)};
}

Level Sweep::level_ahead(unsigned f, const FrontFrame &frame, const Ray &own, const Vec &x) const {
  const double step = spacings[f] / 16;
  const Vec offset = x - own.start, turn = (ray(f, set.fronts[f].at(frame.s + step)).normal - own.normal) / step;
  const Level nearest{offset * own.normal,
                      own.normal + offset * turn / std::max(1 - offset * frame.curvature, least_spread) * frame.e3};
  // Fronts that head for each other at different heights meet on a ramp.
  const auto rise = [&](const Vec &move) {
    const auto [height, convergence] = mean_height(x + move);
    return std::clamp((convergence - first_convergence) / (full_convergence - first_convergence), 0., 1.) *
           (height - nearest.value - nearest.gradient * move);
  };
  const double here = rise(Vec());
  if (!(std::abs(here) > round_off * step))
    return nearest;
  const Vec slope = vec(rise(step * axis(0)) - here, rise(step * axis(1)) - here, rise(step * axis(2)) - here) / step;
  return {nearest.value + here, nearest.gradient + reject(slope, own.normal)};
}

std::array<double, 2> Sweep::mean_height(const Vec &x) const {
  double least = infinity, height = 0, total = 0;
  for (const auto &[ray, spacing] : rays)
    least = std::min(least, (x - ray.start).norm_square());
  Vec direction;
  for (const auto &[ray, spacing] : rays)
    if (const Vec offset = x - ray.start; offset.norm_square() < square(blended_distance) * least) {
      const double miss = square(offset * ray.tangent) / std::max(square(blended_width) * least, square(spacing / 2));
      const double weight = spacing * std::max(offset * ray.direction, 0.) / offset.norm() *
                            square((blended_distance - std::sqrt(offset.norm_square() / least)) / square(1 + miss));
      height += weight * offset * ray.normal;
      direction += weight * ray.direction;
      total += weight;
    }
  return total > 0 ? std::array{height / total, 1 - direction.norm() / total} : std::array{0., 0.};
}

double Sweep::away(const Vec &x) const {
  double least = infinity;
  for (std::size_t m = 0; is_at_rest && m < members.size(); ++m)
    least = std::min(least, set.cracks[members[m].crack].surface->distance(x));
  for (const unsigned f : fronts)
    least = std::min(least, set.fronts[f].distance(x));
  return least;
}

Sweep::Sample Sweep::at(const Vec &x) const {
  Sample sample;
  double to_crack = infinity;
  for (const Member &member : members)
    if (const CrackSurface &surface = *set.cracks[member.crack].surface; !(surface.distance(x) > to_crack)) {
      to_crack = surface.distance(x);
      sample.ahead = surface.ahead(x);
      sample.crack = member.crack;
    }

  unsigned f = fronts[0];
  FrontFrame frame;
  for (const unsigned other : fronts)
    if (const FrontFrame near = set.fronts[other].closest(x); !(set.fronts[other].distance(x, near) > sample.to_front))
      std::tie(f, frame, sample.to_front) = std::tuple(other, near, set.fronts[other].distance(x, near));
  const Ray &own = sample.ray = ray(f, frame);
  const double distance = sample.to_front, spacing = sample.spacing = spacings[f], finest = finest_in_spacing * spacing;
  const double edge =
      std::clamp(own.length / edges_in_advance, finest, coarsest_in_spacing * spacing + distance / edges_in_advance);
  const double outside = sample.ahead < 0 ? distance : distance - (1 + rounding_share) * own.length;
  sample.resolution =
      std::min(edge + grading * std::max(outside - edge / 2, 0.),
               std::max(set.fronts[f].clearance(frame.s) / edges_in_clearance, finest) + grading * distance);
  // The line of a given crack's mouth may run on past its front.
  const bool is_past = std::abs(sample.ahead) < round_off * spacing && (x - own.start) * frame.e1 > 0;
  sample.ahead = is_past ? distance : std::max(sample.ahead, -distance);
  sample.away = is_at_rest ? std::min(to_crack, distance) : distance;

  const Vec old_normal = sense_of(set.fronts[f].crack) * frame.e2;
  const bool is_own = sample.crack == set.fronts[f].crack;
  const auto laps_over = [&] {
    return std::abs((set.cracks[sample.crack].surface->level(x).point - own.start) * frame.e2) >
           lapping_sine * distance;
  };
  if (is_at_rest) {
    const auto [value, gradient] = set.cracks[sample.crack].surface->level_function(x);
    sample.level = {sense_of(sample.crack) * value, sense_of(sample.crack) * gradient};
  } else if ((x - own.start) * (frame.e1 + own.direction) > 0) { // beyond the plane that bisects the kink
    sample.level = level_ahead(f, frame, own, x);
    if (distance < 2 * to_crack + (is_own ? spacing / 2 : 0) || (is_own && laps_over())) // else other lips lie here
      sample.ahead = distance;
  } else {
    sample.level = {(x - own.start) * old_normal, old_normal};
    sample.normal = own.normal;
    // Behind a bend this plane leaves the crack, and is no further beyond its edges for that.
    if (sample.ahead > 0)
      sample.ahead -= std::abs(set.cracks[sample.crack].surface->level(x).distance(x));
    return sample;
  }
  sample.normal = unit(sample.level.gradient);
  return sample;
}

} // namespace fissura
