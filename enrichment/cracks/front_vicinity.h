#pragma once

#include "enrichment/cracks/front_span.h"

namespace fissura {

/// A FrontFrame and a Polar at four points.
struct LaneFrame {
  Lanes s, twist;
  LaneVec point, e1, e2, e3, curvature;
};

struct LanePolar {
  LaneFrame frame;
  Lanes r, cosine, sine, half_sine, half_cosine;

  LaneVec radial() const { return cosine * frame.e1 + sine * frame.e2; }
  LaneVec angular() const { return cosine * frame.e2 - sine * frame.e1; }
  std::array<Lanes, 2> half_angle() const { return {half_sine, half_cosine}; }
};

/// The stretches of a front that can be nearest to the points of one cell. They are found once, and serve all points.
class FrontVicinity {
public:
  /// Prepares for points in this ball. The ball grows if points outside it are asked for.
  void reset(const Front &new_front, const Vec &new_centre, double new_radius);

  /// As `Front::polar`, for groups of four points. Several groups keep the processor busy where one would make it wait.
  void find_polar(const LaneVec *x, unsigned n_groups, int side, LanePolar *polars);

  const Front *front = nullptr;

private:
  /// Newton's method for one group.
  struct Search {
    /// `reach` is the longest step, and `goes_on` is 1 or 0.
    Lanes s, reach, goes_on;
    FrontSpan<Lanes> span;
  };
  void start_on_chords(const LaneVec &x, Search &search) const;
  void find_span(Search &search) const;
  void step(const LaneVec &x, Search &search) const;
  void find_closest(const LaneVec *x, unsigned n_groups, LanePolar *polars);

  std::vector<Search> searches;
  std::vector<Front::Chord> chords;
  Vec centre;
  double radius = 0;
};

} // namespace fissura
