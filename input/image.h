#pragma once

#include "fracture/measurement/correlation.h"
#include <filesystem>

namespace fissura {

/// Reads a PNG or TIFF file of 8 or 16 bits; colour becomes grey. Throws an InputError.
Image read_image(const std::filesystem::path &path);

} // namespace fissura
