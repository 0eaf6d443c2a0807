#include "enrichment/tip_functions.h"

namespace fissura {
namespace {

/// Near a front's centre of curvature, lengths along it count as shrunk to no less than this share.
constexpr double least_stretch = 0.2;

/// Calls `visit(j, value, gradient)`.
template <typename Number, typename Coordinates, typename Visitor>
void for_each_function(const HarmonicTipFunctions &functions, const Coordinates &at, const Visitor &visit) {
  using std::pow;
  using std::sqrt;
  const Number power = functions.exponent == 0.5 ? sqrt(at.r) : pow(at.r, functions.exponent);
  const Number slope = power / if_less(0., at.r, at.r, 1.);
  const auto [s, c] = at.half_angle();
  const VecOf<Number> outward = at.radial(), radial = slope * functions.exponent * outward;
  // A twisting frame turns θ along the front as well.
  const Number stretch = 1 - at.r * (outward * at.frame.curvature);
  const VecOf<Number> angular = slope * at.angular() - power * at.frame.twist /
                                                           if_less(stretch, least_stretch, least_stretch, stretch) *
                                                           at.frame.e3;

  for (unsigned i = 0; i < functions.harmonics.size(); ++i) {
    const unsigned k = functions.harmonics[i];
    Number sine = 0, cosine = 1; // of kθ
    for (unsigned turn = 0; turn < k; ++turn) {
      const Number before = sine;
      sine = before * at.cosine + cosine * at.sine;
      cosine = cosine * at.cosine - before * at.sine;
    }
    const Number g = k == 0 ? Number(1) : sine, dg = k * cosine;
    visit(2 * i, power * s * g, s * g * radial + (s * dg + 0.5 * c * g) * angular);
    visit(2 * i + 1, power * c * g, c * g * radial + (c * dg - 0.5 * s * g) * angular);
  }
}

} // namespace

void HarmonicTipFunctions::evaluate(const Polar &at, Values &values, Gradients &gradients) const {
  for_each_function<double>(*this, at, [&](unsigned j, double value, const Vec &gradient) {
    values[j] = value;
    gradients[j] = gradient;
  });
}

void HarmonicTipFunctions::evaluate_lanes(const LanePolar &at, LaneFunction *functions) const {
  vectorised([&] {
    for_each_function<Lanes>(*this, at, [&](unsigned j, const Lanes &value, const LaneVec &gradient) {
      functions[j] = {value, gradient};
    });
  });
}

Vec Polar::gradient(double d_r, double d_theta) const {
  const double stretch = std::max(1 - r * (radial() * frame.curvature), least_stretch);
  return r > 0 ? d_r * radial() + d_theta * (angular() / r - frame.twist / stretch * frame.e3) : Vec();
}

void TipFunctions::evaluate_lanes(const LanePolar &at, LaneFunction *functions) const {
  std::array<Values, Lanes::size> values{};
  std::array<Gradients, Lanes::size> gradients;
  for (unsigned l = 0; l < Lanes::size; ++l) {
    const LaneFrame &frame = at.frame;
    evaluate({{frame.s[l], in_lane(frame.point, l), in_lane(frame.e1, l), in_lane(frame.e2, l), in_lane(frame.e3, l),
               in_lane(frame.curvature, l), frame.twist[l]},
              at.r[l],
              2 * std::atan2(at.half_sine[l], at.half_cosine[l]),
              at.cosine[l],
              at.sine[l]},
             values[l], gradients[l]);
  }
  for (unsigned j = 0; j < size; ++j)
    functions[j] = {Lanes::of([&](unsigned l) { return values[l][j]; }),
                    lane_vec([&](unsigned l) -> const Vec & { return gradients[l][j]; })};
}

} // namespace fissura
