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
    /// The advance of G's ring, which also keeps clear of jumps in the data, as a share of this one's.
    double of_g = 1;
  };
  /// By node; a node that is absent does not move.
  std::map<unsigned, Advance> advance;
  /// The cells of this rank with a node that moves.
  std::vector<unsigned> cells;
  Profile inner, outer;
  bool holds_yielded_cells = false;
  /// False if the data jump so near the front that no ring is left for G.
  bool has_room_for_g = true;
  std::vector<std::string> warnings;

private:
  struct NearCell {
    unsigned cell;
    bool touches_front, blocked, jumps = false;
  };
  std::vector<NearCell> survey(double reach) const;
  struct Radii {
    Profile inner, outer;
    /// The least outer radius of those that had to be shrunk.
    double shrunk = infinity;
  };
  Profile distance_to(const std::vector<NearCell> &near, const std::function<bool(const NearCell &)> &counts) const;
  Radii fit_radii(const std::vector<NearCell> &near, const Profile &limit, std::optional<double> inner_radius,
                  std::optional<double> outer_radius) const;
  void set_advance(const std::vector<NearCell> &near, const Radii &of_g);

  const Field &field;
  const Space &space;
  const unsigned index;
  const Front &front;
};

/// Throws an InputError if the front touches two materials. Collective.
unsigned material_at_front(const Field &field, unsigned front);

/// Whether a facet is on this front's crack, and no other front of that crack is nearer to it.
bool belongs_to(const CrackSet &set, const Front &front, const Facet &facet);

/// How far ahead of a front its cohesive zone is counted. The prolongation may also open further on, as at a notch. So
/// the zone ends at the distance beyond the ring at which the lips are least open. Collective.
double cohesive_reach(const Field &field, const Front &front, const Ring &ring);

} // namespace fissura
