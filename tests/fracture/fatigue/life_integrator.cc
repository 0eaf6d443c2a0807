#include "fracture/fatigue/replay.h"
#include "tests/helpers.h"

namespace {

constexpr double coefficient = 1e-3;

double paris(const PointCycle &cycle) { return coefficient * std::pow(cycle.k_max, 3); }

/// The cycles from a size of 1, where K² is the size.
double exact_life(double size) { return 2 / coefficient * (1 - 1 / std::sqrt(size)); }

std::vector<GrowingFront> tip_at(double size, double k) {
  GrowingFront front{0, 1, false, 0, size};
  front.stations.push_back({0, vec(size, 0), axis(0), axis(1), {k}});
  front.gauge.values[0] = size;
  return {front};
}

/// Lengthens the crack by a fifth at a time, up to the last size.
struct Formula : FrontSource {
  Formula(const LifeState &life, double toughness, double last_size)
      : life(life), toughness(toughness), last_size(last_size) {}

  std::variant<Arrival, Stop> next(GrowthStep &step) override {
    const GrowthStep::Move move = step.predict({life.fronts[0].size / 5});
    const double size = life.fronts[0].size + move.length;
    if (size > last_size)
      return Stop{Stop::severed, "it is through"};
    Arrival arrival{tip_at(size, std::sqrt(size))};
    arrival.correction = step.correct(move, {infinity, infinity, toughness}, false, arrival.fronts);
    return arrival;
  }

  const LifeState &life;
  const double toughness, last_size;
};

LifeState integrate(const LifeIntegrator &integrator, double last_size) {
  LifeState life;
  Formula source(life, integrator.toughness, last_size);
  for (integrator.arrive(tip_at(1, 1), life); !life.end;)
    integrator.advance(source, life);
  return life;
}

/// As a run at the load ratio 0 would have recorded it.
Replay replay_of(const std::function<double(double)> &k_of_size, const RateLaw &law, double toughness) {
  std::vector<RecordedAdvance> recorded;
  for (double size = 1, before = 1; size < 20; before = std::exchange(size, 1.2 * size)) {
    FrontPoint point{};
    point.k = k_of_size(size) * axis(0);
    point.elasticity = {1, 0.3};
    recorded.push_back({tip_at(size, 0), {{"pull", LoadCase::Cycling::cyclic, 1, {{{point}}}, {{0}}}}});
    recorded.back().fronts[0].stations[0].trend.advance = size - before;
  }
  const auto duty =
      std::make_shared<Duty>(Duty::of_one_load({{"pull", true, false}}, LoadSequence::of_series(1, {0, 1}), 1, 1));
  return {recorded, {duty, law, [](double, double) { return std::nullopt; }, false, false, 1, toughness}};
}

} // namespace

TEST_CASE("A life ends at the toughness within an advance, from a formula as from a table") {
  const LifeState life = integrate({paris, 3}, infinity);
  CHECK(life.end.kind == Stop::toughness);
  CHECK(life.cycles == Approx(exact_life(9)).epsilon(1e-3));
  const Replay::Life again = replay_of([](double size) { return std::sqrt(size); }, paris, 3).integrate(1, 1);
  CHECK(again.end.kind == Stop::toughness);
  CHECK(again.cycles() == Approx(exact_life(9)).epsilon(1e-3));
  CHECK(again.curve.back().size == Approx(9).epsilon(1e-3));
}

TEST_CASE("A life ends where its source does, or before it starts") {
  const LifeState life = integrate({paris}, 4);
  CHECK(life.end.text() == "severed: it is through");
  CHECK(life.cycles == Approx(exact_life(life.fronts[0].size)).epsilon(1e-3));
  CHECK(integrate({paris, 0.5}, 4).cycles == 0);
  CHECK(integrate({[](const PointCycle &) { return 0.; }}, 4).end.kind == Stop::arrest);
  CHECK(replay_of([](double size) { return std::sqrt(size); }, paris, 9).integrate(2, 1).end.kind == Stop::last_front);
}

TEST_CASE("A crack whose K falls to the threshold is arrested there") {
  const auto law = [](const PointCycle &cycle) { return cycle.k_max > 0.5 ? paris(cycle) : 0; };
  const Replay::Life life = replay_of([](double size) { return 1 / std::sqrt(size); }, law, infinity).integrate(1, 1);
  CHECK(life.end.kind == Stop::arrest);
  CHECK(life.curve.back().size == Approx(4).epsilon(0.03));
  CHECK(life.cycles() == Approx(0.4 / coefficient * (std::pow(life.curve.back().size, 2.5) - 1)).epsilon(0.01));
}
