#include "input/tables/rate_table.h"
#include "tests/helpers.h"

using Catch::Contains;

TEST_CASE("Curves side by side, under one another or in a matrix are the same data") {
  const std::string text =
      GENERATE("da/dN,R=0.1,R=0.5\n1e-9,4,3\n1e-6,40,30\n", "da/dN;0,1;0,5\n1e-9;4;3\n1e-6;40;30\n",
               ",0.1,0.5\n1e-9,4,3\n1e-6,40,30\n", "      0.1   0.5\n1e-9\t\t4\t3\n1e-6\t\t40\t30\n",
               "R=0.1,,R=0.5,\ndK,da/dN,dK,da/dN\n4,1e-9,3,1e-9\n40,1e-6,30,1e-6\n",
               "dK (R=0.1),da/dN,dK (R=0.5),da/dN\n4,1e-9,3,1e-9\n40,1e-6,30,1e-6\n",
               "dK,R=0.1,R=0.5\n4,1e-9,\n40,1e-6,\n3,,1e-9\n30,,1e-6\n",
               "dK da/dN\n# R = 0.1\n4 1e-9\n40 1e-6\n# R = 0.5\n3 1e-9\n30 1e-6\n",
               "Stress ratio,0.1\ndK,da/dN\n4,1e-9\n40,1e-6\nStress ratio,0.5\ndK,da/dN\n3,1e-9\n30,1e-6\n",
               "dK,da/dN,Pmax,Pmin\n4,1e-9,10,1\n40,1e-6,10,1\n3,1e-9,10,5\n30,1e-6,10,5\n");
  CAPTURE(text);
  std::vector<std::array<double, 3>> points;
  for (const RateData::Point &point : parse_rate_table(text, "r", {}).points)
    points.push_back({point.range, point.rate, point.ratio});
  CHECK(points == std::vector<std::array<double, 3>>{{4, 1e-9, 0.1}, {40, 1e-6, 0.1}, {3, 1e-9, 0.5}, {30, 1e-6, 0.5}});
}

TEST_CASE("Growth data that may mean something else are refused") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"Air\ndK,da/dN\n4,1e-9\nSea water\ndK,da/dN\n3,1e-9\n", "r:4"},
      {"dK,da/dN\n4,1e-9\nR = 0.5\ndK,da/dN\n3,1e-9\n", "r:3"},
      {"dK,da/dN,Frequency\n4,1e-9,1\n5,2e-9,10\n", "Ignored columns = Frequency"},
      {"dK,dKeff,da/dN\n4,3,1e-9\n", "'Columns'"},
      {"dK,da/dN,R\n,3e-7,0.1\n300,8e-6,0.1\n", "r:2"},
      {"log(dK),log(da/dN)\n1,-9\n", "not clear"},
      {"dK [MPa m^0.5],da/dN [mm/cycle]\n4,1e-6\n", "'Units'"},
  }));
  CAPTURE(text);
  CHECK_THROWS_WITH(parse_rate_table(text, "r", {}), Contains(message));
}

TEST_CASE("Growth data are converted once") {
  const TableOptions in_mm{{}, {}, &UnitSystem::all()[0]};
  const Scale k{"K scale", 31.62}, rate{"Rate scale", 1000};
  for (const std::string text :
       {"dK [MPa m^0.5],da/dN [m/cycle]\n1,1\n", "# Units: dadn (m), delta_K (MPa m^0.5)\ndK,da/dN\n1,1\n"})
    for (const RateData &data : {parse_rate_table(text, "r", in_mm), parse_rate_table(text, "r", in_mm, k, rate),
                                 parse_rate_table(text, "r", {}, k, rate)}) {
      CHECK(data.points.at(0).range == Approx(std::sqrt(1000)).epsilon(1e-4));
      CHECK(data.points.at(0).rate == Approx(1000));
    }
  CHECK_THROWS_WITH(parse_rate_table("dK [MPa m^0.5],da/dN [m/cycle]\n1,1\n", "r", in_mm, {"K scale", 2}),
                    Contains("'K scale'"));
  CHECK_THROWS_WITH(parse_rate_table("dK [MPa m^0.5],da/dN\n1,1\n", "r", in_mm), Contains("has no unit"));
  CHECK_THROWS_WITH(parse_rate_table("dK [furlong],da/dN\n1,1\n", "r", in_mm), Contains("furlong"));
}

TEST_CASE("A unit is the same however it is spelt") {
  for (const std::string text : {"MPa m^0.5", "MPa\u221Am", "MPa*sqrt(m)", "MPa.m^1/2", "MPa-m^(1/2)", "MN/m^1.5",
                                 "MN m^-3/2", "MPam0.5", "mpa sqrt m", "MPa\u00B7m\u00BD"}) {
    CAPTURE(text);
    REQUIRE(parse_unit(text));
    CHECK(parse_unit(text)->dimension == dimensions::intensity);
    CHECK(parse_unit(text)->size == Approx(1e6));
  }
  CHECK(parse_unit("ksi sqrt(in)")->size == Approx(1.0988e6).epsilon(1e-4));
  CHECK(parse_unit("kNm")->dimension == dimensions::moment);
  CHECK(parse_unit("nm/cycle")->size == Approx(1e-9).scale(0));
}
