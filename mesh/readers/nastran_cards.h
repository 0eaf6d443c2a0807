#pragma once

#include "mesh/readers/labelled_mesh.h"

#include <filesystem>
#include <functional>

namespace fissura {

/// A card's name in upper case, then its data fields, trimmed, with those of its continuation lines.
using NastranCard = std::vector<std::string>;

/// Visits the bulk data's cards, in small, large or free fields, and follows INCLUDE. Meanwhile `mesh.place` is at the
/// card's first line.
void for_each_nastran_card(const std::string &text, const std::filesystem::path &path, LabelledMesh &mesh,
                           const std::function<void(const NastranCard &)> &visit);

} // namespace fissura
