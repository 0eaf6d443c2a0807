#pragma once

#include "enrichment/cracks/crack_set.h"
#include "output/table.h"
#include "simulator/plugin.h"

namespace fissura {

/// Each checks what the plugin of a block has returned, and throws a Bug that names the plugin and what it broke.
void check_contract(const Parameters &block, const CoarseMesh &mesh);
void check_contract(const Parameters &block, const Loading &load);
void check_contract(const Parameters &block, const SupportCondition &support);
void check_contract(const Parameters &block, const std::vector<Row> &rows, std::size_t n_columns);
void check_contract(const PluginType &enrichment, const TipFunctions *functions);

/// An Enrichment's entries stand among those of every Crack, whether or not it uses that type.
void check_entries(const PluginType &enrichment, const std::vector<Entry> &of_crack);

/// Throws such a Bug unless the clause holds.
void require_of_plugin(bool holds, const Parameters &block, const std::string &clause);

} // namespace fissura
