#include "simulator/output/svg.h"

#include <fmt/format.h>

namespace fissura {
namespace {

constexpr double width = 520, height = 340;

/// Maps values to pixels, with round numbers for ticks.
struct Axis {
  Axis(double low, double high, double from, double to) : low(low), high(high), from(from), to(to) {
    // A constant is drawn flat, not as magnified round-off.
    const double margin = std::max({0.06 * (high - low), 0.01 * std::max(std::abs(low), std::abs(high)), 1e-300});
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
  std::vector<double> ticks() const {
    const double decade = std::pow(10, std::floor(std::log10((high - low) / 5))), ratio = (high - low) / 5 / decade;
    const double step = decade * (ratio > 5 ? 10 : ratio > 2 ? 5 : ratio > 1.2 ? 2 : 1);
    std::vector<double> values;
    for (double k = std::ceil(low / step); k * step <= high && values.size() < 12; ++k)
      values.push_back(k * step + 0.);
    return values;
  }
  double low, high, from, to;
};

std::string colour(double share) {
  const std::array<Vec, 4> stops{vec(236, 242, 248), vec(116, 173, 209), vec(253, 200, 110), vec(190, 30, 45)};
  const double t = 2.999 * (share > 0 ? std::min(share, 1.) : 0);
  const auto i = static_cast<unsigned>(t);
  const Vec rgb = stops[i] + (t - i) * (stops[i + 1] - stops[i]);
  return fmt::format("#{:02x}{:02x}{:02x}", static_cast<int>(rgb[0]), static_cast<int>(rgb[1]),
                     static_cast<int>(rgb[2]));
}

std::string wrap(const std::string &content, double picture_height, const std::string &caption) {
  return fmt::format(
             R"(<figure><svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg><figcaption>{}</figcaption></figure>)",
             width, picture_height, escape_html(caption), content, escape_html(caption)) +
         "\n";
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
  const auto place = [&](const std::array<double, 2> &p) {
    return logarithmic ? vec(std::log10(p[0]), std::log10(p[1])) : vec(p[0], p[1]);
  };
  const auto error = [](const Series &s, std::size_t i) {
    return i < s.errors.size() && s.errors[i] > 0 ? s.errors[i] : 0;
  };
  Box box;
  for (const Series &s : series)
    for (std::size_t i = 0; i < s.points.size(); ++i)
      for (const double sign : {-1, 1})
        if (const Vec p = place(s.points[i]); std::isfinite(p[0] + p[1]))
          box.extend(p + sign * error(s, i) * axis(1));
  if (box.lower[0] > box.upper[0])
    return "";
  Axis x(box.lower[0], box.upper[0], 84, width - 16), y(box.lower[1], box.upper[1], height - 44, 28);
  for (Axis *side : {&x, &y})
    if (equal_scales)
      side->widen_to(std::max(x.per_pixel(), y.per_pixel()));

  std::string svg;
  const auto label = [&](double tick) {
    return logarithmic ? fmt::format("{:.2g}", std::pow(10, tick)) : fmt::format("{:.4g}", tick);
  };
  for (const double tick : x.ticks())
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4}</text>)",
        x(tick), y.from, y.to, y.from + 16, label(tick));
  for (const double tick : y.ticks())
    svg += fmt::format(
        R"(<path class="grid" d="M{1} {0:.1f}H{2}"/><text x="{3}" y="{0:.1f}" dy="4" text-anchor="end">{4}</text>)",
        y(tick), x.from, x.to, x.from - 6, label(tick));
  svg += fmt::format(
      R"svg(<text x="{}" y="{}" text-anchor="middle">{}</text><text transform="translate(12 {}) rotate(-90)" text-anchor="middle">{}</text>)svg",
      (x.from + x.to) / 2, height - 6, escape_html(x_label), (y.from + y.to) / 2, escape_html(y_label));

  const std::array<const char *, 6> colours{"#0b63a8", "#d1570f", "#0d8a5f", "#9a4fa5", "#8a6d00", "#555"};
  double legend = x.from;
  for (std::size_t k = 0; k < series.size(); ++k) {
    const Series &s = series[k];
    std::string line, marks;
    for (std::size_t i = 0; i < s.points.size(); ++i) {
      const Vec p = place(s.points[i]);
      if (!std::isfinite(p[0] + p[1]))
        continue;
      line += fmt::format("{:.1f},{:.1f} ", x(p[0]), y(p[1]));
      if (!s.joined || s.points.size() < 60)
        marks += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2"/>)", x(p[0]), y(p[1]));
      if (error(s, i) > 0)
        marks += fmt::format(R"(<path class="error" d="M{:.1f} {:.1f}h6h-3V{:.1f}h3h-6"/>)", x(p[0]) - 3,
                             y(p[1] - error(s, i)), y(p[1] + error(s, i)));
    }
    svg += fmt::format(R"(<g fill="{0}" stroke="{0}"><polyline fill="none" stroke-width="1.6" points="{1}"/>{2}</g>)",
                       colours[k % colours.size()], s.joined ? line : "", marks);
    if (series.size() > 1 && legend < width - 60)
      svg += fmt::format(R"(<text x="{}" y="16" style="fill:{}">&#9679; {}</text>)", legend,
                         colours[k % colours.size()], escape_html(s.name));
    legend += 26 + 6.5 * static_cast<double>(s.name.size());
  }
  return wrap(svg, height, title);
}

std::string sketch_figure(const Sketch &sketch, const std::vector<std::vector<Vec>> &fronts, unsigned dim,
                          bool close_up) {
  const Vec right = dim == 2 ? axis(0) : unit(vec(-0.55, 0.835, 0)),
            up = dim == 2 ? axis(1) : cross(unit(vec(0.835, 0.55, 0.7)), right);
  Box whole;
  double largest = 0;
  std::vector<double> values;
  for (const auto *list : {&sketch.patches, &sketch.edges})
    for (const Sketch::Patch &patch : *list)
      for (std::size_t i = 0; i < patch.corners.size(); ++i) {
        whole.extend(patch.corners[i]);
        largest = std::max(largest, patch.displacements[i].norm());
      }
  if (sketch.edges.empty() && sketch.patches.empty())
    return "";
  const double magnification = dim == 2 && largest > 0 ? 0.04 * whole.diagonal() / largest : 0;
  const auto project = [&](const Vec &x) { return vec(x * right, x * up); };
  const auto corner = [&](const Sketch::Patch &patch, std::size_t i) {
    return project(patch.corners[i] + magnification * patch.displacements[i]);
  };

  Box view;
  for (const auto *list : {&sketch.patches, &sketch.edges})
    for (const Sketch::Patch &patch : *list)
      for (std::size_t i = 0; i < patch.corners.size(); ++i)
        if (!close_up || (dim == 2 ? list == &sketch.edges && patch.value != 0 : list == &sketch.patches))
          view.extend(corner(patch, i));
  if (view.lower[0] > view.upper[0])
    return "";
  view.extend(view.centre(), close_up ? 0.55 * view.diagonal() : 0);
  const double picture_height = 420;
  Axis x(view.lower[0] - view.centre()[0], view.upper[0] - view.centre()[0], 0, width),
      y(view.lower[1] - view.centre()[1], view.upper[1] - view.centre()[1], picture_height, 0);
  for (Axis *side : {&x, &y})
    side->widen_to(std::max(x.per_pixel(), y.per_pixel()));
  const auto pixel = [&](const Vec &p) {
    return fmt::format("{:.1f} {:.1f} ", x(p[0] - view.centre()[0]), y(p[1] - view.centre()[1]));
  };
  const auto outline = [&](const Sketch::Patch &patch) {
    std::string path = "M";
    bool visible = false;
    for (std::size_t i = 0; i < patch.corners.size(); ++i) {
      path += pixel(corner(patch, i));
      visible = visible || (corner(patch, i) - view.centre()).norm() < 2 * view.diagonal();
    }
    return visible ? path + "Z" : "";
  };

  // The scale ends below the singular peak, which would leave all else pale.
  for (const Sketch::Patch &patch : sketch.patches)
    values.push_back(patch.value);
  std::sort(values.begin(), values.end());
  const double top = values.empty() ? 0 : values[(values.size() - 1) * 97 / 100];
  std::map<std::string, std::string> by_colour;
  for (const Sketch::Patch &patch : sketch.patches)
    by_colour[colour(std::round(40 * patch.value / top) / 40)] += outline(patch);
  std::string svg, lines;
  for (const auto &[fill, path] : by_colour)
    svg += fmt::format(R"(<path fill="{0}" stroke="{0}" stroke-width=".5" d="{1}"/>)", fill, path);
  for (const Sketch::Patch &edge : sketch.edges)
    lines += outline(edge);
  svg += fmt::format(R"(<path fill="none" stroke="#222" d="{}"/>)", lines);
  for (std::size_t f = 0; dim == 3 && f < fronts.size(); ++f) {
    svg += R"(<path fill="none" stroke="#111" stroke-width="1.6" d="M)";
    for (const Vec &point : fronts[f])
      svg += pixel(project(point));
    svg += "\"/>";
  }
  const std::string scale = fmt::format("from 0 (pale) to {:.3g} and above (red)", top);
  return wrap(svg, picture_height,
              close_up ? "The cracks, closer."
              : dim == 2
                  ? fmt::format("The part, with displacements times {:.3g}. Von Mises stress {}.", magnification, scale)
                  : fmt::format("The cracks and their fronts in the part, z upward. Opening {}.", scale));
}

} // namespace fissura
