#pragma once

#include "base/tensors.h"

#include <array>

namespace fissura {

/// Triangles, lines or dots in space, in one colour or coloured by a value at each point.
struct Shape {
  /// The number of points to an item.
  enum Kind { dots = 1, lines = 2, triangles = 3 } kind;
  /// As in CSS: "#rrggbb".
  std::string colour = "#222222";
  /// Of lines and dots, in pixels.
  double width = 1;
  /// Triangles that tint what is behind them.
  bool is_glass = false;

  std::vector<Vec> points;
  std::vector<unsigned> items;
  /// If there are any, one for each point.
  std::vector<double> values;

  /// A convex polygon, a line through the points, or a dot at each.
  void add(const std::vector<Vec> &corners, const std::vector<double> &at_corners = {});
};

/// A view of some shapes, which the reader can turn, move and zoom.
struct Picture {
  std::string caption;
  /// Their numbers in the Gallery.
  std::vector<unsigned> shapes;
  /// The first view holds these points, and has this direction toward the reader and about that one upward.
  std::vector<Vec> framed;
  Vec toward = axis(2), up = axis(1);

  /// The colour bar, if it has a name. Values beyond it get its ends' colours.
  std::string quantity;
  double low = 0, high = 0;
  /// Colours, and what they stand for.
  std::vector<std::array<std::string, 2>> legend;
  /// Each is written at the first of its places that is in sight and has room.
  struct Label {
    unsigned number;
    std::vector<Vec> places;
  };
  std::vector<Label> labels;
};

/// The pictures of one page, which share their shapes and one script.
class Gallery {
public:
  /// Points are stored in single precision, so `origin` should be where the details are.
  Gallery(unsigned dim, const Vec &origin) : dim(dim), origin(origin) {}

  unsigned add(const Shape &shape);
  /// A `<figure>`; empty if there is nothing to frame.
  std::string figure(const Picture &picture) const;
  /// It must follow all figures. Users' text never enters it.
  std::string script() const;

  const unsigned dim;

private:
  const Vec origin;
  std::vector<std::string> shapes;
};

/// From 0 to 1, as on the colour bars.
std::string colour_of(double share);

/// The texts of page.html, style.css and viewer.js.
extern const char *const page_template, *const page_style, *const viewer_script;

} // namespace fissura
