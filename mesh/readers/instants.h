#pragma once

#include "mesh/readers/raw_mesh.h"

#include <cmath>

namespace fissura {

/// One of the results of a quantity that a file holds.
struct Instant {
  /// A buckling analysis writes the state under its reference load before its modes. A harmonic response is a mode
  /// here.
  enum Kind { state, reference, mode };
  Kind kind = state;
  long step = 0;
  /// Of a mode, its frequency or its factor. NaN if the file does not say.
  double time = std::nan("");
};

struct ChosenInstant {
  std::size_t position;
  /// "of step 2 at time 1.5", with the other instants that there are.
  std::string summary;
  /// What to warn of; empty if nothing.
  std::string remark;
};

/// The one that is asked for; by default the last state, and never a mode. The last step of an analysis that is not
/// finished must be asked for by its time. Throws an InputError, which begins with `place` and lists the instants.
ChosenInstant choose_instant(const std::vector<Instant> &instants, const FieldRequest &request,
                             const std::string &place, bool is_finished = true);

/// The position of a quantity among a file's names. Code_Aster puts the result's name before the field's, which may be
/// left off. Throws an InputError.
unsigned choose_quantity(const std::string &quantity, const std::vector<std::string> &names, const std::string &place);

} // namespace fissura
