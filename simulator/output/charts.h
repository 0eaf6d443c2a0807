#pragma once

#include "simulator/output/views.h"

namespace fissura {

/// Each gives some `<figure>`s, or none.

/// The crack's size against the cycles, K, the residual strength, the rates and the scatter, as far as the tables have
/// them.
std::string life_charts(const Model &model, const Tables &tables);
/// The fronts of all advances: flat, as beach marks, and K along each. In 2D, the tips' paths.
std::string front_charts(const Model &model, const Sketch &sketch, const std::vector<DrawnFront> &fronts);
/// For a Postprocess block's table, or one of modes or loops.
std::string table_charts(const Table &table, const Sketch &sketch, const Scope &scope);
/// The data of a Growth law, with the curves in use.
std::string law_chart(const GrowthLawPlugin &law, const Scope &scope);

/// The rows of a table's last step; all of them if it has no steps.
Table last_step(const Table &table);

} // namespace fissura
