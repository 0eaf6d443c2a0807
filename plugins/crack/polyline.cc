#include "enrichment/cracks/polyline_surface.h"
#include "simulator/interfaces/crack.h"

namespace fissura {
namespace {

class Polyline : public CrackPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Points", Entry::Type::points, "At least two, in order along the crack.")};
  }

  explicit Polyline(const Parameters &parameters) : points(parameters.points("Points")) {
    if (parameters.scope.dim != 2)
      throw parameters.error("a polyline is a 2D crack. In 3D use 'ellipse' or 'level sets'.");
    if (points.size() < 2)
      throw parameters.error("Points", "a crack needs at least two points. Separate them with ';'.");
    for (unsigned i = 1; i < points.size(); ++i) {
      if (points[i] == points[i - 1] ||
          (i > 1 && unit(points[i] - points[i - 1]) * unit(points[i - 1] - points[i - 2]) < -0.999))
        throw parameters.error("Points", "the line stops or doubles back at " + to_text(points[i - 1], 2) +
                                             ". Remove that point.");
      for (unsigned j = 1; j + 1 < i; ++j)
        if (straddles(j, i) && straddles(i, j))
          throw parameters.error("Points", "the line crosses itself. Give each branch its own Crack block.");
    }
  }

  void shape(const Body & /*body*/, Crack &crack) const override {
    crack.surface = std::make_shared<PolylineSurface>(points);
  }

private:
  /// Whether the segment that ends at point `a` has its ends on both sides of the one that ends at `b`.
  bool straddles(unsigned a, unsigned b) const {
    const Vec along = points[b] - points[b - 1];
    const double before = cross(along, points[a - 1] - points[b])[2], after = cross(along, points[a] - points[b])[2];
    return before * after <= 0 && std::abs(before - after) > 1e-9 * along.norm_square();
  }

  std::vector<Vec> points;
};

const Registration<Polyline>
    registration("polyline", "A 2D crack along straight segments. Each end inside the body is a front; front 1 is the "
                             "first of them. Its positive side is on the left.");

} // namespace
} // namespace fissura
