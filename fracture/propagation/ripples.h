#pragma once

#include <vector>

namespace fissura {

/// Removes the waves shorter than about 2π `width` spacings from equally spaced values, and hardly touches long ones.
void even_out(std::vector<double> &values, double width, bool closed);

} // namespace fissura
