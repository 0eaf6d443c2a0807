#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// A sequence of states of several loads, and the fewest load cases that K in all of them follows from.
class Mission {
public:
  /// From the Analysis block's `Mission`. Throws an InputError.
  Mission(const Parameters &analysis, const Model &model);

  /// A load or a support that a mission may name.
  struct Driver {
    std::string name;
    bool acts, is_steady;
  };
  /// For loads whose K is known and adds up. The cases' factors are on these.
  Mission(const Parameters &analysis, const std::vector<Driver> &drivers);

  struct Case {
    std::string name;
    /// As `Model::factors` gives them. A load is solved at `level`, the largest size of its factor.
    std::vector<double> factors;
    double level = 1;
    /// Its weight in each state, if cases are superposed.
    std::vector<double> weights;
    bool is_steady = false;
  };
  std::vector<Case> cases;
  /// If the response is not linear, each different state is a case, and this says which. Else it is empty.
  std::vector<unsigned> case_of_state;
  std::size_t n_states = 0;
  std::string summary;

  bool is_superposed() const { return case_of_state.empty(); }
  /// In each state, from its value in each case.
  std::vector<Vec> history(const std::vector<Vec> &by_case) const;
  /// The highest value of any state.
  double highest(const std::vector<double> &by_case) const;
  std::vector<double> weights_of(std::size_t state) const;

private:
  void solve_each_state(const Parameters &analysis);
};

/// The names of the Load and Support blocks that do something and have a factor here, as in "pull + heat".
std::string case_name(const Model &model, const std::vector<double> &factors);

} // namespace fissura
