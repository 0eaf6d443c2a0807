#include "fracture/measurement/measured_field.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A tip field fits if it leaves less than the first share unexplained. Another explains the points better if it leaves
/// under the second share of what the first has left; and a tip elsewhere matters if it changes K by the third.
constexpr double good_misfit = 0.1, better_share = 0.5, notable_change = 0.03;

/// What the series leaves unexplained, in the units of K.
double residual_of(const MeasuredResult &result) { return result.misfit * result.point.k.norm(); }

} // namespace

std::vector<std::string> doubts_of(const MeasuredResult &result, const std::vector<Measurement> &field,
                                   const FrontFrame &frame, const Elasticity &material,
                                   const MeasuredOptions &options) {
  const auto attempt = [&](const std::vector<Measurement> &points, const FrontFrame &at, const MeasuredOptions &with) {
    try {
      return measured_k(points, at, material, with);
    } catch (const InputError &) {
      return result;
    }
  };
  std::vector<std::string> doubts;
  if (result.coverage < 0.5)
    doubts.emplace_back("under half of the ring has valid points, so K is unreliable.");
  for (const unsigned d : {1, 0}) {
    std::vector<Measurement> turned = field;
    for (Measurement &point : turned)
      point.u[d] *= -1;
    if (const MeasuredResult other = attempt(turned, frame, options);
        residual_of(other) < better_share * residual_of(result) && other.point.k[0] > 0) {
      doubts.push_back(
          fmt::format("the sign of u{0} seems to be the opposite of {0}'s, as when an image's y points "
                      "downward. With it turned, the field fits and K1 is {1:.4g}. Put a minus before u{0} in "
                      "'Columns'.",
                      "xy"[d], other.point.k[0]));
      return doubts;
    }
  }
  MeasuredOptions refining = options;
  refining.refine_tip = true;
  MeasuredResult best = options.refine_tip ? result : attempt(field, frame, refining);
  // The series itself moves a tip only along the crack.
  for (double step = options.outer_radius / 8; step > options.outer_radius / 40 && best.misfit > good_misfit / 10;
       step /= 2)
    for (const double side : {2, 1, -1, -2}) {
      FrontFrame aside = best.point.frame;
      aside.point += side * step * frame.e2;
      if (const MeasuredResult other = attempt(field, aside, refining); residual_of(other) < 0.9 * residual_of(best))
        best = other;
    }
  const Vec shift = best.point.frame.point - result.point.frame.point;
  if ((best.point.k - result.point.k).norm() > notable_change * best.point.k.norm() && best.misfit < good_misfit &&
      residual_of(best) < 1.2 * residual_of(result))
    doubts.push_back(fmt::format("the field puts the tip at {}, which is {:.3g} away, and K1 there is {:.4g}. Move the "
                                 "crack's tip, or set 'Refine tip = true'.",
                                 to_text(best.point.frame.point, 2), shift.norm(), best.point.k[0]));
  if (!(result.misfit < good_misfit))
    doubts.push_back(
        fmt::format("the field differs from an elastic tip field by {:.2g} % of its size. Check the crack's "
                    "position, the noise and the plastic zone.",
                    100 * result.misfit));
  if (result.point.k[0] < -0.1 * result.point.k.norm())
    doubts.emplace_back("K1 is negative. Check the signs of the displacements, and which image is the reference.");
  return doubts;
}

} // namespace fissura
