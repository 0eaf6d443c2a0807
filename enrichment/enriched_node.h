#pragma once

#include "enrichment/cutting.h"

namespace fissura {

/// The functions of a node near a crack. The cracks divide its support into connected parts, and its shape function
/// is restricted to each in turn (Hansbo and Hansbo, 2004): with one crack this spans the same as a jump function,
/// and junctions need no special case. Its tip functions follow.
struct EnrichedNode {
  /// The cracks with lips in the support.
  std::vector<unsigned> cracks;
  /// The fronts whose functions it should carry, and those of them that touch its support.
  std::vector<unsigned> fronts, touching_fronts;

  /// The sides of `cracks` that occur in the support, and the part that each belongs to.
  std::vector<Sides> signatures;
  std::vector<unsigned> part_of;
  unsigned n_parts = 1;

  /// One front's functions on the parts that only its own crack separates.
  struct Tip {
    unsigned front;
    std::vector<bool> on_part;
    unsigned offset;
  };
  std::vector<Tip> tips;
  unsigned n_functions = 1;

  /// The part on these sides of all the cracks; `invalid` if the support has no material there.
  unsigned part(const Sides &sides) const;
  /// The side of `crack` on which the whole of a part lies; 0 if it has none.
  int side(unsigned part, unsigned crack) const;

  /// Appends what one cell of the support says about how it hangs together.
  void survey(const CutCell &cell, const std::vector<std::vector<unsigned>> &spoiled_fronts,
              std::vector<double> &record) const;
  /// Finds the parts and the tip functions from the surveys of all its cells.
  void classify(const std::vector<double> &record, const CrackSet &set);
};

} // namespace fissura
