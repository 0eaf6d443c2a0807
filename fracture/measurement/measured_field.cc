#include "fracture/measurement/measured_field.h"
#include "fracture/intensity/tip_field.h"
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>
#include <fmt/format.h>

namespace fissura {

namespace {

/// Order -1 takes up a misplaced tip or a plastic zone, order 0 the translations, and order 2 the rotation.
constexpr int lowest_order = -1, highest_order = 8;
constexpr unsigned n_terms = 2 * (highest_order - lowest_order + 1) + 1;

/// The terms of Williams's (1957) series, times 2μ: for each order, mode I and mode II. Then a uniform dilatation,
/// which a finite rotation, a change of temperature or a move toward the camera adds.
std::array<Vec, n_terms> williams_terms(const Vec &x, double kappa) {
  const double r = x.norm(), theta = std::atan2(x[1], x[0]);
  std::array<Vec, n_terms> terms;
  for (int n = lowest_order, t = 0; n <= highest_order; ++n) {
    const double h = n / 2., sign = n % 2 == 0 ? 1 : -1, size = std::pow(r, h);
    const double c = std::cos(h * theta), s = std::sin(h * theta), c2 = h * std::cos((h - 2) * theta),
                 s2 = h * std::sin((h - 2) * theta);
    terms[t++] = size * vec((kappa + h + sign) * c - c2, (kappa - h - sign) * s + s2);
    terms[t++] = size * vec((kappa + h - sign) * s - s2, -(kappa - h + sign) * c - c2);
  }
  terms.back() = x;
  return terms;
}

/// A least-squares fit, in the frame of the tip and with the outer radius as the unit of length.
struct Series {
  Series(std::vector<Measurement> given, double kappa) : residuals(std::move(given)), coefficients(n_terms) {
    dealii::LAPACKFullMatrix<double> normal(n_terms);
    dealii::Vector<double> moments(n_terms);
    for (const Measurement &point : residuals) {
      const std::array<Vec, n_terms> terms = williams_terms(point.x, kappa);
      for (unsigned i = 0; i < n_terms; ++i) {
        moments[i] += terms[i] * point.u;
        for (unsigned j = 0; j < n_terms; ++j)
          normal(i, j) += terms[i] * terms[j];
      }
    }
    normal.compute_inverse_svd(1e-13);
    normal.vmult(coefficients, moments);
    for (Measurement &point : residuals) {
      const std::array<Vec, n_terms> terms = williams_terms(point.x, kappa);
      for (unsigned i = 0; i < n_terms; ++i)
        point.u -= coefficients[i] * terms[i];
      misfit += point.u.norm_square() / static_cast<double>(residuals.size());
    }
  }

  /// The coefficients of modes I and II.
  Vec order(int n) const { return vec(coefficients[2 * (n - lowest_order)], coefficients[2 * (n - lowest_order) + 1]); }

  std::vector<Measurement> residuals;
  dealii::Vector<double> coefficients;
  double misfit = 0;
};

/// A part that has turned as a whole has turned its deformation too, unless the export has already undone that.
Series fit_turned(const std::vector<Measurement> &points, double kappa) {
  Series plain(points, kappa);
  const double angle = std::atan2(-(kappa + 1) * plain.order(2)[1], 1 + plain.coefficients[n_terms - 1]),
               c = std::cos(angle), s = std::sin(angle);
  std::vector<Measurement> back = points;
  for (Measurement &point : back) {
    const Vec moved = point.x + point.u;
    point.u = vec(c * moved[0] + s * moved[1], c * moved[1] - s * moved[0]) - point.x;
  }
  Series turned(back, kappa);
  return turned.misfit < plain.misfit ? turned : plain;
}

/// The interaction integrals of the residuals with modes I and II and with the line force; each point has `area`.
Vec integrate_residuals(const std::vector<Measurement> &residuals, double inner, double area,
                        const Elasticity &material) {
  std::vector<Vec> positions;
  positions.reserve(residuals.size());
  for (const Measurement &point : residuals)
    positions.push_back(point.x);
  const BoxTree tree = BoxTree::of_points(positions);
  Vec integrals;
  for (const auto &[x, u] : residuals) {
    Mat moments, products; // of 1, x and y, for a plane through the neighbours on this side of the crack
    for (const unsigned j : tree.around(x, 1.6 * std::sqrt(area)))
      if (const Vec &y = positions[j]; x[0] > 0 || y[1] * x[1] > 0) {
        const Vec powers = vec(y[0] - x[0], y[1] - x[1]) / std::sqrt(area) + axis(2);
        moments += outer_product(powers, powers);
        products += outer_product(residuals[j].u, powers);
      }
    if (determinant(moments) < 1)
      continue;
    Mat gradient = products * invert(moments) / std::sqrt(area);
    gradient[0][2] = gradient[1][2] = 0;
    const Mat strain = symmetric(gradient), stress = material.stress(strain);
    const double r = x.norm(), t = (r - inner) / (1 - inner);
    const Vec slope = -6 * t * (1 - t) / (1 - inner) / r * x;
    const std::array<Mat, 4> auxiliary = auxiliary_gradients(r, std::atan2(x[1], x[0]), material);
    for (unsigned m = 0; m < 3; ++m) {
      const Mat &h = auxiliary[m == 2 ? 3 : m], sigma = material.stress(symmetric(h));
      integrals[m] += area * (slope * (stress * h + sigma * gradient - scalar_product(sigma, strain) * identity()))[0];
    }
  }
  return integrals;
}

} // namespace

MeasuredResult measured_k(const std::vector<Measurement> &field, FrontFrame frame, const Elasticity &material,
                          const MeasuredOptions &options) {
  const double unit_length = options.outer_radius, inner = options.inner_radius / unit_length;
  for (unsigned iteration = 0;; ++iteration) {
    const auto local = [&](const Vec &v) { return vec(v * frame.e1, v * frame.e2) / unit_length; };
    std::vector<Measurement> valid;
    double n_in_ring = 0;
    for (const Measurement &point : field)
      if (const Vec x = local(point.x - frame.point); x.norm() > inner && x.norm() < 1) {
        ++n_in_ring;
        if (std::isfinite(point.u.norm()) && std::hypot(x[1], std::max(x[0], 0.)) * unit_length > options.band)
          valid.push_back({x, local(point.u)});
      }
    const auto n_above = static_cast<std::size_t>(
        std::count_if(valid.begin(), valid.end(), [](const Measurement &point) { return point.x[1] > 0; }));
    if (std::min(n_above, valid.size() - n_above) < n_terms)
      throw InputError(
          fmt::format("the ring around {} has {} valid points on one side of the crack and {} on the other, but needs "
                      "{} on each. Check the crack's position and the units, or widen the ring.",
                      to_text(frame.point, 2), n_above, valid.size() - n_above, n_terms));
    const Series series = fit_turned(valid, material.kolosov());

    // Moving the tip by d adds -d/2 times the terms of order 1 to those of order -1.
    const double shift = -2 * (series.order(-1) * series.order(1)) / series.order(1).norm_square();
    if (options.refine_tip && iteration < 20 && std::abs(shift) > 1e-4) {
      frame.point += std::clamp(shift, -0.2, 0.2) * unit_length * frame.e1;
      continue;
    }
    const Vec rest = material.plane_modulus() *
                     integrate_residuals(series.residuals, inner, pi * (1 - square(inner)) / n_in_ring, material);
    const Vec k =
        std::sqrt(unit_length) * (2 * material.mu() * std::sqrt(2 * pi) * series.order(1) + vec(rest[0], rest[1]) / 2);
    return {{frame, k, material.release_rate(k), 8 * material.mu() * series.order(2)[0] + rest[2], material},
            static_cast<double>(valid.size()) / n_in_ring,
            std::sqrt(series.misfit) / (material.kolosov() * series.order(1).norm())};
  }
}

} // namespace fissura
