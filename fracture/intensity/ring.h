#pragma once

#include "fracture/field.h"

namespace fissura {

/// The virtual advance θ of one front, at the vertices of the mesh: along e1, of size 1 inside the inner radius and
/// 0 outside the outer one. It keeps clear of whatever the domain integrals have no term for.
class Ring {
public:
  /// A radius that is left out is chosen from the room around the front. Collective.
  Ring(const Field &field, unsigned front, std::optional<double> inner_radius, std::optional<double> outer_radius);

  struct Advance {
    /// The nearest point of the front, and the distance from it.
    double s, r;
    Vec theta;
    /// The advance of a second, smaller ring, as a share of this one's.
    double second = 0;
  };
  /// By node; a node that is absent does not move.
  std::map<unsigned, Advance> advance;
  /// The cells of this rank with a node that moves.
  std::vector<unsigned> cells;
  Profile inner, outer;
  bool holds_yielded_cells = false;
  std::vector<std::string> warnings;

private:
  struct NearCell {
    unsigned cell;
    bool touches_front, blocked;
  };
  std::vector<NearCell> survey(double reach) const;
  void fit_radii(const std::vector<NearCell> &near, std::optional<double> inner_radius,
                 std::optional<double> outer_radius);
  void set_advance(const std::vector<NearCell> &near);

  const Field &field;
  const Space &space;
  const unsigned index;
  const Front &front;
};

/// Throws an InputError if the front touches two. Collective.
unsigned material_at_front(const Field &field, unsigned front);

} // namespace fissura
