#pragma once

#include "input/tables/claims.h"

namespace fissura {

struct HardeningTable {
  /// The plastic strain and the flow stress, by rising strain.
  NumberTable points;
  std::string summary;
};

/// Throws an InputError.
HardeningTable parse_hardening(const std::string &text, const std::string &place, const TableOptions &options);

} // namespace fissura
