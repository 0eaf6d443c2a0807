#include "fracture/measurement/correlation.h"
#include <deal.II/lac/full_matrix.h>
#include <numeric>
#include <queue>

namespace fissura {

namespace {

/// The interpolating cubic B-spline of an image.
class Spline {
public:
  explicit Spline(Image image) : c(std::move(image)) {
    for (int y = 0; y < c.height; ++y)
      filter(&c.grey[static_cast<std::size_t>(y) * c.width], c.width, 1);
    for (int x = 0; x < c.width; ++x)
      filter(&c.grey[x], c.height, c.width);
  }

  /// NaN outside.
  double operator()(double x, double y) const {
    if (!(x >= 1 && y >= 1 && x < c.width - 2 && y < c.height - 2))
      return std::nan("");
    const int i = static_cast<int>(x), j = static_cast<int>(y);
    const std::array<double, 4> wx = weights(x - i), wy = weights(y - j);
    double sum = 0;
    for (int b = 0; b < 4; ++b)
      for (int a = 0; a < 4; ++a)
        sum += wx[a] * wy[b] * c(i + a - 1, j + b - 1);
    return sum;
  }

private:
  /// A causal and an anticausal recursion turn samples into coefficients (Unser, 1999).
  static void filter(float *v, std::ptrdiff_t n, std::ptrdiff_t stride) {
    const float pole = std::sqrt(3.F) - 2;
    v[0] /= 1 - pole;
    for (std::ptrdiff_t i = 1; i < n; ++i)
      v[i * stride] += pole * v[(i - 1) * stride];
    v[(n - 1) * stride] *= -6 * pole / (1 - pole);
    for (std::ptrdiff_t i = n - 2; i >= 0; --i)
      v[i * stride] = pole * (v[(i + 1) * stride] - 6 * v[i * stride]);
  }

  static std::array<double, 4> weights(double t) {
    const double s = 1 - t;
    return {s * s * s / 6, 2. / 3 - t * t * (1 - t / 2), 2. / 3 - s * s * (1 - s / 2), t * t * t / 6};
  }

  Image c;
};

/// Takes off the mean, scales to unit norm, and returns the norm.
double normalise(std::vector<double> &values) {
  const double average = std::accumulate(values.begin(), values.end(), 0.) / static_cast<double>(values.size());
  for (double &value : values)
    value -= average;
  const double norm = std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.));
  for (double &value : values)
    value /= norm;
  return norm;
}

/// Maps an offset (dx, dy, 1) from a subset's centre to the offset in the deformed image.
struct Match {
  Mat warp = identity();
  double correlation = 0;
};

class Subset {
public:
  Subset(const Spline &reference, int x, int y, int half) : x(x), y(y), half(half), inverse_hessian(6, 6) {
    for_each_offset([&](int dx, int dy) {
      const double px = x + dx, py = y + dy, e = 0.01;
      const double gx = (reference(px + e, py) - reference(px - e, py)) / (2 * e),
                   gy = (reference(px, py + e) - reference(px, py - e)) / (2 * e);
      grey.push_back(reference(px, py));
      descent.push_back({gx * dx, gx * dy, gx, gy * dx, gy * dy, gy});
    });
    contrast = normalise(grey);
    for (const auto &row : descent)
      for (unsigned i = 0; i < 36; ++i)
        inverse_hessian(i / 6, i % 6) += row[i / 6] * row[i % 6];
    const double trace = inverse_hessian.trace();
    if (!(trace > 0 && contrast > 0)) {
      contrast = 0;
      return;
    }
    inverse_hessian.diagadd(1e-10 * trace); // stripes leave one direction undetermined
    inverse_hessian.gauss_jordan();
  }

  /// The best whole-pixel translation.
  Mat search(const Image &deformed, int reach) const {
    Match best;
    for (int v = std::max(-reach, half - y); v <= std::min(reach, deformed.height - 1 - half - y); ++v)
      for (int u = std::max(-reach, half - x); u <= std::min(reach, deformed.width - 1 - half - x); ++u) {
        double sum = 0, squares = 0, product = 0;
        const double *own = grey.data();
        for_each_offset([&](int dx, int dy) {
          const double g = deformed(x + u + dx, y + v + dy);
          sum += g;
          squares += g * g;
          product += g * *own++;
        });
        if (const double correlation = product / std::sqrt(squares - square(sum) / static_cast<double>(grey.size()));
            correlation > best.correlation && correlation < 2) {
          best.correlation = correlation;
          best.warp[0][2] = u;
          best.warp[1][2] = v;
        }
      }
    return best.warp;
  }

  Match refine(const Spline &deformed, Mat warp) const {
    std::vector<double> seen;
    for (unsigned iteration = 0; iteration < 25 && contrast > 0; ++iteration) {
      seen.clear();
      for_each_offset([&](int dx, int dy) {
        const Vec offset = warp * vec(dx, dy, 1);
        seen.push_back(deformed(x + offset[0], y + offset[1]));
      });
      if (!(normalise(seen) > 0))
        break;
      std::array<double, 6> slope{};
      for (std::size_t p = 0; p < seen.size(); ++p)
        for (unsigned i = 0; i < 6; ++i)
          slope[i] += descent[p][i] * contrast * (seen[p] - grey[p]);
      Mat step;
      for (unsigned i = 0; i < 36; ++i)
        step[i / 18][i / 6 % 3] += inverse_hessian(i / 6, i % 6) * slope[i % 6];
      warp = warp * invert(identity() + step);
      if ((step * vec(half, half, 1)).norm() + (step * vec(-half, half, 1)).norm() < 5e-4)
        return {warp, std::inner_product(seen.begin(), seen.end(), grey.begin(), 0.)};
    }
    return {};
  }

private:
  template <typename Visitor>
  void for_each_offset(Visitor &&visit) const {
    for (int dy = -half; dy <= half; ++dy)
      for (int dx = -half; dx <= half; ++dx)
        visit(dx, dy);
  }

  int x, y, half;
  std::vector<double> grey;
  double contrast = 0;
  std::vector<std::array<double, 6>> descent;
  dealii::FullMatrix<double> inverse_hessian;
};

} // namespace

std::vector<Measurement> correlate(const Image &reference, const Image &deformed, const CorrelationOptions &options) {
  const double good = 0.9;
  const int margin = options.half_size + 3, spacing = options.spacing;
  const int nx = (reference.width - 1 - 2 * margin) / spacing + 1,
            ny = (reference.height - 1 - 2 * margin) / spacing + 1;
  if (std::min(reference.width, reference.height) <= 2 * margin)
    return {};
  const Spline before(reference), after(deformed);
  const auto subset = [&](int i, int j) {
    return Subset(before, margin + i * spacing, margin + j * spacing, options.half_size);
  };

  std::vector<Match> matches(static_cast<std::size_t>(nx) * ny);
  std::priority_queue<std::pair<double, int>> reliable;
  const auto offer = [&](int index, const Match &match) {
    if (match.correlation > good) {
      matches[index] = match;
      reliable.emplace(match.correlation, index);
    }
  };
  // Seeds all over the image, since a crack may cut it into islands.
  for (int seed = 0; seed < 25; ++seed) {
    const int seed_i = (2 * (seed % 5) + 1) * nx / 10, seed_j = (2 * (seed / 5) + 1) * ny / 10;
    if (matches[seed_j * nx + seed_i].correlation > 0)
      continue;
    const Subset first = subset(seed_i, seed_j);
    offer(seed_j * nx + seed_i, first.refine(after, first.search(deformed, options.search)));
    while (!reliable.empty()) {
      const int index = reliable.top().second;
      reliable.pop();
      for (const auto &[di, dj] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}})
        if (const int i = index % nx + di, j = index / nx + dj;
            i >= 0 && j >= 0 && i < nx && j < ny && matches[j * nx + i].correlation == 0) {
          Mat guess = matches[index].warp;
          const Vec step = spacing * vec(di, dj), moved = guess * (step + axis(2)) - step;
          guess[0][2] = moved[0];
          guess[1][2] = moved[1];
          offer(j * nx + i, subset(i, j).refine(after, guess));
        }
    }
  }
  std::vector<Measurement> field;
  for (int j = 0; j < ny; ++j)
    for (int i = 0; i < nx; ++i) {
      const Match &match = matches[j * nx + i];
      field.push_back({vec(margin + i * spacing, margin + j * spacing), match.correlation > 0
                                                                            ? vec(match.warp[0][2], match.warp[1][2])
                                                                            : vec(std::nan(""), std::nan(""))});
    }
  return field;
}

} // namespace fissura
