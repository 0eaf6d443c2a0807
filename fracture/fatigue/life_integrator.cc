#include "fracture/fatigue/life_integrator.h"
#include "base/assertions.h"

#include <fmt/format.h>

namespace fissura {

void LifeIntegrator::arrive(std::vector<GrowingFront> fronts, LifeState &life) const {
  life.fronts = std::move(fronts);
  double fastest = 0;
  for (const GrowingFront &front : life.fronts)
    for (const Station &station : front.stations)
      fastest = std::max(fastest, law(station.cycle));
  if (const double k = largest_k(life.fronts); k >= toughness || std::isinf(fastest))
    life.end = {Stop::toughness, fmt::format("K has reached {:.6g}", k)};
  else if (fastest == 0 && life.end.kind != Stop::toughness)
    life.end = {Stop::arrest, "no point of any front grows"};
}

std::optional<GrowthStep::Correction> LifeIntegrator::advance(FrontSource &source, LifeState &life) const {
  FISSURA_ASSERT(!life.end && !life.fronts.empty());
  std::optional<LoadOrder> from_now = order;
  if (from_now)
    from_now->start = life.cycles;
  GrowthStep step(life.fronts, law, steers_ahead, from_now);
  std::variant<FrontSource::Arrival, Stop> next = source.next(step);
  if (const Stop *stop = std::get_if<Stop>(&next)) {
    life.end = *stop;
    return {};
  }
  auto &[fronts, correction, has_leapt] = std::get<FrontSource::Arrival>(next);
  FISSURA_ASSERT(!(correction.cycles < 0));
  life.step_error += correction.step_error + correction.kink_error;
  life.k_error += correction.k_error;
  life.shape_error = std::max(life.shape_error, has_leapt ? 0 : correction.shape_error);

  const double cycles = correction.cycles - std::min(correction.cycles_too_many.value_or(0), correction.cycles);
  if (correction.cycles_until_stall && *correction.cycles_until_stall <= cycles) {
    life.cycles += *correction.cycles_until_stall;
    life.end = {Stop::arrest, "no point of any front grows"};
    return std::move(correction);
  }
  life.cycles += cycles;
  if (correction.cycles_too_many)
    life.end = {Stop::toughness, fmt::format("K has reached {:.6g}", toughness)};
  else if (correction.is_arrested)
    life.end = {Stop::arrest, "the order of the cycles has stopped all growth"};
  arrive(std::move(fronts), life);
  return std::move(correction);
}

} // namespace fissura
