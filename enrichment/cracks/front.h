#pragma once

#include "base/tensors.h"

#include <array>

namespace [[gnu::visibility("default")]] fissura {

/// A quantity sampled at equal steps of arc length along a front, from end to end.
struct Profile {
  double length = 0;
  std::vector<double> values;

  double station(unsigned i) const {
    return values.size() > 1 ? length * i / (static_cast<double>(values.size()) - 1) : 0;
  }
  double operator()(double s) const;
  double min() const { return *std::min_element(values.begin(), values.end()); }
  double max() const { return *std::max_element(values.begin(), values.end()); }
  /// Lowers values until the profile changes by at most `slope` per unit length.
  void limit_slope(double slope, bool closed);
};

/// The frame at a point of a front: e1 is the direction of growth, e2 the crack's normal, e3 = e1 × e2 the tangent.
struct FrontFrame {
  double s = 0;
  Vec point, e1, e2, e3;
  Vec curvature;    ///< de3/ds
  double twist = 0; ///< e2 · de1/ds

  /// The direction of growth with a kink of `angle` from e1 toward e2.
  Vec kinked(double angle) const { return std::cos(angle) * e1 + std::sin(angle) * e2; }
};

/// Polar coordinates about a front.
struct Polar {
  FrontFrame frame;
  double r, theta;
  double cosine, sine;
  Vec radial() const { return cosine * frame.e1 + sine * frame.e2; }
  Vec angular() const { return cosine * frame.e2 - sine * frame.e1; }
  /// The sine and the cosine of θ / 2.
  std::array<double, 2> half_angle() const;
  /// The gradient of a function with these derivatives by r and by θ. It is 0 on the front itself.
  Vec gradient(double d_r, double d_theta) const;
};

struct LanePolar;
struct LaneFunction;

/// The singular functions that enrich the cells around a front. They may jump only across the crack.
class TipFunctions {
public:
  static constexpr unsigned max_size = 12;
  using Values = std::array<double, max_size>;
  using Gradients = std::array<Vec, max_size>;

  TipFunctions(unsigned size, double exponent, bool is_plastic = false)
      : size(size), exponent(exponent), is_plastic(is_plastic) {}
  virtual ~TipFunctions() = default;

  /// Sets the first `size` values and gradients.
  virtual void evaluate(const Polar &at, Values &values, Gradients &gradients) const = 0;
  /// As `evaluate`, at four points at once. By default it calls `evaluate` for each.
  virtual void evaluate_lanes(const LanePolar &at, LaneFunction *functions) const;

  const unsigned size;
  /// The lowest power of r in the functions. The quadrature is graded to it.
  const double exponent;
  /// Whether the functions describe a tip that yields. The elastic solves of growth then use the elastic functions.
  const bool is_plastic;
};

template <typename Number>
struct FrontSpan;

/// A crack front: a point in 2D; in 3D a cubic Hermite curve, continued by straight lines past its ends.
class Front {
public:
  struct Knot {
    Vec point, tangent, normal;
  };
  /// A closed curve does not repeat its first knot.
  Front(std::vector<Knot> knots, bool closed);
  /// A 2D front, whose level set rises along `normal`.
  static Front tip(const Vec &point, const Vec &growth, const Vec &normal);
  /// A curve through points in the order of e3, with tangents taken from their neighbours.
  static Front through(const std::vector<Vec> &points, const std::vector<Vec> &normals, bool closed);

  std::vector<Knot> knots;
  bool closed;
  /// +1 if e2 points to the crack's positive side. In 2D e2 is e1 turned by +90°, so it may be -1.
  int orientation = 1;

  /// The following are set by the CrackSet. `number` counts a crack's fronts from 1, unless the surface has set it.
  unsigned crack = 0, number = 0;
  /// Which of the surface's outlines the front is part of, and the arc length on that outline at which it starts.
  unsigned outline = 0;
  double offset = 0;
  /// The distance to the nearest surface, other crack, other front or centre of curvature.
  Profile clearance;
  /// As `clearance`, but sharp kinks count too: the room in which the tip field is smooth.
  Profile room;

  double length() const { return abscissae.back(); }
  double abscissa(unsigned knot) const { return abscissae[knot]; }
  FrontFrame at(double s) const;
  FrontFrame closest(const Vec &x) const;
  /// Quicker than `closest(x)` if the arc length `hint` is near the answer.
  FrontFrame closest(const Vec &x, double hint) const;
  /// The distance from `x`, whose closest frame is given, to the front between its ends.
  double distance(const Vec &x, const FrontFrame &closest) const;
  double distance(const Vec &x) const { return distance(x, closest(x)); }
  /// A quick test that `x` is further than `reach` from the front. True is certain; false proves nothing.
  bool is_surely_beyond(const Vec &x, double reach) const;

  /// θ continues past ±π where needed, so that it jumps on the crack itself even if that is kinked or curved.
  /// `side` is the side of the crack that `x` is taken from.
  Polar polar(const Vec &x, int side) const { return polar(x, side, closest(x)); }
  Polar polar(const Vec &x, int side, const FrontFrame &closest) const;

  /// The open piece from `from` to `to`; on a closed front `to` may exceed the length.
  Front piece(double from, double to) const;

private:
  friend class FrontVicinity;
  /// The points of a segment are `knot + length t (tangent + t (quadratic + t cubic))`, for t from 0 to 1.
  struct Segment {
    Vec quadratic, cubic;
    double inverse_length;
  };
  /// It stands for some segments that are nearly in line, from the arc length `start` on. Searches begin on these.
  struct Chord {
    Vec from, along;
    double inverse_square, start, length;

    /// The share of it at which it is nearest to `x`.
    double foot(const Vec &x) const { return std::clamp((x - from) * along * inverse_square, 0., 1.); }
  };
  void find_chords();
  unsigned segment_at(double s) const;
  /// The segment at `s`, or the straight line beyond an end.
  FrontSpan<double> span_at(double s) const;
  double reach(unsigned segment) const;

  std::vector<double> abscissae;
  std::vector<Segment> segments;
  std::vector<Chord> chords;
  /// By segment, found on demand: within this distance along a normal, no other point of the front is nearer.
  mutable std::vector<double> reaches;
};

} // namespace fissura
