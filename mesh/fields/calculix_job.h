#pragma once

#include <filesystem>
#include <string>

namespace fissura {

/// A .frd file does not say which axes its values are in. Throws an InputError if the deck beside it says local ones.
void refuse_local_axes(const std::filesystem::path &result, const std::string &quantity);

/// A .dat file does not say whether its analysis came to an end. The .frd file beside it does, if there is one.
bool has_unfinished_job(const std::filesystem::path &listing);

} // namespace fissura
