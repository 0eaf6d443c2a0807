#include "simulator/interfaces/retardation.h"
#include "tests/helpers.h"

#include <fmt/format.h>

#include <fstream>
#include <unistd.h>

namespace {

using Values = std::map<std::string, std::string>;

Cycle cycle_of(double k_max, double ratio) { return {k_max, ratio * k_max, k_max * (1 - std::max(ratio, 0.))}; }

/// Newman (1984), at 0.3 of the flow stress.
double newman(double ratio, double alpha) {
  const double a0 = (0.825 - 0.34 * alpha + 0.05 * alpha * alpha) * std::pow(std::cos(0.15 * pi), 1 / alpha);
  const double a1 = 0.3 * (0.415 - 0.071 * alpha), a3 = 2 * a0 + a1 - 1, a2 = 1 - a0 - a1 - a3;
  return ratio < 0 ? a0 + a1 * ratio : std::max(ratio, a0 + a1 * ratio + a2 * square(ratio) + a3 * std::pow(ratio, 3));
}

std::shared_ptr<GrowthLawPlugin> table_law(const std::string &text, Values values = {}) {
  const std::filesystem::path path = std::filesystem::temp_directory_path() / fmt::format("rates-{}.csv", getpid());
  std::ofstream(path) << text;
  values["File"] = path.string();
  const std::shared_ptr<void> remover(nullptr, [&](void *) { std::filesystem::remove(path); });
  return make_plugin<GrowthLawPlugin>("table", values);
}

double walker(double k_max, double ratio) {
  return 1e-10 * std::pow(k_max * std::pow(1 - std::max(ratio, 0.), 0.6), 3);
}

std::string walker_rows(const std::string &suffix, double factor) {
  std::string text;
  for (const double ratio : {-1., 0., 0.5, 0.8})
    for (const double range : {2., 10., 40.})
      text += fmt::format("{},{},{}{}\n", range, factor * walker(range / (1 - ratio), ratio), ratio, suffix);
  return text;
}

/// One point under the strip-yield model, on a centre crack whose peak is at 0.3 of the flow stress.
struct Tip {
  explicit Tip(double alpha)
      : model(make_plugin<RetardationPlugin>("strip yield",
                                             {{"Flow stress", "1"}, {"Constraint factor", fmt::format("{}", alpha)}})) {
  }

  /// Returns the opening level over the usual peak.
  double cycle(double valley, double peak = 1) {
    const double k = 0.3 * std::sqrt(pi * size);
    const double opening = std::max(model->load(state, {peak * k, valley * k, 0, size}, valley * k).k_open / k, valley);
    const double growth = 4e-4 * std::pow(std::max(peak - opening, 0.), 3) / std::pow(1 - std::max(valley, 0.), 2);
    model->advance(state, growth);
    size += growth;
    ++n_cycles;
    return opening;
  }

  std::shared_ptr<RetardationPlugin> model;
  RetardationPlugin::State state;
  double size = 1, n_cycles = 0;
};

} // namespace

TEST_CASE("Every law gives its formula from R = -1 to 0.9") {
  const double ratio = GENERATE(-1, -0.4, 0, 0.1, 0.3, 0.5, 0.7, 0.9), k = 12, range = k * (1 - ratio);
  const Cycle cycle = cycle_of(k, ratio);
  CAPTURE(ratio);
  Values values{{"Coefficient", "1e-10"}, {"Exponent", "3"}};
  CHECK(make_plugin<GrowthLawPlugin>("paris", values)->rate(cycle) ==
        Approx(1e-10 * std::pow(std::min(range, k), 3)).scale(0));
  values["Walker exponent"] = "0.6";
  CHECK(make_plugin<GrowthLawPlugin>("walker", values)->rate(cycle) == Approx(walker(k, ratio)).scale(0));
  CHECK(table_law("dK,da/dN,R\n" + walker_rows("", 1))->rate(cycle) == Approx(walker(k, ratio)).scale(0));

  const auto nasgro = make_plugin<GrowthLawPlugin>("nasgro", {{"Coefficient", "1e-10"},
                                                              {"Exponent", "3"},
                                                              {"Threshold", "2"},
                                                              {"Critical K", "30"},
                                                              {"Threshold exponent", "0.5"},
                                                              {"Toughness exponent", "0.75"},
                                                              {"Constraint factor", "1.5"},
                                                              {"Threshold coefficient", "1.5"},
                                                              {"Intrinsic crack size", "3"}});
  const double f = newman(ratio, 1.5);
  const double threshold =
      2 * std::sqrt(1. / 4) / std::pow((1 - f) / (1 - newman(0, 1.5)) / (1 - ratio), 1 + 1.5 * ratio);
  Cycle sized = cycle;
  sized.size = 1;
  CHECK(nasgro->rate(sized) ==
        Approx(1e-10 * std::pow((1 - f) * k, 3) * std::sqrt(1 - threshold / range) / std::pow(1 - k / 30, 0.75))
            .scale(0));
  CHECK(*nasgro->opening(sized) == Approx(f * k));
  CHECK(std::isinf(nasgro->rate(cycle_of(30, ratio))));
  if (ratio == 0.7) { // a long crack's threshold is 0.44 of that at R = 0
    CHECK(nasgro->rate(cycle_of(0.43 * 2 / 0.3, ratio)) == 0);
    CHECK(nasgro->rate(cycle_of(0.45 * 2 / 0.3, ratio)) > 0);
  }
}

TEST_CASE("A growth table is read in each of its forms") {
  const std::string text = GENERATE(
      "da/dN,R=0,R=0.5\n1e-9,2,1\n1e-6,20,10\n", "dadN_m,dK_R0.0,dK_R0.5\n1e-9,2,1\n1e-7,,4.641589\n1e-6,20,10\n",
      "Alloy 7\nda/dN;0;0,5\n1,0e-9;2;1\n1,0e-6;20;10\n",
      "R\tRate (m/cycle)\t\u0394K (MPa m^0.5)\n0\t1e-9\t2\n0.5\t1e-6\t10\n0\t1e-6\t20\n0.5\t1e-9\t1\n");
  CAPTURE(text);
  const auto law = table_law(text);
  CHECK(law->rate(cycle_of(4, 0)) == Approx(8e-9).scale(0));
  CHECK(law->rate(cycle_of(4, 0.5)) == Approx(8e-9).scale(0));
  CHECK(law->includes_closure());
  CHECK(law->doubts(cycle_of(4, 0.25)).empty());
  for (const Cycle &outside : {cycle_of(1, 0), cycle_of(30, 0), cycle_of(9, 0.7), cycle_of(4, -1)})
    CHECK(law->doubts(outside).size() == 1);
}

TEST_CASE("A growth table has units, thresholds and temperatures") {
  const auto scaled = table_law("dK,da/dN\n1,0\n2,1e-9\n20,1e-6\n", {{"K scale", "10"}, {"Rate scale", "1000"}});
  CHECK(scaled->rate(cycle_of(40, 0)) == Approx(8e-6).scale(0));
  CHECK(scaled->rate(cycle_of(9.9, 0)) == 0);
  CHECK(!scaled->includes_closure());
  CHECK(table_law("dK,da/dN,R\n2,1e-9,-1\n20,1e-6,-1\n", {{"Negative ratios", "peak"}})->rate(cycle_of(4, -1)) ==
        Approx(8e-9).scale(0));

  const std::string heated = "dK,da/dN,R,T\n" + walker_rows(",20", 1) + walker_rows(",220", 4);
  Cycle cycle = cycle_of(12, 0.3);
  cycle.temperature = 70;
  CHECK(table_law(heated, {{"Temperature", "50"}})->rate(cycle) == Approx(2 * walker(12, 0.3)).scale(0));
  CHECK(table_law(heated, {{"Temperature", "-100"}})->rate(cycle) == Approx(walker(12, 0.3)).scale(0));
  CHECK(table_law(heated, {{"Temperature", "-100"}})->doubts(cycle).size() == 1);
  CHECK_THROWS_WITH(table_law(heated), Catch::Contains("several temperatures"));
}

TEST_CASE("Scattered test points are fitted by their median curve") {
  std::string text = "dK,da/dN,R\n";
  for (unsigned i = 0; i < 200; ++i) {
    const double range = 4 * std::pow(8, i / 199.);
    text += fmt::format("{},{},{}\n", range, walker(range, 0) * std::exp(0.4 * std::sin(2.4 * i)),
                        0.1 + 0.004 * std::sin(i));
  }
  const auto law = table_law(text);
  CHECK(law->data().size() == 1);
  for (const double range : {5., 11., 29.})
    CHECK(law->rate({range / 0.9, range / 9, range}) == Approx(walker(range, 0)).epsilon(0.04).scale(0));
}

TEST_CASE("A growth table is followed through its plateaus, dips and vertical stretches") {
  using Rows = std::vector<std::array<double, 2>>;
  const Rows rows = GENERATE(Rows{{2, 1e-7}, {3, 1e-5}, {4.5, 1e-4}, {15, 1e-4}, {20, 1e-3}},
                             Rows{{2, 1e-7}, {4, 1e-4}, {6, 3e-5}, {8, 2e-5}, {12, 2e-4}, {14, 1e-4}, {20, 1e-3}},
                             Rows{{2, 1e-7}, {4, 1e-4}, {20, 1e-4}}, Rows{{2, 1e-4}, {20, 1e-4}},
                             Rows{{2, 1e-7}, {9, 1e-4}, {20, 5e-5}},
                             Rows{{2, 1e-9}, {2, 1e-6}, {5, 1e-6}, {5, 1e-4}, {20, 1e-4}, {20, 1e-2}});
  // At R = 0.5 the same curve lies at 0.7 of the range, so by Walker's law it is shifted in between.
  std::string text = "dK,da/dN,R\n";
  for (const auto &[range, rate] : rows)
    text += fmt::format("{0},{1},0\n{2},{1},0.5\n", range, rate, 0.7 * range);
  const auto law = table_law(text);
  const double ratio = GENERATE(0, 0.2, 0.5), shift = std::pow(0.7, std::log(1 - ratio) / std::log(0.5));
  CAPTURE(text, ratio);
  const auto rate_at = [&](double range) { return law->rate(cycle_of(shift * range / (1 - ratio), ratio)); };
  for (std::size_t i = 1; i < rows.size(); ++i)
    if (rows[i][0] > rows[i - 1][0])
      CHECK(rate_at(std::sqrt(rows[i - 1][0] * rows[i][0])) == Approx(std::sqrt(rows[i - 1][1] * rows[i][1])).scale(0));
  CHECK(rate_at(100) >= 0.999 * rows.back()[1]);
  CHECK(rate_at(1) <= 1.001 * rows[0][1]);
}

TEST_CASE("Between two load ratios, unlike plateaus and dips pass into each other") {
  const auto law = table_law("dK,da/dN,R\n2,1e-7,0\n5,1e-4,0\n20,1e-4,0\n"
                             "1,1e-7,0.5\n3,3e-4,0.5\n6,2e-4,0.5\n12,1e-2,0.5\n");
  for (double range = 1; range < 40; range *= 1.3)
    for (const auto &[ratio, near] : {std::pair(0., 1e-7), std::pair(0.5, 0.5 - 1e-7)})
      CHECK(law->rate(cycle_of(range / (1 - near), near)) ==
            Approx(law->rate(cycle_of(range / (1 - ratio), ratio))).epsilon(1e-4).scale(0));
}

TEST_CASE("The entry Fit says whether points are test data") {
  const std::string zigzag = "dK,da/dN\n1,2\n2,1\n3,5\n4,3\n5,7\n6,4\n7,9\n", dip = "dK,da/dN\n1,2\n2,1\n7,9\n";
  CHECK(table_law(zigzag)->rate(cycle_of(2, 0)) > 1.5);
  CHECK(table_law(zigzag, {{"Fit", "false"}})->rate(cycle_of(2, 0)) == Approx(1));
  CHECK(table_law(dip, {{"Fit", "true"}})->rate(cycle_of(2, 0)) > 1.5);
}

TEST_CASE("Every law gives reversed shear the rate of its whole range") {
  const Values power{{"Coefficient", "1e-10"}, {"Exponent", "3"}};
  Values gamma = power, full = power;
  gamma["Walker exponent"] = "0.6";
  full.insert({{"Threshold", "2"}, {"Critical K", "20"}, {"Threshold exponent", "0.5"}, {"Toughness exponent", "0"}});
  const auto nasgro = make_plugin<GrowthLawPlugin>("nasgro", full);
  const Cycle sheared{8, -8, 16};
  for (const auto &law :
       {make_plugin<GrowthLawPlugin>("paris", power), make_plugin<GrowthLawPlugin>("walker", gamma), nasgro,
        table_law("dK,da/dN,R\n" + walker_rows("", 1)), table_law("dK,da/dN,R\n2,1e-9,-1\n20,1e-6,-1\n")}) {
    CHECK(law->rate(sheared) == Approx(law->rate(cycle_of(16, 0))).scale(0));
    for (const double ratio : {-1., 0.4}) {
      Cycle nearly_plain = cycle_of(8, ratio);
      nearly_plain.range += 1e-7;
      CHECK(law->rate(nearly_plain) == Approx(law->rate(cycle_of(8, ratio))).scale(0));
    }
  }
  CHECK(8 - *nasgro->opening(sheared) == Approx(16 * (1 - newman(0, 2))));
  full["Toughness exponent"] = "1";
  CHECK(make_plugin<GrowthLawPlugin>("nasgro", full)->rate({12, -12, 24}) ==
        Approx(nasgro->rate({12, -12, 24}) / (1 - 12. / 20)).scale(0));
}

TEST_CASE("Willenborg's model takes its threshold from any law, and shuts growth off at its ratio") {
  struct OnlyRate : GrowthLawPlugin {
    double rate(const Cycle &cycle) const override { return std::max(cycle.range - 4, 0.); }
  };
  Values nasgro{{"Coefficient", "1"},          {"Exponent", "3"},           {"Threshold", "4"},
                {"Critical K", "100"},         {"Threshold exponent", "1"}, {"Toughness exponent", "1"},
                {"Threshold coefficient", "0"}};
  const double ratio = GENERATE(-1, 0, 0.5);
  const std::vector<std::pair<std::shared_ptr<GrowthLawPlugin>, double>> laws{
      {std::make_shared<OnlyRate>(), 4},
      {table_law("dK,da/dN\n4,0\n5,1e-9\n20,1e-6\n"), 4},
      {table_law("dK,da/dN\n5,1e-9\n20,1e-6\n"), 0},
      {make_plugin<GrowthLawPlugin>("nasgro", nasgro), 4 * (1 - newman(0, 2)) / (1 - newman(ratio, 2))}};
  for (const auto &[law, threshold] : laws) {
    const auto model = make_plugin<RetardationPlugin>("willenborg", {{"Yield stress", "1"}, {"Shut-off ratio", "2.5"}});
    model->use(*law);
    RetardationPlugin::State state;
    model->load(state, cycle_of(25, 0), 0);
    const RetardationPlugin::Effect effect = model->load(state, cycle_of(10, ratio), 10 * ratio);
    CHECK(effect.k_max == Approx(threshold).margin(1e-8));
    CHECK(effect.k_max - effect.k_min == Approx(10 * (1 - ratio)));
  }
}

TEST_CASE("A growth table that cannot be meant is refused") {
  const auto [text, message] =
      GENERATE(table<std::string, std::string>({{"2,1e-9\n20,1e-6\n", "not clear"},
                                                {"dK,da/dN\n2,1e-6\n20,1e-9\n", "does not rise"},
                                                {"dK,da/dN\n0.3,-9\n1.3,-6\n", "logarithms"},
                                                {"dK,da/dN,R\n2,1e-9,0\n20,1e-6,0\n5,1e-8,0.5\n", "R = 0.5"},
                                                {"dK_ksi,dadN_in,dK_MPa,dadN_m\n1,1,1,1\n2,2,2,2\n", "'dK_ksi'"},
                                                {"da/dN,R=0,R=0\n1e-9,2,1\n1e-6,20,10\n", "its own R"}}));
  CHECK_THROWS_WITH(table_law(text), Catch::Contains(message));
}

TEST_CASE("The strip-yield model opens as Newman's equation says") {
  const double alpha = GENERATE(1, 2, 3), ratio = GENERATE(-1, 0, 0.3, 0.7);
  CAPTURE(alpha, ratio);
  Tip tip(alpha);
  while (tip.size < 1.5)
    tip.cycle(ratio);
  CHECK(tip.cycle(ratio) == Approx(newman(ratio, alpha)).margin(0.04));
  CHECK(tip.state.size() < 500);
}

TEST_CASE(
    "After an overload the strip-yield model is first faster and then slower, and an underload undoes some of it") {
  Tip steady(2);
  while (steady.size < 1.3)
    steady.cycle(0);
  const double before = steady.cycle(0), start = steady.size, zone = 0.09;
  Tip overloaded = steady, underloaded = steady;
  overloaded.cycle(0, 1.6);
  underloaded.cycle(0, 1.6);
  underloaded.cycle(-1.6);
  CHECK(overloaded.cycle(0) < before - 0.1);
  double highest = 0, place = 0;
  while (overloaded.size < start + 3 * zone)
    if (const double opening = overloaded.cycle(0); opening > highest)
      std::tie(highest, place) = std::pair(opening, overloaded.size - start);
  CHECK(highest > before + 0.12);
  CHECK(place > 0.05 * zone);
  CHECK(place < zone);
  CHECK(overloaded.cycle(0) == Approx(before).margin(0.03));
  for (Tip *tip : {&steady, &underloaded})
    while (tip->size < overloaded.size)
      tip->cycle(0);
  CHECK(overloaded.n_cycles > 1.05 * steady.n_cycles);
  CHECK(underloaded.n_cycles - steady.n_cycles < 0.8 * (overloaded.n_cycles - steady.n_cycles));
}
