#pragma once

#include "fracture/intensity/g_theta.h"

namespace fissura {

/// The load of the dual problem. Its work in a displacement is the change of |K| that the displacement causes,
/// integrated along all the given fronts.
///
/// That is the volume term of the interaction integral, with the tip field of K's own direction as its partner. The
/// other terms are small, and do not change where the dual solution is rough. Where only J counts, the solution is its
/// own partner, which gives the change of the K that belongs to J.
class DualLoad {
public:
  struct Goal {
    unsigned front;
    const Ring *ring;
    const FrontResult *result;
  };
  DualLoad(const Field &field, const std::vector<Goal> &goals);

  /// This rank's share of the forces, for each function and direction. Collective.
  Vector forces() const;

  /// The advance is linear in each cell, which puts kinks into the exact dual solution. Its gradient less this one is
  /// continuous.
  LaneMat kinks(Basis &basis, const PointGroup &group) const;

private:
  struct Source {
    /// The forces are those of `stress`, and of the stress that belongs to `gradient`.
    LaneMat gradient, stress;
    /// The size of the advance.
    Lanes advance;
  };

  /// The advance at a node of a cell, and the amplitudes of the partner's modes there.
  struct MovingNode {
    unsigned i;
    Vec theta, modes;
  };
  struct RingCell {
    unsigned front;
    Elasticity material;
    bool has_only_j;
    std::vector<MovingNode> nodes;
  };
  Source source(const RingCell &ring, Basis &basis, const PointGroup &group) const;
  /// The integrals over one ring of the stress and of the advance, and by function of the advance times its gradient.
  struct Sums {
    Mat stress;
    double advance = 0;
    std::map<unsigned, Vec> slopes;
  };
  void add_piece(const RingCell &ring, Basis &basis, const Piece &piece, Vector &forces, Sums &sums) const;

  const Field &field;
  const Space &space;
  std::vector<std::vector<RingCell>> by_cell;
};

} // namespace fissura
