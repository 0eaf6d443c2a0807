#include "fracture/fatigue/strip_yield.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <algorithm>

namespace fissura {
namespace {

/// A bar at the tip is at most `tip_share` of the reversed zone; further away it may be wider by `grading` times its
/// distance. Much finer bars raise the opening level by up to 0.02 of the peak.
constexpr double tip_share = 0.06, grading = 0.3;
/// A range under this share of the peak makes the bars no finer: such a cycle is open all the time.
constexpr double least_range = 0.15;
/// In the first `block_pivots` pivots, all bars that break a condition change their state at once. After that one bar
/// changes at a time, which is sure to end (Murty, 1974).
constexpr unsigned block_pivots = 12, most_pivots = 400;
constexpr double slack = 1e-9;

} // namespace

StripYield::StripYield(const double *first, const double *last, double size, double constraint)
    : half_length(size), constraint(constraint) {
  for (; first + 4 <= last; first += 4)
    bars.push_back({first[0], first[1], first[2], first[3]});
}

void StripYield::save(std::vector<double> &numbers) const {
  for (const Bar &bar : bars)
    numbers.insert(numbers.end(), {bar.from, bar.to, bar.stretch, bar.stress});
}

void StripYield::fit_to_length() {
  bars.erase(bars.begin(), std::find_if(bars.begin(), bars.end(),
                                        [&](const Bar &bar) { return bar.middle() > -half_length || bar.to >= 0; }));
  if (bars.empty())
    bars.push_back({0, 0, 0, 0});
  bars[0].from = -half_length;
}

void StripYield::lay_bars(double k_max, double k_range) {
  half_length = std::max(half_length, square(k_max / (highest_stress * constraint)) / pi);
  fit_to_length();
  const double zone = half_length * (1 / std::cos(pi / 2 * remote_stress(k_max) / constraint) - 1);
  const double reversed_zone = pi / 8 * square(std::clamp(k_range, least_range * k_max, k_max) / (1 + constraint));
  const double finest = tip_share * reversed_zone;
  if (Bar &last = bars.back(); zone > last.to + last.width() / 2 || last.to <= 0)
    bars.push_back({last.to, zone, 0, constraint});
  else if (zone > last.to) { // a sliver would carry the error of all the others
    last.stretch *= last.width() / (zone - last.from);
    last.to = zone;
  }
  regrade(finest);
  remote.clear();
}

// Bars keep their places in the material, so the hump that an overload leaves is not smeared as the tip goes by.
void StripYield::regrade(double finest) {
  const auto widest = [&](double from, double to) { return finest + grading * std::max({from, -to, 0.}); };
  std::vector<Bar> merged;
  for (const Bar &bar : bars)
    if (Bar *last = merged.empty() ? nullptr : &merged.back();
        last != nullptr && last->to != 0 && bar.to - last->from < widest(last->from, bar.to))
      *last = {last->from, bar.to, (last->stretch * last->width() + bar.stretch * bar.width()) / (bar.to - last->from),
               bar.stress};
    else
      merged.push_back(bar);
  bars = std::move(merged);

  for (std::size_t i = 0; i < bars.size();) {
    const Bar bar = bars[i];
    if (bar.width() <= 1.3 * widest(bar.from, bar.to)) {
      ++i;
      continue;
    }
    const auto slope_to = [&](std::size_t j) {
      return j < bars.size() ? (bars[j].stretch - bar.stretch) / (bars[j].middle() - bar.middle()) : 0;
    };
    // The stretch leaps at the tip, so there the slope is that of the far side.
    const double left = slope_to(bar.from == 0 ? i + 1 : i - 1), right = slope_to(bar.to == 0 ? i - 1 : i + 1);
    const double rise = (left * right <= 0 ? 0 : std::abs(left) < std::abs(right) ? left : right) * bar.width() / 4;
    const double change = std::clamp(rise, -bar.stretch, bar.stretch);
    bars[i] = {bar.from, bar.middle(), bar.stretch - change, bar.stress};
    bars.insert(bars.begin() + static_cast<long>(i) + 1, {bar.middle(), bar.to, bar.stretch + change, bar.stress});
  }
}

// Half the opening at x of a crack of half-length d under a unit pressure on |ξ| < b (Tada's handbook, page 5.13).
void StripYield::find_influences() {
  const std::size_t n = bars.size();
  const double tip = bars.back().to, d = half_length + tip;
  const auto root = [&](double place) { return std::sqrt((tip - place) * (d + half_length + place)); };
  std::vector<double> roots, angles;
  for (const Bar &bar : bars) {
    roots.push_back(root(bar.to));
    angles.push_back(std::atan2(half_length + bar.to, roots.back()));
  }
  influence.resize(n * n);
  remote.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double place = bars[i].middle(), x = half_length + place, own = root(place);
    remote[i] = 2 * own;
    double before = 0;
    for (std::size_t j = 0; j < n; ++j) {
      const double b = half_length + bars[j].to, apart = bars[j].to - place, both = own * roots[j];
      const double near = (square(own) + square(roots[j]) + square(apart)) / 2; // d² - b x
      const double within = 2 / pi *
                            (apart * std::log((near + both) / (d * std::abs(apart))) +
                             (b + x) * std::log((d * d + b * x + both) / (d * (b + x))) + 2 * angles[j] * own);
      influence[i * n + j] = within - std::exchange(before, within);
    }
  }
}

// A bar either holds the opening at its stretch, or is at a limit of its stress: a complementarity problem, which is
// solved by pivoting from the stresses of the last load.
void StripYield::load(double k) {
  if (remote.empty())
    find_influences();
  const std::size_t n = bars.size();
  const auto strength = [&](const Bar &bar) { return bar.to > 0 ? constraint : 0; };
  enum class Status { crushed, holding, pulled };
  std::vector<Status> status;
  for (const Bar &bar : bars)
    status.push_back(bar.stress <= -1              ? Status::crushed
                     : bar.stress >= strength(bar) ? Status::pulled
                                                   : Status::holding);
  std::vector<double> gaps(n);
  const auto find_gaps = [&] {
    for (std::size_t i = 0; i < n; ++i) {
      gaps[i] = remote_stress(k) * remote[i] - bars[i].stretch;
      for (std::size_t j = 0; j < n; ++j)
        gaps[i] -= influence[i * n + j] * bars[j].stress;
    }
  };
  dealii::LAPACKFullMatrix<double> matrix;
  dealii::Vector<double> stresses;
  for (unsigned pivot = 0, n_changed = 1; n_changed > 0 && pivot < most_pivots; ++pivot) {
    std::vector<std::size_t> holding;
    for (std::size_t i = 0; i < n; ++i) {
      bars[i].stress = status[i] == Status::crushed ? -1 : status[i] == Status::pulled ? strength(bars[i]) : 0;
      if (status[i] == Status::holding)
        holding.push_back(i);
    }
    find_gaps();
    if (const std::size_t m = holding.size(); m > 0) {
      matrix.reinit(m);
      stresses.reinit(m);
      for (std::size_t i = 0; i < m; ++i) {
        stresses[i] = gaps[holding[i]];
        for (std::size_t j = 0; j < m; ++j)
          matrix(i, j) = influence[holding[i] * n + holding[j]];
      }
      matrix.compute_lu_factorization();
      matrix.solve(stresses);
      for (std::size_t i = 0; i < m; ++i)
        bars[holding[i]].stress = stresses[i];
      find_gaps();
    }
    n_changed = 0;
    for (std::size_t i = 0; i < n && (pivot < block_pivots || n_changed == 0); ++i) {
      const double gap = gaps[i] / bars[i].width(), stress = bars[i].stress;
      const Status next = status[i] == Status::crushed         ? gap > slack ? Status::holding : Status::crushed
                          : status[i] == Status::pulled        ? gap < -slack ? Status::holding : Status::pulled
                          : stress < -1 - slack                ? Status::crushed
                          : stress > strength(bars[i]) + slack ? Status::pulled
                                                               : Status::holding;
      n_changed += std::exchange(status[i], next) != next ? 1 : 0;
    }
  }
  for (std::size_t i = 0; i < n; ++i)
    if (status[i] == Status::crushed || (status[i] == Status::pulled && bars[i].to > 0))
      bars[i].stretch = std::max(bars[i].stretch + gaps[i], 0.);
}

// The K of the contact stresses, by the weight function of the real crack.
double StripYield::opening_k(double k) const {
  const auto angle = [&](double place) { return std::asin(std::clamp(1 + place / half_length, 0., 1.)); };
  double contact = 0;
  for (const Bar &bar : bars)
    if (bar.to <= 0 && bar.stress < 0)
      contact -= bar.stress * (angle(bar.to) - angle(bar.from));
  return k + 2 * std::sqrt(half_length / pi) * contact;
}

double StripYield::next_bar() const {
  const auto first = std::find_if(bars.begin(), bars.end(), [](const Bar &bar) { return bar.to > 0; });
  return first != bars.end() ? first->to : 0;
}

double StripYield::advance(double growth) {
  if (bars.empty())
    return 0;
  double passed = 0;
  for (const Bar &bar : bars)
    passed = bar.to <= growth ? std::max(passed, bar.to) : passed;
  if (growth > bars.back().to) // through the whole zone, into material that has not yielded
    bars.push_back({passed, passed = growth, 0, 0});
  for (Bar &bar : bars) {
    bar.from -= passed;
    bar.to -= passed;
  }
  if (passed > 0)
    remote.clear();
  return growth - passed;
}

} // namespace fissura
