#include "fracture/fatigue/lip_contact.h"

#include "base/sets.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace fissura {
namespace {

/// An overlap under this share of the largest jump may be the cells' error.
constexpr double negligible_overlap = 2e-3;
/// Slip under this share of the largest K changes the range of K by under 0.2 %, whatever contact does to it.
constexpr double negligible_slip = 0.03;
/// A pressure on all the lips that undoes the deepest overlap bounds what contact adds to K1. Contact presses only
/// where it must: a compression that falls linearly to 0 at the tip of an edge crack needs 0.63 of that bound.
constexpr double share_of_bound = 0.7;
/// A state is open all over if its least opening is this share of its largest.
constexpr double least_open_share = 0.02;
/// The open state's shape sets the bound on K1, unless it gives over this many times what a uniform opening does.
constexpr double shape_is_trusted = 1.5;
/// Where all is shut, errors are judged by this share of the compression.
constexpr double least_k_share = 0.05;
/// Lips that close may turn this share of the slip that does not reach the front into K2, as at a wing crack.
constexpr double slip_that_wedges = 0.5;

/// The doubt allowed in a given state, if the loads have few states or many; and in a state between two given ones,
/// which matters only where K turns back. The doubt is a bound of first order, and the error is of second order.
constexpr double tolerance_of_few = 2e-3, tolerance_of_many = 8e-3, tolerance_between = 3e-2;
constexpr std::size_t few_states = 16;

/// The x >= 0 that minimises x·A x / 2 + b·x, by the active sets of Lawson and Hanson (1974).
std::vector<double> least_nonnegative(const std::function<double(unsigned, unsigned)> &a,
                                      const std::vector<double> &b) {
  const double ridge = 1e-9; // pressures of neighbouring states are nearly alike
  std::vector<double> x(b.size(), 0);
  std::vector<unsigned> active;
  double first_descent = 0;
  for (std::size_t iteration = 0; iteration < 3 * b.size(); ++iteration) {
    unsigned steepest = invalid;
    double descent = 1e-7 * first_descent;
    for (unsigned i = 0; i < b.size(); ++i) {
      double gradient = b[i];
      for (const unsigned j : active)
        gradient += a(i, j) * x[j];
      if (const double own = -gradient / std::sqrt(a(i, i)); own > descent && !contains(active, i))
        std::tie(steepest, descent) = std::pair(i, own);
    }
    if (steepest == invalid)
      break;
    first_descent = std::max(first_descent, descent);
    for (active.push_back(steepest); !active.empty();) {
      dealii::LAPACKFullMatrix<double> matrix(active.size());
      dealii::Vector<double> y(active.size());
      for (unsigned i = 0; i < active.size(); ++i) {
        y[i] = -b[active[i]];
        for (unsigned j = 0; j < active.size(); ++j)
          matrix(i, j) = a(active[i], active[j]) * (i == j ? 1 + ridge : 1);
      }
      matrix.compute_lu_factorization();
      matrix.solve(y);
      double step = 1;
      unsigned blocking = invalid;
      for (unsigned i = 0; i < active.size(); ++i)
        if (const double now = x[active[i]]; y[i] < 0 && now / (now - y[i]) < step)
          std::tie(step, blocking) = std::pair(now / (now - y[i]), i);
      for (unsigned i = 0; i < active.size(); ++i)
        x[active[i]] += step * (y[i] - x[active[i]]);
      if (blocking == invalid)
        break;
      x[active[blocking]] = 0;
      active.erase(active.begin() + blocking);
    }
  }
  return x;
}

double largest_size(const std::vector<double> &values) {
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  return std::max(-*low, *high);
}

} // namespace

LipContact::LipContact(const std::vector<LoadCase> &cases, CaseWeights &weights)
    : cases(cases), weights(weights), n_free(weights.size()), n_states(weights[0].size()),
      is_touching(n_states, false) {
  weights.resize(cases.size(), std::vector(n_states, 0.));
  if (cases[0].openings.empty())
    return;
  std::vector<double> least(n_states);
  double largest = 0;
  for (std::size_t s = 0; s < n_states; ++s) {
    const std::vector<double> own = openings(s, n_free);
    least[s] = *std::min_element(own.begin(), own.end());
    largest = std::max({largest, largest_size(own), slip(s)});
  }
  std::vector<std::size_t> touching;
  for (std::size_t s = 0; s < n_states; ++s)
    if ((is_touching[s] = -least[s] > negligible_overlap * std::max(largest_size(openings(s, n_free)), slip(s)) &&
                          -least[s] > square(negligible_overlap) * largest))
      touching.push_back(s);
  if (touching.empty())
    return;

  const std::size_t most_open = std::max_element(least.begin(), least.end()) - least.begin();
  if (const std::vector<double> own = openings(most_open, n_free);
      least[most_open] > least_open_share * largest_size(own)) {
    open_shape = own;
    for (std::size_t f = 0; f < cases[0].fronts.size(); ++f) {
      std::vector<double> &k = open_k.emplace_back();
      for (std::size_t i = 0; i < cases[0].fronts[f].points.size(); ++i)
        k.push_back(std::max(k_in_state(cases, weights, most_open, f, i)[0], 0.));
      largest_open_k = std::max(largest_open_k, largest_size(k));
    }
  }
  update(touching);
}

bool LipContact::ever_touches() const { return contains(is_touching, true); }

std::vector<double> LipContact::openings(std::size_t state, std::size_t n_cases) const {
  std::vector<double> sum(cases[0].openings.size(), 0);
  for (std::size_t c = 0; c < n_cases; ++c)
    for (std::size_t b = 0; weights[c][state] != 0 && b < sum.size(); ++b)
      sum[b] += weights[c][state] * cases[c].openings[b];
  return sum;
}

double LipContact::slip(std::size_t state) const {
  double sum = 0;
  for (std::size_t c = 0; c < n_free; ++c)
    sum += std::abs(weights[c][state]) * cases[c].slip;
  return sum;
}

bool LipContact::slides(std::size_t state) const { return slip(state) > negligible_slip * largest_k; }

void LipContact::update(const std::vector<std::size_t> &states) {
  weights.resize(cases.size(), std::vector(n_states, 0.));
  for (std::size_t k = 0; cases.size() > n_free && k < states.size(); ++k)
    press(states[k]);
  find_largest_k();
}

void LipContact::press(std::size_t state) {
  std::vector<double> works(cases.size() - n_free, 0);
  for (std::size_t j = 0; j < works.size(); ++j)
    for (std::size_t c = 0; c < n_free; ++c)
      works[j] += weights[c][state] * cases[c].works[j];
  const std::vector<double> pressures = least_nonnegative(
      [&](unsigned i, unsigned j) { return (cases[n_free + i].works[j] + cases[n_free + j].works[i]) / 2; }, works);
  for (std::size_t j = 0; j < pressures.size(); ++j)
    weights[n_free + j][state] = pressures[j];
}

// It is only a scale, so a few points of each front will do.
void LipContact::find_largest_k() {
  const std::size_t points_on_front = 4;
  double largest_square = 0;
  for (std::size_t f = 0; f < cases[0].fronts.size(); ++f)
    for (std::size_t n = cases[0].fronts[f].points.size(), i = 0; i < n; i += n / points_on_front + 1)
      for (std::size_t s = 0; s < n_states; ++s) {
        Vec k = k_in_state(cases, weights, s, f, i);
        k[0] = std::max(k[0], -least_k_share * k_in_state(cases, weights, s, f, i, false)[0]);
        largest_square = std::max(largest_square, k.norm_square());
      }
  largest_k = std::sqrt(largest_square);
}

LipContact::Lift LipContact::lift(std::size_t state) const {
  if (!is_touching[state])
    return {};
  const std::vector<double> own = openings(state, cases.size());
  double overlap = 0, share = 0;
  for (std::size_t b = 0; b < own.size(); ++b) {
    overlap = std::max(overlap, -own[b]);
    share = std::max(share, open_shape.empty() ? 0 : -own[b] / open_shape[b]);
  }
  return !open_shape.empty() && share * largest_open_k < shape_is_trusted * overlap ? Lift{0, share_of_bound * share}
                                                                                    : Lift{share_of_bound * overlap, 0};
}

double LipContact::doubt(std::size_t state) const {
  const auto [uniform, share] = lift(state);
  if (uniform + share == 0)
    return 0;
  if (slides(state))
    return (uniform + share * largest_open_k) / largest_k;
  double worst = 0;
  for (std::size_t f = 0; f < cases[0].fronts.size(); ++f)
    for (std::size_t i = 0; i < cases[0].fronts[f].points.size(); ++i) {
      const double k = k_in_state(cases, weights, state, f, i)[0];
      worst = std::max(worst, std::max(k + uniform + (share > 0 ? share * open_k[f][i] : 0), 0.) - std::max(k, 0.));
    }
  return worst / largest_k;
}

std::vector<double> LipContact::tolerances(const LoadSequence &given, const LoadSequence &finer) {
  std::vector<double> all(finer.n_states(), tolerance_between);
  for (std::size_t s = 0; s < given.n_states(); ++s)
    all[finer.find(given.state(s))] = given.n_states() <= few_states ? tolerance_of_few : tolerance_of_many;
  return all;
}

void LipContact::add_worst_case(const std::vector<std::size_t> &states, std::vector<LoadCase> &all,
                                CaseWeights &all_weights) const {
  const auto add_case = [&](const std::function<Vec(std::size_t, std::size_t)> &k) {
    LoadCase &own =
        all.emplace_back(LoadCase{"", LoadCase::Cycling::contact, 1, cases[0].fronts, cases[0].temperatures});
    for (std::size_t f = 0; f < own.fronts.size(); ++f) {
      own.fronts[f].scale = 0;
      for (std::size_t i = 0; i < own.fronts[f].points.size(); ++i)
        std::tie(own.fronts[f].points[i].k, own.temperatures[f][i]) = std::pair(k(f, i), 0.);
    }
  };
  add_case([](std::size_t, std::size_t) { return axis(0); });
  add_case([&](std::size_t f, std::size_t i) { return open_k.empty() ? Vec() : open_k[f][i] * axis(0); });
  add_case([](std::size_t, std::size_t) { return axis(1); });
  const std::size_t first = all_weights.size();
  all_weights.resize(all.size(), std::vector(n_states, 0.));
  for (const std::size_t s : states) {
    const auto [uniform, share] = lift(s);
    double shear_at_fronts = 0;
    for (std::size_t f = 0; uniform + share > 0 && f < cases[0].fronts.size(); ++f)
      for (std::size_t i = 0; i < cases[0].fronts[f].points.size(); ++i)
        shear_at_fronts = std::max(shear_at_fronts, reject(k_in_state(cases, weights, s, f, i, false), axis(0)).norm());
    all_weights[first][s] = uniform;
    all_weights[first + 1][s] = share;
    all_weights[first + 2][s] = std::min(slip_that_wedges * std::max(slip(s) - shape_is_trusted * shear_at_fronts, 0.),
                                         uniform + share * largest_open_k);
  }
}

} // namespace fissura
