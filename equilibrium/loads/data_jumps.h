#pragma once

#include "equilibrium/problem.h"

namespace fissura {

/// Finds where a temperature, a residual stress or a modulus changes too abruptly for a cell to follow. It goes by
/// their values, so it serves formulas, fields and plugins alike.
class DataJumps {
public:
  /// The factors matter only to a modulus that depends on the temperature.
  DataJumps(const Problem &problem, const std::vector<double> &factors);

  bool empty() const { return data.empty(); }
  bool between(const Vec &from, const Vec &to) const;
  /// A jump on a face of the cell counts too.
  bool in(const CellMap &cell) const;

private:
  struct Datum {
    /// A scalar is stored in the matrix's first entry.
    std::function<Mat(const Vec &)> value;
    /// How much the value varies over the body.
    double range = 0;
  };
  std::vector<Datum> data;
  /// The steps that formulas declare. They reveal a layer however thin it is.
  Switches steps;
};

/// The steps in the formulas of the loads that `counts` selects.
Switches declared_steps(const Problem &problem, const std::function<bool(const Loading &)> &counts);

/// Slightly under the distance from `point` to the nearest jump along `direction` or against it, sought from `least` to
/// `most`. Infinite if there is none.
double distance_to_jump(const Body &body, const DataJumps &jumps, const Vec &point, const Vec &direction, double least,
                        double most);

/// The room around each front, lowered to what the jumps and the borders of materials leave it.
std::vector<Profile> rooms_before_jumps(const Problem &problem, const CrackSet &cracks, const DataJumps &jumps);

} // namespace fissura
