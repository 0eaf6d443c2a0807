#pragma once

#include "enrichment/integration.h"

namespace fissura {

/// The points at which the two lips of meshed cracks face each other. They are the quadrature points of the upper lip,
/// so the lips' nodes need not match. In a half model the upper lip faces the plane of symmetry, which moves as the
/// front does.
class MeshedLips {
public:
  /// `on_crack` selects the cracks; those that are not meshed are passed over. Collective.
  MeshedLips(const Space &space, const std::vector<bool> &on_crack);

  struct Point {
    unsigned crack;
    /// The normal points into the upper lip's material.
    Vec x, normal;
    double weight, cell_size;
    /// How far apart the lips are meshed there.
    double gap = 0;
  };
  /// Every rank has all the points.
  std::vector<Point> points;

  /// The points that lie on one piece of a cell of this rank. On the upper lip they are those of one face.
  struct Patch {
    int side;
    unsigned cell;
    Sides sides;
    std::vector<unsigned> points;
    std::vector<Vec> reference_points;
  };
  std::vector<Patch> patches;

  /// Calls `visit` with the number of each point of a patch, and with `basis` set to it.
  void for_each(const Patch &patch, Basis &basis, const std::function<void(unsigned point)> &visit) const;

  /// The point of a crack that is nearest to `x`.
  unsigned nearest(unsigned crack, const Vec &x) const;

private:
  void add_upper_lip(unsigned crack);
  void add_lower_lip(unsigned crack, std::size_t first_point);
  void add_plane_of_symmetry(unsigned crack, std::size_t first_point);

  const Space &space;
  /// By crack: the number of its first point, and a tree of its points.
  std::map<unsigned, std::pair<unsigned, BoxTree>> trees;
};

} // namespace fissura
