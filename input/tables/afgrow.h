#pragma once

#include "input/tables/load_history.h"

namespace fissura {

/// The .sub files of an AFGROW spectrum, whose .sp3 file has a title, a label, a type and their number on four lines.
std::vector<std::filesystem::path> afgrow_files(const std::filesystem::path &master);

/// Whether a text starts as a .sub file does: with a sub-spectrum's number and its count of levels, then a level.
bool is_afgrow_spectrum(const std::string &text);

/// Appends the levels of a .sub file: rows of maximum, minimum and cycles. Throws an InputError.
void add_afgrow_levels(const std::string &text, const std::string &place, LoadHistory &history);

} // namespace fissura
