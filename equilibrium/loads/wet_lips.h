#pragma once

#include "equilibrium/problem.h"

namespace fissura {

class Space;

/// The fluids that enter cracks through their mouths. A point of the lips has the pressure of the nearest point of a
/// mouth that is pressed on, so a crack with several mouths is not pressed twice. Every rank has all of it.
class WetLips {
public:
  /// Collective.
  WetLips(const Problem &problem, const Space &space);

  /// The loads that enter a crack.
  const std::vector<unsigned> &loads_in(unsigned crack) const { return loads[crack]; }
  /// At these factors on the loads.
  double pressure(unsigned crack, const Vec &x, const std::vector<double> &factors) const;
  /// As in "Load fluid enters Crack bore."; empty if all cracks are dry.
  std::string describe() const;

private:
  /// A straight stretch of a mouth, or in 2D a point, on a face that some load presses on.
  struct Mouth {
    unsigned crack;
    std::array<Vec, 2> ends;
    unsigned label;
  };
  /// Cracks that meet share their fluid.
  struct Cavity {
    std::vector<Mouth> mouths;
    /// By mouth and load: the pressure at the two ends.
    std::vector<std::map<unsigned, std::array<double, 2>>> pressures;
    BoxTree tree;
  };
  struct Patch;

  std::vector<Patch> lip_patches(const Space &space) const;
  std::vector<Mouth> find_mouths(const std::vector<Patch> &patches, const std::vector<bool> &is_pressed) const;
  void join_cracks(const Space &space, const std::vector<Patch> &patches);
  bool may_enter(unsigned load, unsigned crack, const CrackSet &set) const;
  void fill(const std::vector<Mouth> &mouths, const CrackSet &set);

  const Problem &problem;
  /// By crack.
  std::vector<std::vector<unsigned>> loads;
  std::vector<unsigned> cavity_of;
  std::vector<Cavity> cavities;
};

} // namespace fissura
