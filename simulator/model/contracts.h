#pragma once

#include "enrichment/cracks/crack_set.h"
#include "input/parameters/parameters.h"
#include "output/table.h"

namespace fissura {

/// Each checks what the plugin of a block has returned, and throws a Bug that names the plugin and what it broke.
void check_contract(const Parameters &block, const CoarseMesh &mesh);
void check_contract(const Parameters &block, const Crack &crack);
void check_contract(const Parameters &block, const std::vector<Row> &rows, std::size_t n_columns);

} // namespace fissura
