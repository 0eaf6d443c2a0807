#pragma once

#include "output/report/svg.h"
#include "output/report/views.h"

namespace fissura {

/// Each gives some `<figure>`s, or none.

/// The crack's size against the cycles, K, the residual strength, the rates and the scatter, as far as the tables have
/// them. The strength needs a toughness.
std::string life_charts(const Tables &tables, std::optional<double> toughness, const Notation &notation);
/// The fronts of all advances: flat, as beach marks, and K along each. In 2D, the tips' paths.
std::string front_charts(const Body &body, const Sketch &sketch, const std::vector<DrawnFront> &fronts,
                         const Notation &notation);
/// For a Postprocess block's table, or one of modes or loops.
std::string table_charts(const Table &table, const Sketch &sketch, const Notation &notation);
/// The data of a Growth law, with the curves in use.
std::string law_chart(std::vector<Series> series, const Notation &notation);

/// The rows of a table's last step; all of them if it has no steps.
Table last_step(const Table &table);

} // namespace fissura
