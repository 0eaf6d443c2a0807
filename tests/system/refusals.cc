#include "tests/system/run.h"

// The rows of doc/limits.md, in its order. Those of STL surfaces, merging cracks, ties, two materials at a front, ML,
// Retardation and `life` are with the tests of those features.

namespace {

const std::string plastic = block("Material steel", {"Type = von mises", "Yield stress = 3e8"});
const std::string contact = block("Interface lips", {"Type = contact"}),
                  cohesive =
                      block("Interface lips", {"Type = cohesive", "Critical stress = 1e7", "Fracture energy = 100"});
const std::string law = block("Growth law", {"Type = paris", "Coefficient = 1e-27", "Exponent = 3"});
const std::string fatigue = plate + law + block("Analysis", {"Type = fatigue"}),
                  computed = fatigue + plastic + block("Analysis", {"Closure = computed"});
const std::string uncracked = plate_mesh + steel + tension + rigid_modes;
const std::string half = uncracked + block("Boundary lip", {"Where = y == 0 && x < 5"}) +
                         block("Crack slit", {"Type = meshed", "Upper lip = lip"});
const std::string steady =
    block("Load mean", {"Type = pressure", "Boundary = y min, y max", "Value = -1e5", "Cycling = steady"});
const std::string ring = uncracked + "set Model = axisymmetric\n";
const std::string block_3d =
    block("Mesh", {"Type = box", "Lower corner = 0, 0, 0", "Upper corner = 4, 4, 4", "Subdivisions = 3, 3, 3"}) +
    steel + tension + rigid_modes;
const std::string measured = "include " + source("parameter_files/measured_field.prm") + "\n",
                  lip_tables = "include " + source("parameter_files/lip_tables.prm") + "\n";

struct Refusal {
  std::string text;
  Strings settings;
  std::string cause;
};

const std::vector<Refusal> refusals{
    {plate + plastic, {"Mesh/Cells=simplex", "Mesh/Degree=1"}, "which lock"},
    {plate + plastic, {"Material steel/Young modulus=2e11 - T"}, "depends on temperature"},
    {plate + plastic, {"Crack edge/Tip enrichment=hrr"}, "'Hardening exponent'"},
    {half + cohesive, {}, "half model"},
    {uncracked + block("Crack slit", {"Type = meshed", "Upper lip = x min", "Lower lip = x max"}) + contact, {}, "lip"},
    {plate + block("Support pin", {"Type = point", "Point = 5.1, 15.1"}),
     {"Mesh/Front refinements=0"},
     "no room for a ring"},
    {plate + cohesive, {"Analysis/K tolerance=0.01"}, "with a cohesive Interface"},
    {plate + cohesive, {"Analysis/Type=modal", "Material steel/Density=1"}, "Interface"},
    {plate + plastic, {"Analysis/Type=modal", "Material steel/Density=1"}, "plasticity"},
    {half, {"Analysis/Type=propagation"}, "a half model"},
    {plate, {"Material steel/Poisson ratio=0.4999"}, "the cells lock"},
    {fatigue + cohesive, {}, "a cohesive Interface"},
    {fatigue, {"Load pull/Load curve=0, 0; 1, 1"}, "a 'Load curve'"},
    {fatigue + plastic, {}, "plasticity unless"},
    {uncracked +
         block("Crack two", {"Type = level sets", "Normal level set = y - 15.1", "Tangent level set = 3 - abs(x - 5)"}),
     {"Analysis/Type=propagation"},
     "several separate"},
    {block_3d + plastic + law +
         block("Crack c", {"Type = ellipse", "Center = 2, 2.1, 2", "First axis = 1, 0, 0", "Second axis = 0, 0, 1"}),
     {"Analysis/Type=fatigue", "Analysis/Closure=computed", "--validate"},
     "is curved"},
    {computed + block("Crack other", {"Type = polyline", "Points = -1, 5; 2, 5", "Tip enrichment = hrr"}) +
         block("Material steel", {"Hardening coefficient = 1e8", "Hardening exponent = 5"}),
     {},
     "Give it to all"},
    {computed + block("Crack other", {"Type = polyline", "Points = -1, 5; 2, 5"}) + contact,
     {"Interface lips/Crack=edge", "Interface lips/Type=free"},
     "lips that are free"},
    {computed, {"Analysis/Life tolerance=0.01"}, "computed closure"},
    {computed, {"Analysis/Load ratio=-1", "Load pull/Value=1e6"}, "shut at the peak"},
    {fatigue,
     {"Analysis/Closure=elber", "Growth law/Type=walker", "Growth law/Walker exponent=0.5"},
     "its own dependence"},
    {fatigue, {"Analysis/Overloads=1, 2"}, "not computed"},
    {fatigue, {"Analysis/Loop points=1, 2"}, "not computed"},
    {fatigue, {"Analysis/Load history=series.csv", "Analysis/Load ratio=0.1"}, "'Load history'"},
    {fatigue, {"Analysis/Mission=series.csv", "Analysis/Load history=series.csv"}, "cannot be combined"},
    {fatigue + contact,
     {"Analysis/Mission=series.csv", "Interface lips/Friction coefficient=0.3", "Crack edge/Points=-1, 11; 5, 15"},
     "over 400"},
    {computed, {"Analysis/Mission=series.csv"}, "computed closure"},
    {fatigue + steady, {"Analysis/Constant K=1e7"}, "steady loads"},
    {plate + steady, {"Load mean/Load curve=0, 0; 1, 1"}, "a steady load"},
    {plate + plastic + block("Load s", {"Type = uncracked stress", "Value = 0, 1, 0, 0"}), {}, "superposition"},
    {plate + block("Load s", {"Type = residual stress", "Value = 0, 0, 1e6, 0"}),
     {"Model=plane stress"},
     "plane stress"},
    {ring + block("Load pin", {"Type = bearing", "Boundary = x max", "Force = 0, 1"}), {}, "xisymmetr"},
    {ring + block("Load end", {"Type = force", "Boundary = y max", "Moment = 1"}), {}, "xisymmetr"},
    {plate + block("Field f", {"File = field.csv", "Quantity = p"}), {"Load pull/Field=f"}, "'Value'"},
    {block("Mesh", {"Type = file", "File = " + source("parameter_files/holed_plate.geo"), "Cell size = 1"}) + steel,
     {},
     "Cell size"},
    {block("Mesh", {"Type = file", "File = " + source("parameter_files/holed_plate.geo"), "Mesh name = a"}) + steel,
     {},
     "Mesh name"},
    {measured,
     {"Analysis/File=none", "Analysis/Reference image=series.csv", "Analysis/Deformed image=series.csv",
      "Analysis/Pixel size=1", "Analysis/Length scale=2"},
     "Length scale"},
    {measured, {"Model=axisymmetric"}, "xisymmetr"},
    {measured + rigid_modes, {}, "cannot be combined with the analysis"},
    {lip_tables + block("Material other", {"Type = linear elastic", "Young modulus = 1", "Poisson ratio = 0"}),
     {},
     "cannot be combined with the analysis"}};

} // namespace

TEST_CASE("Each combination that the manual lists is refused by name") {
  const Folder folder;
  std::string series = "pull\n";
  for (unsigned i = 0; i < 500; ++i)
    series += fmt::format("{}\n", i % 2 * (2 + i / 1e3) - 1 + i / 1e4);
  folder.write("series.csv", series);
  folder.write("field.csv", "x,y,p\n-1,-1,1\n11,-1,1\n-1,31,1\n11,31,1\n5,15,1\n5,0,1\n5,31,1\n");
  for (const auto &[text, settings, cause] : refusals) {
    const Run result = run_in(folder, folder.write("case.prm", text), settings);
    INFO(cause << "\n" << result.err);
    CHECK(result.status == 2);
    CHECK_THAT(result.err, Contains(cause));
  }
}
