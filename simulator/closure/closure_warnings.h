#pragma once

#include "base/journal.h"
#include "simulator/model/model.h"

namespace fissura {

/// What the opening load of this model rests on, where its estimated error cannot show it.
void warn_of_closure_model(const Model &model, Journal &journal);

/// All as shares of K_max. A front that `is_shut` is taken as arrested.
void warn_of_opening(double opening, double error, bool is_shut, Journal &journal);

/// Says how long the opening load will take to settle, if that is long.
void announce_cost(const Model &model, std::size_t n_unknowns, double advances_in_zone, Journal &journal);

} // namespace fissura
