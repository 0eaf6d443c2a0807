#include "output/report/svg.h"
#include "base/tensors.h"

#include <fmt/format.h>

namespace fissura {
namespace {

constexpr double width = 520, left = 74, right = width - 14, plot_height = 268, legend_line = 16;
/// A series with more points is thinned, and one with fewer than the second has them marked.
constexpr std::size_t most_points = 1500, marked_points = 50;

/// Maps values to pixels, with round numbers for ticks.
struct Axis {
  Axis(double low, double high, double from, double to, bool is_logarithmic)
      : low(low), high(high), from(from), to(to), is_logarithmic(is_logarithmic) {
    // A constant is drawn flat, not as magnified round-off.
    const double margin = std::max({0.05 * (high - low), 0.01 * std::max(std::abs(low), std::abs(high)), 1e-300});
    this->low -= margin;
    this->high += margin;
  }
  double operator()(double value) const { return from + (value - low) / (high - low) * (to - from); }
  double per_pixel() const { return std::abs((high - low) / (to - from)); }
  void widen_to(double scale) {
    const double margin = (scale * std::abs(to - from) - (high - low)) / 2;
    low -= margin;
    high += margin;
  }
  /// Values, not their logarithms.
  std::vector<double> ticks() const {
    std::vector<double> values;
    if (is_logarithmic && high - low > 0.8) {
      const double stride = std::ceil((high - low) / 8);
      for (double power = std::floor(low); power <= high; power += stride)
        for (const double digit : high - low < 2.5 ? std::vector{1., 2., 5.} : std::vector{1.})
          if (const double place = power + std::log10(digit); place >= low && place <= high)
            values.push_back(digit * std::pow(10, power));
      return values;
    }
    const double least = is_logarithmic ? std::pow(10, low) : low, most = is_logarithmic ? std::pow(10, high) : high;
    const double decade = std::pow(10, std::floor(std::log10((most - least) / 5))), ratio = (most - least) / 5 / decade;
    const double step = decade * (ratio > 5 ? 10 : ratio > 2 ? 5 : ratio > 1.2 ? 2 : 1);
    for (double k = std::ceil(least / step); k * step <= most && values.size() < 12; ++k)
      values.push_back(k * step + 0.);
    return values;
  }
  double place(double value) const { return is_logarithmic ? std::log10(value) : value; }

  double low, high, from, to;
  bool is_logarithmic;
};

double error_of(const Series &series, std::size_t i) {
  return i < series.errors.size() && series.errors[i] > 0 ? series.errors[i] : 0;
}

std::string grid(const Chart &chart, const Axis &x, const Axis &y) {
  std::string svg;
  for (const double tick : x.ticks())
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4:.5g}</text>)",
        x(x.place(tick)), y.from, y.to, y.from + 16, tick);
  for (const double tick : y.ticks())
    svg += fmt::format(
        R"(<path class="grid" d="M{1} {0:.1f}H{2}"/><text x="{3}" y="{0:.1f}" dy="4" text-anchor="end">{4:.5g}</text>)",
        y(y.place(tick)), x.from, x.to, x.from - 6, tick);
  return svg +
         fmt::format(
             R"svg(<text x="{}" y="{}" text-anchor="middle">{}</text><text transform="translate(12 {}) rotate(-90)" text-anchor="middle">{}</text>)svg",
             (x.from + x.to) / 2, y.from + 36, escape_html(chart.x_label), (y.from + y.to) / 2,
             escape_html(chart.y_label));
}

/// A point that is not finite breaks the line.
std::string curve(const Series &series, const std::string &colour, const Axis &x, const Axis &y) {
  const std::size_t stride = series.is_backdrop ? 1 : 1 + series.points.size() / most_points;
  const bool is_marked =
      !series.joined || (series.points.size() < marked_points && series.colour.empty() && !series.is_companion);
  std::string line, marks;
  bool starts = true;
  for (std::size_t i = 0; i < series.points.size(); i += stride) {
    const double u = x.place(series.points[i][0]), v = y.place(series.points[i][1]), error = error_of(series, i);
    if (!std::isfinite(u + v)) {
      starts = true;
      continue;
    }
    line += fmt::format("{}{:.1f} {:.1f}", std::exchange(starts, false) ? 'M' : 'L', x(u), y(v));
    if (is_marked)
      marks += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="1.8"/>)", x(u), y(v));
    if (error > 0)
      marks += fmt::format(R"(<path class="error" d="M{:.1f} {:.1f}h6h-3V{:.1f}h3h-6"/>)", x(u) - 3, y(v - error),
                           y(v + error));
  }
  return fmt::format(R"(<g fill="{0}" stroke="{0}"><path fill="none" stroke-width="1.5"{1} d="{2}"/>{3}</g>)", colour,
                     series.is_dashed ? R"( stroke-dasharray="5 3")" : "", series.joined ? line : "", marks);
}

} // namespace

std::string escape_html(const std::string &text) {
  std::string escaped;
  for (const char c : text)
    escaped += c == '&'    ? "&amp;"
               : c == '<'  ? "&lt;"
               : c == '>'  ? "&gt;"
               : c == '"'  ? "&quot;"
               : c == '\'' ? "&#39;"
                           : std::string(1, c);
  return escaped;
}

std::string Chart::figure() const {
  const Axis x_kind(0, 1, 0, 1, logarithmic), y_kind(0, 1, 0, 1, logarithmic || logarithmic_y);
  Box box;
  for (const Series &s : series)
    for (std::size_t i = 0; i < s.points.size() && !s.is_backdrop; ++i)
      for (const double sign : {-1, 1})
        if (const Vec p = vec(x_kind.place(s.points[i][0]), y_kind.place(s.points[i][1])); std::isfinite(p[0] + p[1]))
          box.extend(p + sign * error_of(s, i) * axis(1));
  if (!(box.upper[0] - box.lower[0] > 1e-4 * std::abs(box.upper[0])))
    return "";

  const std::array<const char *, 9> colours{"#0b63a8", "#d1570f", "#0d8a5f", "#9a4fa5", "#8a6d00",
                                            "#555555", "#c2185b", "#00a0b0", "#6a9a1f"};
  std::vector<std::string> own_colours;
  std::string legend;
  const auto is_named = [](const Series &s) { return !s.name.empty() && !s.is_companion; };
  double column = left, top = 0;
  for (std::size_t k = 0, n_own = 0; k < series.size(); ++k) {
    const Series &s = series[k];
    own_colours.push_back(!s.colour.empty()         ? s.colour
                          : s.is_companion && k > 0 ? own_colours.back()
                                                    : colours[n_own++ % colours.size()]);
    if (!is_named(s) || (std::count_if(series.begin(), series.end(), is_named) < 2 && s.name[0] != 'K') ||
        top > 5 * legend_line)
      continue;
    const double length = 24 + 6.2 * static_cast<double>(s.name.size());
    if (top == 0 || column + length > width)
      std::tie(column, top) = std::pair(left, top + legend_line);
    legend += fmt::format(R"(<text x="{}" y="{}" style="fill:{}">&#9679; {}</text>)",
                          std::exchange(column, column + length), top, own_colours[k], escape_html(s.name));
  }
  top += 10;
  Axis x(box.lower[0], box.upper[0], left, right, x_kind.is_logarithmic),
      y(box.lower[1], box.upper[1], top + plot_height, top, y_kind.is_logarithmic);
  for (Axis *side : {&x, &y})
    if (equal_scales)
      side->widen_to(std::max(x.per_pixel(), y.per_pixel()));
  std::string curves;
  for (std::size_t k = 0; k < series.size(); ++k)
    curves += curve(series[k], own_colours[k], x, y);
  // The inner picture clips the curves.
  return fmt::format(
      R"(<figure><svg viewBox="0 0 {0} {1}" role="img" aria-label="{2}">{3}{4}<svg x="{5}" y="{6}" width="{7}" height="{8}" )"
      R"(viewBox="{5} {6} {7} {8}">{9}</svg></svg><figcaption>{2}</figcaption></figure>)"
      "\n",
      width, top + plot_height + 44, escape_html(title), grid(*this, x, y), legend, left, top, right - left,
      plot_height, curves);
}

} // namespace fissura
