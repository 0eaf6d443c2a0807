#pragma once

#include "fracture/fatigue/load_case.h"
#include "fracture/loading/load_sequence.h"

namespace fissura {

/// Contact without friction in any number of states, from a few that are solved.
///
/// The pressure in a state is a sum of those of the contact cases, with the weights of 0 or more that make the
/// complementary energy least. That is exact in the solved states, and in their multiples. The overlap that is left
/// tells how far off another state may be.
class LipContact {
public:
  /// `weights` holds the weights of the cases without contact, which come first, and receives those of the contact
  /// cases. Both arguments must outlive this object.
  LipContact(const std::vector<LoadCase> &cases, CaseWeights &weights);

  /// Whether free lips would pass through each other in this state, or in any; and whether they slide then.
  bool touches(std::size_t state) const { return is_touching[state]; }
  bool ever_touches() const;
  bool slides(std::size_t state) const;

  /// By how much the overlap that is left may change a K that drives growth, as a share of the largest.
  double doubt(std::size_t state) const;

  /// Updates these states after a contact case has been added.
  void update(const std::vector<std::size_t> &states);

  /// The doubt that each state of `finer` may keep; `given` has the states that the user gave.
  static std::vector<double> tolerances(const LoadSequence &given, const LoadSequence &finer);

  /// Appends, to copies of the cases and weights, cases with the worst K that these states' overlap can add.
  void add_worst_case(const std::vector<std::size_t> &states, std::vector<LoadCase> &all,
                      CaseWeights &all_weights) const;

private:
  /// A bound on what closing the overlap adds to K1: `uniform`, plus `share` of K1 in the most open state.
  struct Lift {
    double uniform = 0, share = 0;
  };
  std::vector<double> openings(std::size_t state, std::size_t n_cases) const;
  double slip(std::size_t state) const;
  Lift lift(std::size_t state) const;
  void press(std::size_t state);
  void find_largest_k();

  const std::vector<LoadCase> &cases;
  CaseWeights &weights;
  const std::size_t n_free, n_states;
  std::vector<bool> is_touching;
  /// The openings and K1 of the most open state; empty unless it is open all over.
  std::vector<double> open_shape;
  std::vector<std::vector<double>> open_k;
  double largest_open_k = 0, largest_k = 0;
};

} // namespace fissura
