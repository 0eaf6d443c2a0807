#pragma once

#include "fracture/fatigue/front_count.h"
#include "fracture/propagation/growing_front.h"

namespace fissura {

/// Whether fronts may kink, and whether each moves as a whole, by its mean K.
struct Steering {
  bool kinks = true, keeps_fronts_straight = false;
};

/// What the cycles do to each point of a front: its K, its kink, the doubt of both, and its ligament.
GrowingFront measure_front(const Space &space, unsigned front, const FrontCount::Along &count, const Steering &options);

} // namespace fissura
