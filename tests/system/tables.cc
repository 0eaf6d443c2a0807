#include "tests/system/run.h"

namespace {

const std::string cases = "tests/system/cases/";

double life_of(const Run &result) { return result.ok().column("growth", "cycles").back(); }

Run with_history(const std::string &text, const Strings &settings = {}, const std::string &name = "h.csv") {
  const Folder folder;
  Strings all{"Analysis/Load history=" + folder.write(name, text).string()};
  all.insert(all.end(), settings.begin(), settings.end());
  folder.write("flight01.sub", "1 2\n100 0 1\n80 20 1\n2 1\n60 10 1\n");
  return run_in(folder, source(cases + "load_tables/right.prm"), all);
}

/// The points of the adopted field, whose K1 is 500, each written by `row` from x, y, ux, uy and its number.
Run with_field(const std::string &header, const std::function<std::string(double, double, double, double, int)> &row,
               Strings settings = {}) {
  std::istringstream lines(read_file(source(cases + "field_headers/other_names.csv")));
  std::string text = header + "\n", line;
  std::getline(lines, line);
  for (int n = 0; std::getline(lines, line); ++n) {
    double x = 0, y = 0, u = 0, v = 0;
    REQUIRE(std::sscanf(line.c_str(), "%lf,%lf,%lf,%lf", &x, &y, &u, &v) == 4);
    text += row(x, y, u, v, n) + "\n";
  }
  const Folder folder;
  settings.push_back("Analysis/File=" + folder.write("f.csv", text).string());
  return run_in(folder, source(cases + "field_headers/other_names.prm"), settings);
}

void check_k(const Run &result) {
  CHECK(result.ok().value("sif", "K1") == Approx(500).epsilon(1e-3));
  CHECK_THAT(result.out, !Contains("Warning"));
}

} // namespace

// Paris's law on Tada's K gives 13 925 cycles.
TEST_CASE("The same three cycles give the same life, however they are tabulated") {
  for (const std::string name : {"right", "whole_numbers", "max_min", "axial_force"})
    CHECK(life_of(run_file(cases + "load_tables/" + name + ".prm")) == Approx(13925).epsilon(3e-3));
  const Run ranges =
      with_history("Range [MPa];Mean [kPa];Count\n100;50000;2\n60;50000;2\n50,0;35000;2\n", {"Units=mm N MPa"});
  CHECK(life_of(ranges) == Approx(13925).epsilon(3e-3));
  CHECK_THAT(ranges.out, Contains("3 rows of 'Range [MPa]', 'Mean [kPa]' times 0.001 to MPa, 'Count'") &&
                             Contains("6 cycles") && Contains("to 100"));
  CHECK_THAT(ranges.files.at("summary.json"), Contains("read from h.csv"));
  CHECK(life_of(with_history("Flights\nFlight\nBLOCKED\n1\n", {}, "flight.sp3")) == Approx(13925).epsilon(3e-3));
}

TEST_CASE("A count column counts") {
  const double one = life_of(run_file(cases + "count_column/in.prm", {"Analysis/Load history=none"}));
  CHECK(life_of(run_file(cases + "count_column/in.prm")) == Approx(one * 1001 / (1 + 1000 / 8.)).epsilon(1e-4));
}

TEST_CASE("A spreadsheet's error and a doubtful column are refused") {
  const Run error = run_file(cases + "error_cell/in.prm");
  CHECK(error.status == 2);
  CHECK_THAT(error.err, Contains("h.csv:3") && Contains("#N/A"));
  const std::string two = "Time,Axial Force,Axial Force Command\n0,0,0\n1,100,1\n2,20,1\n3,80,1\n4,10,1\n5,60,1\n";
  CHECK_THAT(with_history(two).err, Contains("'Axial Force' and 'Axial Force Command'") && Contains("History column"));
  CHECK(life_of(with_history(two, {"Analysis/History column=Axial Force"})) == Approx(13925).epsilon(3e-3));
}

TEST_CASE("Each exporter's field gives K, without its failed points") {
  check_k(run_file(cases + "field_headers/other_names.prm"));
  check_k(run_file(cases + "field_headers/micrometres.prm"));
  const auto fails = [](int n) { return n % 11 == 0; };
  check_k(
      with_field("# stage: 52\n#   ID;  x_undef [mm];  y_undef [mm]; z_undef [mm]; u [mm]; v [mm]; w [mm]; epsx [%]",
                 [](double x, double y, double u, double v, int n) {
                   return fmt::format(" {}; {}; {}; 0.1; {}; {}; 0; 1", n, x, y, u, v);
                 }));
  check_k(with_field(
      "***\n*** Subset size: 27\n***\nSUBSET_ID,COORDINATE_X,COORDINATE_Y,DISPLACEMENT_X,DISPLACEMENT_Y,SIGMA,GAMMA",
      [&](double x, double y, double u, double v, int n) {
        return fmt::format("{},{},{},{},{},{},0", n, 20 * x, 20 * y, fails(n) ? -97 : 20 * u, 20 * v,
                           fails(n) ? -1 : 0.01);
      },
      {"Analysis/Length scale=0.05"}));
  check_k(with_field(R"(#DaVis 8.4.0 2D-vector 12 20 20 "position" "mm" "position" "mm" "displacement" "um")",
                     [&](double x, double y, double u, double v, int n) {
                       return fmt::format("{}\t{}\t{}\t{}", x, y, fails(n) ? 0 : 1e3 * u, fails(n) ? 0 : 1e3 * v);
                     }));
  check_k(with_field(R"( "X", "Y", "Z", "U", "V", "W", "sigma", "x", "y", "u", "v")",
                     [&](double x, double y, double u, double v, int n) {
                       return fails(n) ? "0, 0, 0, 0, 0, 0, -1, 5, 5, 0, 0"
                                       : fmt::format("{}, {}, 0, {}, {}, 0, 0.02, {}, 7, 1, 1", x, y, u, v, n);
                     }));
}

TEST_CASE("A field in mixed units, with uy downward or with its tip elsewhere, is not passed over") {
  const auto plain = [](double x, double y, double u, double v, int) { return fmt::format("{},{},{},{}", x, y, u, v); };
  CHECK_THAT(with_field("x [mm],y [mm],u [px],v [px]", plain).err, Contains("Displacement scale"));
  CHECK_THAT(with_field("a,b,c,d", plain).err, Contains("'Columns = "));
  check_k(with_field("a,b,c,d", plain, {"Analysis/Columns=a, b, 3, d"}));
  const auto downward = [&](double x, double y, double u, double v, int n) { return plain(x, y, u, -v, n); };
  CHECK_THAT(with_field("x,y,u,v", downward).out, Contains("the sign of uy") && Contains("K1 is 500"));
  check_k(with_field("x,y,u,v", downward, {"Analysis/Columns=x, y, u, -v"}));
  for (const std::string points : {"-20,0; 2,0", "-20,0; -2,0", "-20,2; 0,2"})
    CHECK_THAT(with_field("x,y,u,v", plain, {"Crack c/Points=" + points}).out, Contains("the field puts the tip at"));
}
