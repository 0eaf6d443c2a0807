#include "simulator/interfaces/crack.h"

namespace {

using namespace fissura;

/// A straight 2D crack that comes from infinity. For a line of segments, `polyline_surface` is ready-made.
class HalfLine : public CrackSurface {
public:
  HalfLine(const Vec &tip, const Vec &growth) : tip(tip), growth(growth), normal(cross(axis(2), growth)) {}

  Plane level(const Vec &x) const override { return {tip + reject(x - tip, normal), normal}; }
  double ahead(const Vec &x) const override { return (x - tip) * growth; }
  std::vector<Front> outline(const Body & /*body*/) const override { return {Front::tip(tip, growth, normal)}; }

private:
  Vec tip, growth, normal;
};

class HalfLineCrack : public CrackPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Tip", Entry::Type::vector, "Where it ends."),
            Entry("Angle", Entry::Type::number, "Of its direction from x, in degrees.").by_default("0")};
  }

  explicit HalfLineCrack(const Parameters &parameters)
      : tip(parameters.vector("Tip")), angle(parameters.number("Angle") * pi / 180) {
    if (parameters.scope.dim != 2)
      throw parameters.error("a half line is a 2D crack. In 3D use 'level sets'.");
  }

  void shape(const Body & /*body*/, Crack &crack) const override {
    crack.surface = std::make_shared<HalfLine>(tip, vec(std::cos(angle), std::sin(angle)));
  }

private:
  Vec tip;
  double angle;
};

const Registration<HalfLineCrack> registration("half line", "A straight edge crack, by its tip and its direction.");

} // namespace
