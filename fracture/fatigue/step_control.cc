#include "fracture/fatigue/step_control.h"

namespace fissura {
namespace {

/// At `usual_tolerance`, the first, the longest and the shortest advance are the `Shares` below of the crack's size. A
/// solve is cheap in 2D, and its K has less noise.
constexpr double usual_tolerance = 0.02;
struct Shares {
  double first, longest, shortest;
};
constexpr Shares shares_2d{0.1, 0.5, 0.005}, shares_3d{0.12, 0.3, 0.07};
/// A long crack in a thin wall meets ribs and steps on the scale of its front. For the shortest advance, its size
/// counts as no more than so many fronts; but as this share of itself at least, or the last of a ligament would never
/// break.
constexpr double size_in_widths = 2, least_size_share = 0.25;
/// An advance takes at most this share of a ligament.
constexpr double ligament_share = 0.5;
/// In 2D, this share of one that ends at another crack, whose tip may come to meet it.
constexpr double share_toward_crack = 0.2;

/// What an advance aims at, as shares of the tolerance: the error of its cycles, of its shape, and its distance from
/// the corrected shape.
constexpr double life_aim = 1. / 4, shape_aim = 1. / 8, lag_aim = 1. / 2;
/// An advance is made again if it misses an aim by this factor.
constexpr double rejected_excess = 4;

/// A front that twists levels itself within about a third of its length, so a longer advance overshoots, and the error
/// grows. One that would twist it by more than the tolerance takes at most this share of its length.
constexpr double twisting_share = 0.2;

double twisting_length(const GrowingFront &front, double tolerance) {
  const auto [least, most] = std::minmax_element(front.stations.begin(), front.stations.end(),
                                                 [](const Station &a, const Station &b) { return a.kink < b.kink; });
  return most->kink > least->kink ? front.length * std::max(twisting_share, tolerance / (most->kink - least->kink))
                                  : infinity;
}

/// K leaps where a tip kinks sharply, so that advance takes at most the first share of the crack's size. One that turns
/// less, but has no trend to steer by, takes the second.
constexpr double kinking_share = 0.01, unsteered_share = 0.04;

double kinking_length(const GrowingFront &front) {
  const bool is_unsteered = front.length == 0 && !front.has_trend && front.stations[0].kink != 0;
  return front.size * (is_kinking_tip(front) ? kinking_share : is_unsteered ? unsteered_share : infinity);
}

const Shares &shares(unsigned dim) { return dim == 2 ? shares_2d : shares_3d; }

} // namespace

StepControl::StepControl(const LifeState &state, double proposed, const RateLaw &law, double tolerance, unsigned dim)
    : state(state), proposed(proposed), tolerance(tolerance), dim(dim),
      scale(std::min(std::sqrt(tolerance / usual_tolerance), 1.5)) {
  double fastest = 0;
  for (const GrowingFront &front : state.fronts)
    for (const Station &station : front.stations)
      if (const double rate = law(station.cycle); rate > 0) {
        fastest = std::max(fastest, rate);
        size = std::min(size, front.size / rate);
        width = std::min(width, dim == 3 ? front.length / rate : infinity);
        const double own_room =
            std::min({ligament_share * station.ligament,
                      dim == 2 && front.ligament < station.ligament ? share_toward_crack * front.ligament : infinity,
                      twisting_length(front, tolerance), scale * kinking_length(front)});
        room = std::min(room, own_room / rate);
      }
  size *= fastest;
  room *= fastest;
  width *= fastest;
}

double StepControl::shortest() const {
  return shares(dim).shortest * scale * std::clamp(size_in_widths * width, least_size_share * size, size);
}

double StepControl::length() const {
  const double wanted = proposed > 0 ? proposed : shares(dim).first * scale * size;
  return std::clamp(std::min(wanted, room), shortest(), shares(dim).longest * scale * size);
}

bool StepControl::can_neglect(double cycles) const { return cycles < tolerance / 4 * state.cycles; }

double StepControl::life_excess(const GrowthStep::Correction &correction) const {
  const double aim = life_aim * tolerance * std::max(correction.cycles, least_life_share * state.cycles);
  return correction.step_error / std::max(aim, correction.k_error / 2);
}

bool StepControl::rejects(double length, const GrowthStep::Correction &correction) const {
  return length > 1.3 * shortest() &&
         (life_excess(correction) > rejected_excess || correction.share_until_arrest < 0.7 ||
          std::max(correction.lag, correction.aside / 2) > rejected_excess * lag_aim * tolerance);
}

double StepControl::fitting_length(double length, const GrowthStep::Correction &correction) const {
  const double shape_excess =
      std::max(correction.shape_error / shape_aim, std::hypot(correction.lag, correction.aside) / lag_aim) / tolerance;
  const double factor = 0.9 / std::max(std::sqrt(life_excess(correction)), std::cbrt(shape_excess));
  return length * std::clamp(factor * (1 + length / size), 0.3, 2.);
}

} // namespace fissura
