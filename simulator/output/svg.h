#pragma once

#include "simulator/output/sketch.h"

namespace fissura {

/// Makes users' text safe inside HTML and SVG.
std::string escape_html(const std::string &text);

struct Series {
  std::string name;
  std::vector<std::array<double, 2>> points;
  /// Half-heights of error bars: none, or one for each point.
  std::vector<double> errors;
  bool joined = true;
};

struct Chart {
  std::string title, x_label, y_label;
  std::vector<Series> series;
  bool logarithmic = false, equal_scales = false;

  /// A `<figure>`; empty if there is no point to draw.
  std::string figure() const;
};

/// A `<figure>` of the deformed part in 2D, or of the crack and its `fronts` inside the body's edges in 3D.
/// If `close_up`, just the surroundings of the fronts.
std::string sketch_figure(const Sketch &sketch, const std::vector<std::vector<Vec>> &fronts, unsigned dim,
                          bool close_up);

} // namespace fissura
