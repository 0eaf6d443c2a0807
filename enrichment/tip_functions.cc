#include "enrichment/tip_functions.h"

namespace fissura {
namespace {

/// Calls `visit(j, value, gradient)`.
template <typename Number, typename Coordinates, typename Visitor>
void for_each_function(const TipFunctions &functions, const Coordinates &at, const Visitor &visit) {
  using std::pow;
  using std::sqrt;
  const Number power = functions.exponent == 0.5 ? sqrt(at.r) : pow(at.r, functions.exponent);
  const Number slope = power / if_less(0., at.r, at.r, 1.);
  const auto [s, c] = at.half_angle();
  const VecOf<Number> outward = at.radial(), radial = slope * functions.exponent * outward;
  // A twisting frame turns θ along the front as well.
  const Number stretch = 1 - at.r * (outward * at.frame.curvature);
  const VecOf<Number> angular =
      slope * at.angular() - power * at.frame.twist / if_less(stretch, 0.2, 0.2, stretch) * at.frame.e3;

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

void TipFunctions::evaluate(const Polar &at, Values &values, Gradients &gradients) const {
  for_each_function<double>(*this, at, [&](unsigned j, double value, const Vec &gradient) {
    values[j] = value;
    gradients[j] = gradient;
  });
}

void TipFunctions::evaluate(const LanePolar &at, LaneFunction *functions) const {
  vectorised([&] {
    for_each_function<Lanes>(*this, at, [&](unsigned j, const Lanes &value, const LaneVec &gradient) {
      functions[j] = {value, gradient};
    });
  });
}

} // namespace fissura
