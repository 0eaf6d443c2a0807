#include "tests/system/run.h"

namespace {

const std::string strip =
    plate_mesh + steel + block("Crack edge", {"Type = polyline", "Points = -1, 15; 3, 15"}) + rigid_modes + sif;
/// Tada's, under a stress of 100.
const double strip_k = 100 * std::sqrt(M_PI * 3) * 1.66;

Run with_field(const Folder &folder, const std::string &file, const std::string &quantity, Strings entries = {},
               const Strings &settings = {}) {
  entries.insert(entries.end(), {"File = " + file, "Quantity = " + quantity});
  return run_in(folder,
                folder.write("case.prm", strip + block("Field f", entries) +
                                             block("Load lips", {"Type = uncracked stress", "Field = f"})),
                settings);
}

void check_k(const Run &run, double share = 1) {
  CHECK(run.ok().value("sif", "K1") == Approx(share * strip_k).epsilon(2e-3));
}

void check_refusal(const Run &run, const std::string &cause) {
  CHECK(run.status == 2);
  CHECK_THAT(run.err, Contains(cause));
}

/// Rows on a grid over the strip, with these steps.
std::string grid(const std::string &header, double dx, double dy,
                 const std::function<std::string(double, double)> &row) {
  std::string text = header + "\n";
  for (int i = 0; i * dx <= 10; ++i)
    for (int j = 0; j * dy <= 30; ++j)
      text += row(i * dx, j * dy) + "\n";
  return text;
}

} // namespace

TEST_CASE("CalculiX's steps are told apart by their kind and their time") {
  if (!has_calculix())
    return;
  const Folder folder;
  const auto solve = [&](const std::string &name, const std::string &steps) {
    folder.write(
        name + ".inp",
        "*NODE,NSET=all\n1,0,0\n2,10,0\n3,10,30\n4,0,30\n*ELEMENT,TYPE=CPE4,ELSET=E\n1,1,2,3,4\n*MATERIAL,NAME=M\n*"
        "ELASTIC\n2e7,0.3\n"
        "*DENSITY\n7.8e-9\n*ORIENTATION,NAME=OR\n0,1,0,-1,0,0\n*SOLID SECTION,ELSET=E,MATERIAL=M,ORIENTATION=OR\n"
        "*BOUNDARY\n1,1,2\n2,2,2\n*AMPLITUDE,NAME=A\n0,0,0.5,1,1,0.1\n" +
            steps);
    shell(folder, "ccx " + name + " > log");
    return name + ".frd";
  };
  const std::string pull = "*DLOAD\nE,P3,-100\n", end = "*EL FILE\nS\n*END STEP\n",
                    modes = "*STEP\n*FREQUENCY\n2\n" + end;
  check_k(with_field(folder, solve("modes", "*STEP\n*STATIC\n" + pull + end + modes), "STRESS"));
  check_refusal(with_field(folder, "modes.frd", "STRESS", {"Step = 2"}), "mode shape");
  check_refusal(with_field(folder, solve("only", modes), "STRESS"), "mode shape");
  check_k(with_field(folder, solve("buckle", "*STEP\n*BUCKLE\n1\n" + pull + end), "STRESS"));

  const Run last = with_field(
      folder, solve("two", "*STEP,NLGEOM\n*STATIC,DIRECT\n0.5,1\n*DLOAD,AMPLITUDE=A\nE,P3,-100\n" + end), "STRESS");
  check_k(last, 0.1);
  CHECK_THAT(last.out, Contains("step 1 at time 0.5; step 1 at time 1"));
  check_k(with_field(folder, "two.frd", "STRESS", {"Time = 0.5"}));
  check_refusal(with_field(folder, "two.frd", "STRESS", {"Time = 0.6"}), "time 0.5");

  check_refusal(
      with_field(folder, solve("cut", "*STEP,NLGEOM,INC=4\n*STATIC\n0.1,1,1e-5,0.1\n" + pull + end), "STRESS"),
      "'Time'");
  check_k(with_field(folder, "cut.frd", "STRESS", {"Time = 0.4"}), 0.4);
  check_refusal(
      with_field(folder, solve("local", "*STEP\n*STATIC\n" + pull + "*EL FILE,GLOBAL=NO\nS\n*END STEP\n"), "STRESS"),
      "local axes");
}

TEST_CASE("A stress in VTK's and MED's files is read in every usual layout") {
  const Folder folder;
  folder.write("write.py", R"(
import h5py, meshio, numpy as np
points = np.array([[x, y, 0.] for y in (0, 10, 20, 30) for x in (0, 5, 10)])
quads = np.array([[i, i + 1, i + 4, i + 3] for i in (0, 1, 3, 4, 6, 7)])
def write(name, **arrays):
    meshio.Mesh(points, [("quad", quads)], {key: np.tile(np.array(row, float), (12, 1)) for key, row in arrays.items()}).write(name)
write("a.vtu", padded=[20, 0, 0, 100, 0, 0, 0, 0, 0], square=[20, 0, 0, 100], sheared=[20, 1e-9, 1e-9, 100], S=[20, 100, 36, 0, 0, 0],
      upper=[0, 0, 0, 100, 0, 0], stress_xx=[20], stress_yy=[100])
names = " ".join(f'ComponentName{i}="{name}"' for i, name in enumerate("00 01 02 11 12 22".split()))
text = open("a.vtu").read()
open("a.vtu", "w").write(text.replace('Name="upper"', 'Name="upper" ' + names))
open("empty.vtu", "w").write('<VTKFile><UnstructuredGrid><Piece NumberOfPoints="0" NumberOfCells="0"/></UnstructuredGrid></VTKFile>')
open("all.pvtu", "w").write('<VTKFile><PUnstructuredGrid><Piece Source="empty.vtu"/><Piece Source="a.vtu"/></PUnstructuredGrid></VTKFile>')
meshio.Mesh(points, [("line", np.array([[3, 6]])), ("quad", quads)],
            cell_data={"S": [np.zeros((1, 6)), np.tile([0., 100, 0, 0, 0, 0], (6, 1))]}).write("cells.vtu")

# Bending, at four Gauss points in each cell.
corners = np.array([[-1., -1], [1, -1], [1, 1], [-1, 1]])
x = points[quads][:, :, 0].mean(axis=1)[:, None] + 2.5 * corners[:, 0] / np.sqrt(3)
meshio.Mesh(points, [("quad", quads)], cell_data={"S": [(100 - 20 * x)[:, :, None]]}, field_data={"med:nom": [["SIYY"]]}).write("gauss.med")
with h5py.File("gauss.med", "r+") as file:
    step = next(iter(file["CHA/S"].values()))
    step.move("NOE.QU4", "MAI.QU4")
    for group in (step["MAI.QU4"], *step["MAI.QU4"].values()):
        group.attrs["GAU"] = np.bytes_("four")
    next(iter(step["MAI.QU4"].values()))["CO"][:] = (100 - 20 * x).ravel()
    rule = file.create_group("GAUSS/four")
    rule.attrs.update(DIM=2, GEO=204, NBR=4, INM=np.bytes_(""))
    rule["COO"], rule["GAU"], rule["VAL"] = corners.T.ravel(), corners.T.ravel() / np.sqrt(3), np.ones(4)
)");
  shell(folder, "/usr/bin/python3 write.py").ok();
  for (const char *quantity : {"padded", "sheared", "upper", "stress_yy, stress_xx"})
    check_k(with_field(folder, "a.vtu", quantity));
  check_refusal(with_field(folder, "a.vtu", "square"), "'Components'");
  check_k(with_field(folder, "a.vtu", "square", {"Components = xx, xy, yx, yy"}));
  check_k(with_field(folder, "all.pvtu", "S"));
  check_k(with_field(folder, "cells.vtu", "S"));
  check_k(with_field(folder, "gauss.med", "S"), 1.123 / 1.66); // Tada's, in bending
}

TEST_CASE("A table of points is read by its names, lines, instants and units") {
  const Folder folder;
  const auto table = [&](const std::string &text) { return folder.write("f.csv", text).string(); };
  check_k(with_field(folder,
                     table(grid("X,Y,SX,SXY,SY,SZ", 2.5, 5,
                                [](double x, double y) { return fmt::format("{},{},20,0,100,36", x, y); })),
                     "SX, SXY, SY, SZ"));
  for (const double step : {0.5, 0.25})
    check_k(with_field(
        folder,
        table(grid("x,y,syy", step, 6, [](double x, double y) { return fmt::format("{},{},{}", x, y, 10 * y - 50); })),
        "syy"));
  const auto unaveraged = [](double x, double y) {
    return x == 0 && y == 0 ? "0,0,100" : fmt::format("{0},{1},90\n{0},{1},110", x, y);
  };
  check_k(with_field(folder, table(grid("x,y,syy", 2.5, 5, unaveraged)), "syy"));

  table(grid("x,z,syy", 2.5, 5, [](double x, double y) { return fmt::format("{},{},{}", x, y, 10 * y - 50); }));
  check_refusal(with_field(folder, "f.csv", "syy"), "Columns = y: z");
  check_k(with_field(folder, "f.csv", "syy", {"Columns = y: z"}));

  table(grid("Time,x,y,S-S22", 2.5, 5,
             [](double x, double y) { return fmt::format("2,{0},{1},10\n1,{0},{1},100", x, y); }));
  check_k(with_field(folder, "f.csv", "S"), 0.1);
  check_k(with_field(folder, "f.csv", "S", {"Time = 1"}));

  table(grid("x [m],y [m],syy [Pa]", 2.5, 5,
             [](double x, double y) { return fmt::format("{},{},1e8", x / 1000, y / 1000); }));
  for (const auto &[scale, share] : std::map<std::string, double>{{"1", 1}, {"1e-6", 1}, {"2", 2}})
    check_k(with_field(folder, "f.csv", "syy", {"Scale = " + scale}, {"Units=mm N MPa"}), share);
  check_refusal(with_field(folder, "f.csv", "syy", {"Scale = 2e-6"}, {"Units=mm N MPa"}), "Scale");
}

TEST_CASE("A run does not replace the result that it reads") {
  const Folder folder;
  run_in(folder, folder.write("global.prm", plate_mesh + steel + tension + rigid_modes)).ok();
  const std::string before = read_file(folder.path / "out/solution/body-0001.vtu");
  check_refusal(with_field(folder, "out/solution.pvd", "stress"), "--output");
  check_k(with_field(folder, "out/solution.pvd", "stress", {}, {"ParaView output=none"}), 1e4);
  CHECK(read_file(folder.path / "out/solution/body-0001.vtu") == before);
}
