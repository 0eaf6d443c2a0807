#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace fissura {

/// Where a component of a field goes in a tensor; nothing for one that is derived from the others, as von Mises's is.
using TensorIndex = std::optional<std::array<unsigned, 2>>;
using TensorLayout = std::vector<TensorIndex>;

/// The layout of a stress: by the names of its components, such as SXY, S13, SX or sigma_01; or if it has none, the
/// usual one that its `values` allow. `dim` is the model's. Throws an InputError, without a place, if they leave it
/// open.
TensorLayout stress_layout(const std::vector<std::string> &names, const std::vector<double> &values, unsigned dim,
                           bool is_axisymmetric);

/// "xx, yy, zz, xy", with a dash for a component that is left out.
std::string describe(const TensorLayout &layout);

/// For each of `dim` axes its component of a displacement: by their names, or else in order. Nothing if there are too
/// few, or more than a displacement has.
std::optional<std::vector<unsigned>> displacement_layout(const std::vector<std::string> &names, unsigned dim);

} // namespace fissura
