#pragma once

#include "enrichment/cracks/crack.h"

namespace fissura {

/// A 2D crack along straight segments, prolonged past both ends. Its positive side is on the left of its points.
class PolylineSurface : public CrackSurface {
public:
  /// `is_front` says which of the two ends may be fronts. A front keeps its entry of `numbers`, unless that is 0.
  explicit PolylineSurface(std::vector<Vec> points, std::array<bool, 2> is_front = {true, true},
                           std::array<unsigned, 2> numbers = {});

  Plane level(const Vec &x) const override;
  double ahead(const Vec &x) const override;
  std::vector<Front> outline(const Body &body) const override;
  std::vector<Plane> creases(const Vec &x, double reach) const override;
  std::vector<Patch> patches(const Vec &x, double reach) const override;
  bool is_faceted() const override { return true; }
  double kink_distance(const Vec &x) const override;

  /// The same line, with the end at `end` moved to `to`, where it is no front.
  PolylineSurface with_end_moved(const Vec &end, const Vec &to) const;

  const std::vector<Vec> points;

private:
  struct Foot {
    unsigned segment;
    double along;
  };
  Foot foot(const Vec &x) const;

  std::array<bool, 2> is_front;
  std::array<unsigned, 2> numbers;
  std::vector<Vec> directions;
  std::vector<double> abscissae;
};

} // namespace fissura
