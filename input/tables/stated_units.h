#pragma once

#include "input/tables/text_table.h"

namespace fissura {

/// A unit that a table states outside its headings.
struct StatedUnit {
  /// What it is said of, such as "da/dN (m)"; it has the unit.
  Heading heading;
  std::size_t line;
  /// A title such as "Limit load (kN): 35" may speak only of its own number.
  bool is_sure;
};

/// From titles, comments and footnotes such as "Units: ksi, in" and "All stresses in MPa", and from a column headed
/// "Unit".
std::vector<StatedUnit> stated_units(const TextTable &table);

} // namespace fissura
