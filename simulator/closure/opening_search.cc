#include "simulator/closure/opening_search.h"

namespace fissura {
namespace {

/// The shortest increment, as a share of the range that is left. In 3D each station needs its own, and each is costly.
constexpr double tolerance_2d = 0.02, tolerance_3d = 0.08;
/// The shortest increment is also at least this share of the longest, for a crack that stays nearly shut.
constexpr double least_step_share = 0.004;
/// An increment goes `caution` of the way to the expected opening; all the way if that is under `few` shortest ones.
constexpr double caution = 0.8, few = 2.5;

} // namespace

OpeningSearch::OpeningSearch(const Lips &lips, const std::vector<GrowingFront> &fronts, double cell_size, double valley,
                             double top, double longest_step)
    : lips(lips), top(top), longest_step(longest_step),
      tolerance(fronts[0].stations.size() > 1 ? tolerance_3d : tolerance_2d), load(valley) {
  const std::vector<MultiplierSpace::Multiplier> &multipliers = lips.space.multipliers;
  struct Place {
    unsigned multiplier;
    double s, distance;
  };
  std::vector<std::vector<Place>> places(fronts.size());
  for (unsigned m = 0; m < multipliers.size(); ++m) {
    if (lips.converged[m].tied)
      negligible_pressure = std::max(negligible_pressure, 1e-6 * lips.converged[m].traction.norm());
    if (lips.converged[m].tied || multipliers[m].is_tie())
      continue;
    unsigned nearest = invalid;
    Place place{m, 0, infinity};
    for (unsigned f = 0; f < fronts.size(); ++f) {
      const Station &first = fronts[f].stations[0];
      const Vec offset = multipliers[m].centre - first.point, along = cross(first.e1, first.e2);
      if (const double distance = reject(offset, along).norm();
          fronts[f].crack == multipliers[m].crack && distance < place.distance) {
        place = {m, offset * along, distance};
        nearest = f;
      }
    }
    if (nearest != invalid)
      places[nearest].push_back(place);
  }
  for (unsigned f = 0; f < fronts.size(); ++f) {
    double closest = infinity;
    for (const Place &place : places[f])
      closest = std::min(closest, place.distance);
    for (const Station &station : fronts[f].stations) {
      // A station's slice of the lips reaches to the nearest multiplier of the first row.
      double half_width = infinity;
      for (const Place &place : places[f])
        if (place.distance < closest + 1.1 * cell_size)
          half_width = std::min(half_width, std::abs(place.s - station.s) + 0.4 * cell_size);
      auto &weights = behind.emplace_back();
      for (const auto &[m, s, distance] : places[f])
        if (std::abs(s - station.s) <= half_width)
          weights.emplace_back(m, multipliers[m].area / std::sqrt(distance + 0.1 * cell_size));
    }
  }
  last_contact = contact();
  for (const double k : last_contact)
    openings.push_back(k > 0 ? infinity : valley);
  expected.assign(openings.size(), valley + std::min(longest_step, (top - valley) / 4) / caution);
}

std::vector<double> OpeningSearch::contact() const {
  std::vector<double> sums;
  for (const auto &weights : behind) {
    double &sum = sums.emplace_back(0);
    for (const auto &[m, weight] : weights)
      if (const double pressure = -(lips.current[m].traction * lips.space.multipliers[m].normal);
          pressure > negligible_pressure && lips.current[m].status != LipStatus::open)
        sum += weight * pressure;
  }
  return sums;
}

bool OpeningSearch::is_done() const {
  return load >= top || std::none_of(openings.begin(), openings.end(), [](double own) { return std::isinf(own); });
}

double OpeningSearch::finest_step() const {
  return std::max(tolerance * (top - load), least_step_share * longest_step);
}

double OpeningSearch::next_load() const {
  double way = infinity;
  for (std::size_t i = 0; i < openings.size(); ++i)
    way = std::isinf(openings[i]) ? std::min(way, expected[i] - load) : way;
  const double finest = finest_step();
  const double step = way + finest / 2 < few * finest ? way + finest / 2 : caution * way;
  return std::min(load + std::max(std::min({step, longest_step, (refused - load) / 2}), finest), top);
}

bool OpeningSearch::accepts() {
  const double next = next_load();
  const std::vector<double> now = contact();
  const auto has_opened = [&](std::size_t i) { return std::isinf(openings[i]) && now[i] == 0; };
  for (std::size_t i = 0; i < now.size(); ++i)
    if (has_opened(i) && next - load > few * finest_step()) {
      refused = next;
      return false;
    }
  for (std::size_t i = 0; i < now.size(); ++i) {
    if (has_opened(i)) {
      openings[i] = expected[i] > load && expected[i] <= next ? expected[i] : (load + next) / 2;
      refused = infinity;
    }
    expected[i] = now[i] < last_contact[i] ? next + (next - load) * now[i] / (last_contact[i] - now[i]) : infinity;
  }
  last_contact = now;
  load = next;
  if (refused <= load)
    refused = infinity;
  return true;
}

} // namespace fissura
