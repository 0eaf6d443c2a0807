#pragma once

#include "contact/meshed_lips.h"

#include <bitset>

namespace fissura {

/// The Lagrange multipliers on the lips: sums of the vertices' hat functions, which are positive and add up to 1.
///
/// One multiplier per vertex or per quadrature point would oscillate. Here no two vertices joined by a cut edge both
/// lead a multiplier; the others add their hats to their leaders' (after Béchet et al., 2009). A vertex near a
/// junction counts once for each pair of parts, so the traction may jump there. Every rank knows every multiplier.
///
/// A multiplier's traction turns with the lips, so a uniform pressure on a curved crack is among the sums.
///
/// On a meshed crack the multipliers are the hats of the upper lip, except those on the front.
///
/// A crack that `has_planned_tips` opens by tip functions within each cell. There, contact is judged on short stretches
/// of the lips, and other multipliers tie the two parts of each node together until the crack has passed it.
class MultiplierSpace {
public:
  /// `on_crack` selects the cracks; `young_modulus` gives a cell's stiffness. Collective.
  MultiplierSpace(const Space &space, const std::vector<bool> &on_crack,
                  const std::function<double(unsigned)> &young_modulus);

  struct Multiplier {
    unsigned crack;
    double area = 0;
    Vec centre, normal;
    /// The share of the area that lies ahead of the fronts; all of an interface with no front.
    double intact = 0;
    /// Young's modulus over the cell size.
    double stiffness = 0;
    unsigned owner = invalid;
    /// Whether the multiplier is constant on one stretch of the lips; for a tie, the ends of the facets at its node.
    bool is_stretch = false;
    std::vector<Vec> span;

    /// How far apart the lips of a meshed crack are with no load.
    double gap = 0;

    bool is_tie() const { return !span.empty(); }
  };
  std::vector<Multiplier> multipliers;

  /// By multiplier and function: the integral over this rank's cells of the multiplier times the function's jump.
  std::map<unsigned, std::map<unsigned, double>> coupling;
  /// What the turning of the traction adds to `coupling`, as a matrix on the function's unknowns; none on plane lips.
  std::map<unsigned, std::map<unsigned, Mat>> turning;

  using Weights = std::vector<std::pair<unsigned, double>>;
  /// The multipliers that are non-zero at a point of a lip facet, with their values.
  Weights evaluate(const Basis &at, const Facet &facet) const;
  /// As `evaluate`, at a point of either lip of a meshed crack.
  const Weights &evaluate_meshed(unsigned crack, const Vec &x) const {
    return at_meshed_points[meshed.nearest(crack, x)];
  }

private:
  /// A crack, and the global numbers of a vertex's shape functions on its two sides.
  using Key = std::array<int, 3>;
  std::optional<Key> key(unsigned cell, unsigned i, const Facet &facet) const;
  Key meshed_key(unsigned crack, const Basis &at, unsigned i) const;
  /// A vertex of a cell, as seen from one facet. The records of one facet are consecutive.
  struct LipVertex {
    Key key;
    /// The integral of its hat over the facet.
    double weight;
    Vec position;
    /// Whether it has a function that jumps across the crack, without which it cannot carry a constraint.
    bool can_open;
    /// How many vertices the facet has, and which of them share a cut edge with this one.
    unsigned n_of_facet;
    std::bitset<Lagrange::max_nodes> across_cut_edges;
  };
  /// The integrals over one rank's lips of a multiplier (`area`), and of it times each quantity whose mean it keeps.
  struct Integrals {
    double area = 0;
    Vec position, normal;
    double intact = 0, stiffness = 0, gap = 0;

    void add(double weight, const Integrals &other) {
      area += weight * other.area;
      position += weight * other.position;
      normal += weight * other.normal;
      intact += weight * other.intact;
      stiffness += weight * other.stiffness;
      gap += weight * other.gap;
    }
  };
  void survey_meshed(std::vector<LipVertex> &vertices) const;
  void weigh_meshed_points();
  void survey(const Facet &facet, Basis &basis, std::vector<LipVertex> &vertices) const;
  void choose_leaders(const std::vector<LipVertex> &lip_vertices);
  /// The integrals over one facet of a multiplier with the jumps of the functions there.
  struct FacetCoupling {
    unsigned multiplier;
    Vec normal;
    std::vector<std::pair<unsigned, double>> integrals;
  };
  void integrate(const std::vector<bool> &on_crack, const std::function<double(unsigned)> &young_modulus);
  void integrate_meshed(const std::function<double(unsigned)> &young_modulus, std::map<unsigned, Integrals> &sums,
                        std::vector<FacetCoupling> &facets) const;
  void add_stretches(const std::function<double(unsigned)> &young_modulus);
  void add_ties(const std::function<double(unsigned)> &young_modulus);
  void couple(const std::vector<FacetCoupling> &facets);

  const Space &space;
  const MeshedLips meshed;
  std::vector<Weights> at_meshed_points;
  std::map<Key, Weights> shares;
  /// By cell.
  std::map<unsigned, std::vector<unsigned>> stretches;
};

} // namespace fissura
