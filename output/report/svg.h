#pragma once

#include <array>
#include <string>
#include <vector>

namespace fissura {

/// Makes users' text safe inside HTML and SVG.
std::string escape_html(const std::string &text);

struct Series {
  std::string name;
  std::vector<std::array<double, 2>> points;
  /// Half-heights of error bars: none, or one for each point.
  std::vector<double> errors;
  bool joined = true;
  /// Else it takes the next of the chart's colours, or as a companion that of the series before.
  std::string colour;
  bool is_companion = false, is_dashed = false;
  /// The axes do not make room for it.
  bool is_backdrop = false;
};

struct Chart {
  std::string title, x_label, y_label;
  std::vector<Series> series;
  bool logarithmic = false, equal_scales = false, logarithmic_y = false;

  /// A `<figure>`; empty unless its points differ in x.
  std::string figure() const;
};

} // namespace fissura
