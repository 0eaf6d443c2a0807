#include "tests/fracture/intensity/hrr_field.h"

#include "base/errors.h"

#include <boost/math/tools/roots.hpp>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <numeric>

namespace fissura {

namespace {

/// Elguedj's (2006) equation 2.40 as a first-order system in φ, φ', F = σe^(n-1) (σrr - σθθ) and
/// H = F' + c σe^(n-1) φ'. In these unknowns it stays regular for large n.
struct StressFunction {
  using State = std::array<double, 4>;

  explicit StressFunction(double n) : n(n), s((2 * n + 1) / (n + 1)), c(4 * (s - 1) / (n + 1)) {}

  double equivalent(double difference, double slope) const {
    return std::sqrt(0.75 * square(difference) + 3 * square((s - 1) * slope));
  }

  /// σrr - σθθ. F is convex in it, so Newton's method falls to the root from above.
  double difference(const State &y) const {
    const double f = std::abs(y[2]);
    double d = std::min(std::pow(f / std::pow(0.75, (n - 1) / 2), 1 / n), f / std::pow(equivalent(0, y[1]), n - 1));
    for (double step = d; step > 1e-15 * d; d -= step) {
      const double e = equivalent(d, y[1]);
      step = (d - f / std::pow(e, n - 1)) / (1 + (n - 1) * 0.75 * square(d / e));
    }
    return std::copysign(d, y[2]);
  }

  void operator()(const State &y, State &slope, double /*theta*/) const {
    const double d = difference(y);
    slope = {y[1], d - s * (2 - s) * y[0], y[3] - c * std::pow(equivalent(d, y[1]), n - 1) * y[1],
             n * (s - 2) * (n * (s - 2) + 2) * y[2]};
  }

  State initial(unsigned mode, double start) const {
    if (mode == 2)
      return {0, -1, 0, std::pow(equivalent(0, 1), n - 1) * (start - s * (2 - s) - c)};
    const double d = s * (2 - s) + start;
    return {1, 0, std::pow(equivalent(d, 0), n - 1) * d, 0};
  }

  State advance(State y, double from, double to) const {
    namespace odeint = boost::numeric::odeint;
    odeint::integrate_adaptive(odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-200, 1e-10), *this, y,
                               from, to, 1e-3);
    return y;
  }

  /// Either condition of a free lip implies the other, since J is the same on all paths. Spurious roots meet only one.
  double shoot(unsigned mode) const {
    const auto at_lip = [&](double start) { return advance(initial(mode, start), 0, pi); };
    const auto miss = [&](double start) { return at_lip(start)[mode == 1 ? 1 : 0]; };
    const double from = mode == 1 ? -0.83 : 0.013, step = mode == 1 ? 0.011 : 0.06;
    for (unsigned i = 0; i < 32; ++i)
      if (const double low = from + i * step; miss(low) * miss(low + step) < 0) {
        const double root =
            boost::math::tools::bisect(miss, low, low + step, boost::math::tools::eps_tolerance<double>(36)).first;
        if (const State y = at_lip(root); std::hypot(y[0], y[1]) < 1e-3)
          return root;
      }
    throw ComputationError("the HRR equation has no solution for this hardening exponent.");
  }

  double n, s, c;
};

} // namespace

HrrField::HrrField(unsigned mode, double n) : mode(mode) {
  const StressFunction equation(n);
  const double s = equation.s, power = 1 / (n + 1), step = pi / 2000;
  start = equation.shoot(mode);
  StressFunction::State y = equation.initial(mode, start), slope{};
  double peak = 0;
  for (unsigned i = 0; i <= 2000; ++i) {
    const double theta = i * step, d = equation.difference(y), sigma_e = equation.equivalent(d, y[1]);
    equation(y, slope, theta);
    const double sigma_tt = s * (s - 1) * y[0], sigma_rr = sigma_tt + d, sigma_rt = (1 - s) * y[1];
    // u_r follows from the radial strain, and u_θ from the shear.
    const double u_r = 0.75 * y[2] / power, du_r = 0.75 * slope[2] / power;
    const double u_t = (3 * std::pow(sigma_e, n - 1) * sigma_rt - du_r) / (power - 1);
    samples.push_back({theta, sigma_rr, sigma_tt, sigma_rt, sigma_e, u_r, u_t});
    i_n += (i % 2000 == 0 ? 1 : 2) * step *
           (std::cos(theta) * (n * power * std::pow(sigma_e, n + 1) - power * (sigma_rr * u_r + sigma_rt * u_t)) -
            std::sin(theta) * (sigma_rr * (u_t - du_r) + sigma_rt * power * u_r));
    peak = std::max(peak, sigma_e);
    if (i < 2000)
      y = equation.advance(y, theta, theta + step);
  }
  i_n /= std::pow(peak, n + 1);
  for (Sample &p : samples)
    p = {p.theta,          p.sigma_rr / peak,         p.sigma_tt / peak,        p.sigma_rt / peak,
         p.sigma_e / peak, p.u_r / std::pow(peak, n), p.u_t / std::pow(peak, n)};
}

std::vector<std::pair<double, Vec>> HrrField::displacements() const {
  std::vector<std::pair<double, Vec>> all;
  for (std::size_t i = 1; i < samples.size(); i += 2) {
    const Sample &p = samples[i];
    const Vec u =
        p.u_r * vec(std::cos(p.theta), std::sin(p.theta)) + p.u_t * vec(-std::sin(p.theta), std::cos(p.theta));
    all.emplace_back(p.theta, u);
    all.emplace_back(-p.theta, (mode == 1 ? 1 : -1) * vec(u[0], -u[1]));
  }
  return all;
}

Vec HrrField::fourier(unsigned k) const {
  const auto points = displacements();
  Vec sum;
  for (const auto &[theta, u] : points) // each component is even or odd, so only one of the two terms is left
    sum += (std::cos(k * theta / 2) + std::sin(k * theta / 2)) * u;
  return 2 * sum / static_cast<double>(points.size());
}

double HrrField::misfit(const std::vector<unsigned> &harmonics) const {
  const auto points = displacements();
  std::vector<std::vector<double>> columns(2 * harmonics.size() + 2);
  double whole = 0, left = 0;
  for (const auto &[theta, u] : points) {
    for (std::size_t j = 0; j < 2 * harmonics.size(); ++j)
      columns[j].push_back((j % 2 == 0 ? std::sin(theta / 2) : std::cos(theta / 2)) *
                           (harmonics[j / 2] == 0 ? 1 : std::sin(harmonics[j / 2] * theta)));
    columns[columns.size() - 2].push_back(u[0]);
    columns.back().push_back(u[1]);
    whole += u.norm_square();
  }
  const auto dot = [&](std::size_t a, std::size_t b) {
    return std::inner_product(columns[a].begin(), columns[a].end(), columns[b].begin(), 0.);
  };
  for (std::size_t j = 0; j < columns.size(); ++j) { // Gram-Schmidt
    left += j < 2 * harmonics.size() ? 0 : dot(j, j);
    for (std::size_t later = j + 1; j < 2 * harmonics.size() && later < columns.size(); ++later) {
      const double overlap = dot(j, later) / dot(j, j);
      for (std::size_t i = 0; i < points.size(); ++i)
        columns[later][i] -= overlap * columns[j][i];
    }
  }
  return std::sqrt(left / whole);
}

} // namespace fissura
