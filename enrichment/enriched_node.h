#pragma once

#include "enrichment/cutting/cutting.h"

namespace fissura {

/// One thing that a cell says about how a node's support hangs together.
struct SupportFact {
  enum Kind : unsigned {
    piece, ///< the cell has material on the sides `plus`, which is the `share` of its volume
    face,  ///< that material has area on the face `key`, which the cell beyond gives the same key
    bond,  ///< it holds together with that on the sides `minus`
    lip,   ///< the crack `subject` parts the two
    spoil  ///< the tip functions of the front `subject` would jump between the two
  };
  Kind kind;
  unsigned subject;
  /// The cell's rank, and its number on that rank.
  std::array<unsigned, 2> cell;
  /// One bit for each of the node's cracks, set on its positive side.
  std::uint64_t plus, minus;
  std::uint64_t key = 0;
  double share = 0;
};

/// The functions of a node near a crack. The cracks divide its support into connected parts, and its shape function
/// is restricted to each in turn (Hansbo and Hansbo, 2004): with one crack this spans the same as a jump function,
/// and junctions need no special case. Its tip functions follow.
///
/// Parts are found by walking from piece to piece through faces and bonds. So a side means something only between
/// neighbours, and material on the same side of a crack that a notch keeps apart belongs to two parts.
struct EnrichedNode {
  static constexpr unsigned max_cracks = 64;

  /// The cracks with lips in the support.
  std::vector<unsigned> cracks;
  /// The fronts whose tip functions the node should carry, and those of them that touch its support.
  std::vector<unsigned> fronts, touching_fronts;

  /// The sides of `cracks` that occur in the support, and the part that each belongs to. Sides that occur in several
  /// parts are listed for each.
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

  /// The part on these sides of all the cracks, as seen from a cell of this rank; `invalid` if the support has no
  /// material there. Without a cell, the first such part.
  unsigned part(const Sides &sides, unsigned cell = invalid) const;
  /// The side of `crack` on which the whole of a part lies; 0 if it has none.
  int side(unsigned part, unsigned crack) const;

  /// The bits of a SupportFact for these sides of all the cracks.
  std::uint64_t bits(const Sides &sides) const;
  /// Finds the parts and the tip functions from what all cells of the support say.
  void classify(const std::vector<SupportFact> &facts, const CrackSet &set, unsigned rank);

private:
  /// By cell and `bits`: the part, wherever it is not the first part with those sides.
  std::map<std::pair<unsigned, std::uint64_t>, unsigned> other_parts;
};

} // namespace fissura
