#include "simulator/interfaces/crack.h"

namespace fissura {
namespace {

class EllipticSurface : public CrackSurface {
public:
  EllipticSurface(const Vec &centre, const Vec &a, const Vec &b)
      : centre(centre), a(a), b(b), normal(unit(cross(a, b))) {}

  Plane level(const Vec &x) const override { return {centre + reject(x - centre, normal), normal}; }

  double ahead(const Vec &x) const override {
    const double u = (x - centre) * a / a.norm_square(), v = (x - centre) * b / b.norm_square(),
                 radius = std::hypot(u, v);
    if (radius < 1e-9)
      return -std::min(a.norm(), b.norm());
    return (radius - 1) * radius / std::hypot(u / a.norm(), v / b.norm());
  }

  std::vector<Front> outline(const Body & /*body*/) const override {
    // Steps are short where the front turns fast. It runs clockwise about the normal, along e3.
    std::vector<double> quarter{0};
    while (quarter.back() < pi / 2) {
      const double speed = (a * std::sin(quarter.back()) - b * std::cos(quarter.back())).norm();
      quarter.push_back(quarter.back() + 0.1 * std::min(1., square(speed) / (a.norm() * b.norm())));
    }
    std::vector<Front::Knot> knots;
    for (unsigned q = 0; q < 4; ++q)
      for (std::size_t i = 0; i + 1 < quarter.size(); ++i) {
        const double share =
            q % 2 == 0 ? quarter[i] / quarter.back() : 1 - quarter[quarter.size() - 1 - i] / quarter.back();
        const double c = std::cos((q + share) * pi / 2), s = std::sin((q + share) * pi / 2);
        knots.push_back({centre + c * a - s * b, -unit(s * a + c * b), normal});
      }
    return {Front(knots, true)};
  }

private:
  Vec centre, a, b, normal;
};

class Ellipse : public CrackPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Center", Entry::Type::vector, "It may lie on the surface, or outside the body."),
            Entry("First axis", Entry::Type::vector, "A half-axis, as a vector."),
            Entry("Second axis", Entry::Type::vector, "The other half-axis, at right angles to the first.")};
  }

  explicit Ellipse(const Parameters &parameters) {
    if (parameters.scope.dim != 3)
      throw parameters.error("an ellipse is a 3D crack. In 2D use 'polyline'.");
    const Vec a = parameters.vector("First axis"), b = parameters.vector("Second axis");
    if (!(std::min(a.norm(), b.norm()) > 1e-3 * std::max(a.norm(), b.norm())))
      throw parameters.error("one half-axis is 0, or under a thousandth of the other. Lengthen it.");
    if (std::abs(unit(a) * unit(b)) > 2e-3)
      throw parameters.error("Second axis", "it is not at right angles to the first axis. Turn it until it is.");
    surface = std::make_shared<EllipticSurface>(parameters.vector("Center"), a, reject(b, unit(a)));
  }

  void shape(const Body & /*body*/, Crack &crack) const override { crack.surface = surface; }

private:
  std::shared_ptr<const CrackSurface> surface;
};

const Registration<Ellipse>
    registration("ellipse",
                 "A plane 3D crack, embedded or breaking the surface. Its normal is first axis x second axis.");

} // namespace
} // namespace fissura
