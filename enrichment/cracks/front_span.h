#pragma once

#include "base/lanes.h"
#include "enrichment/cracks/front.h"

namespace fissura {

/// One cubic of a front. At the arc length `start + t / inverse_length`, its point is
/// `point + (s - start) (tangent + t (quadratic + t cubic))`, and its normal is about `normal + t turn`.
template <typename Number>
struct FrontSpan {
  Number start, inverse_length;
  VecOf<Number> point, tangent, quadratic, cubic, normal, turn;

  /// Newton's step from `s` toward the point that is closest to `x`. It stays short near a centre of curvature.
  Number step_toward(const VecOf<Number> &x, const Number &s) const {
    const Number t = (s - start) * inverse_length;
    const VecOf<Number> offset = x - point - (s - start) * (tangent + t * (quadratic + t * cubic));
    const VecOf<Number> velocity = tangent + t * (2. * quadratic + 3. * t * cubic);
    const Number stiffness = velocity * velocity - offset * (2. * quadratic + 6. * t * cubic) * inverse_length;
    return offset * velocity / if_less(stiffness, 0.2, 0.2, stiffness);
  }

  /// Fills in a frame from its arc length `s`.
  template <typename Frame>
  void complete(Frame &frame) const {
    using std::sqrt;
    const Number t = (frame.s - start) * inverse_length;
    frame.point = point + (frame.s - start) * (tangent + t * (quadratic + t * cubic));
    const VecOf<Number> velocity = tangent + t * (2. * quadratic + 3. * t * cubic);
    const Number slowness = 1 / sqrt(velocity * velocity);
    frame.e3 = slowness * velocity;
    frame.curvature = reject(2. * quadratic + 6. * t * cubic, frame.e3) * (square(slowness) * inverse_length);
    frame.e2 = unit(reject(normal + t * turn, frame.e3));
    frame.e1 = cross(frame.e2, frame.e3);
    frame.twist = -(frame.e1 * turn) * inverse_length;
  }
};

inline FrontSpan<double> Front::span_at(double s) const {
  if (!closed && (s < 0 || s > length())) {
    const Knot &end = s < 0 ? knots.front() : knots.back();
    return {s < 0 ? 0 : length(), 0, end.point, end.tangent, Vec(), Vec(), end.normal, Vec()};
  }
  const unsigned i = segment_at(s);
  const Knot &a = knots[i], &b = knots[i + 1 == knots.size() ? 0 : i + 1];
  const auto &[quadratic, cubic, inverse_length] = segments[i];
  return {abscissae[i], inverse_length, a.point, a.tangent, quadratic, cubic, a.normal, b.normal - a.normal};
}

/// The search for the closest point takes at most `most_steps_along_front` Newton steps. It ends with a step under
/// `least_step_along_front` of the segment, which leaves an error of the square of that share.
constexpr unsigned most_steps_along_front = 6;
constexpr double least_step_along_front = 1e-4;

} // namespace fissura
