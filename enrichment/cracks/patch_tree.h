#pragma once

#include "enrichment/cracks/crack.h"

namespace fissura {

/// A hierarchy of boxes over a surface's patches. Unlike a BoxTree it prunes by the distance to the patches themselves,
/// without which a point far from a crack would be measured against all of them.
class PatchTree {
public:
  explicit PatchTree(std::vector<Patch> patches = {});

  std::vector<Patch> patches;

  struct Nearest {
    unsigned patch = invalid;
    Vec point;
    double distance = infinity;
  };
  /// Of the patches around the nearest edge or vertex, the one that faces `x` most squarely, which gives it its side.
  Nearest nearest(const Vec &x) const;
  /// The patches whose boxes come within `reach` of `x`.
  std::vector<Patch> around(const Vec &x, double reach) const;

private:
  /// A node's first child follows it. A leaf holds one patch.
  struct Node {
    Box box;
    unsigned second_child = invalid, patch = invalid;
  };
  void build(std::vector<unsigned>::iterator begin, std::vector<unsigned>::iterator end);
  void search(unsigned node, const Vec &x, Nearest &best) const;
  void collect(unsigned node, const Vec &x, double reach, std::vector<Patch> &found) const;

  std::vector<Node> nodes;
};

} // namespace fissura
