#pragma once

#include "output/column_units.h"
#include "output/table.h"

namespace fissura {

/// For people to read: a coordinate, or a component of K, a displacement, a stress or a force, is 0 if it is round-off
/// beside the largest of its kind.
Table without_round_off(Table table);

/// A value down to the second digit of its error, if that is known.
double to_supported_digits(double value, double error);
/// The same for the K and G of a table, by its `K_error` and `G_error`, and for those themselves.
Table to_supported_digits(Table table);

/// Lines that show one step of a table of K or of a short table; none for others. Unless `in_full`, one line a front.
std::vector<std::string> console_table(const std::string &name, const Table &step, const Notation &notation,
                                       bool in_full);

/// The largest difference in K between a G-theta table and method 1 of a displacement-jump table at one step, as a
/// share of the largest K on the front. Nothing if they have no front in common, or K is 0.
std::optional<double> disagreement(const Table &energy, const Table &jump, unsigned step);

} // namespace fissura
