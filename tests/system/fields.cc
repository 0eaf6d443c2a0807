#include "tests/system/run.h"

namespace {

const std::string unloaded = plate_mesh + steel + edge_crack + rigid_modes + sif;

std::string field(const std::string &file, const std::string &quantity) {
  return block("Field global", {"Type = file", "File = " + file, "Quantity = " + quantity});
}

const std::string lips = block("Load lips", {"Type = uncracked stress", "Field = global"});

} // namespace

TEST_CASE("Each format's stress comes in its own order of components") {
  const Folder folder;
  folder.write("cube.geo",
               "SetFactory(\"OpenCASCADE\"); Box(1) = {-4, -4, -4, 8, 8, 8}; Physical Volume(\"part\") = {1};"
               "Mesh.MeshSizeMin = 8; Mesh.ElementOrder = 2;\n");
  folder.write("write.py", R"(
import h5py, meshio, numpy as np
mesh = meshio.read("cube.inp")
mesh = meshio.Mesh(mesh.points, mesh.cells)
s = np.array([[1., 4, 6], [4, 2, 5], [6, 5, 3]])
six = dict(XX=1., YY=2, ZZ=3, XY=4, YZ=5, XZ=6)
n = len(mesh.points)
meshio.Mesh(mesh.points, mesh.cells, {"S": np.tile(list(six.values()), (n, 1))}).write("six.vtu")
meshio.Mesh(mesh.points, mesh.cells, {"S": np.tile(s.ravel(), (n, 1))}).write("nine.vtu")
order = ["XX", "YY", "ZZ", "XY", "XZ", "YZ"]
meshio.Mesh(mesh.points, mesh.cells, {"S": np.tile([six[c] for c in order], (n, 1))},
            field_data={"med:nom": [["SI" + c for c in order]]}).write("a.med")
with open("job.inp", "w") as deck:
    deck.write("*INCLUDE,INPUT=cube.inp\n*MATERIAL,NAME=M\n*ELASTIC\n1,0\n*SOLID SECTION,ELSET=part,MATERIAL=M\n")
    deck.write("*STEP\n*STATIC\n*BOUNDARY\n")
    for node, u in enumerate(mesh.points @ s, 1):
        deck.write("".join(f"{node},{d + 1},{d + 1},{u[d]:.9g}\n" for d in range(3)) * int(abs(mesh.points[node - 1]).max() == 4))
    deck.write("*EL FILE\nS\n*END STEP\n")
with open("a.csv", "w") as table:
    table.write("x,y,z,sxx,syy,szz,sxy,sxz,syz\n" + "".join("%g,%g,%g,1,2,3,4,6,5\n" % tuple(x) for x in mesh.points))
)");
  shell(folder, "gmsh cube.geo -3 -v 1 -o cube.inp && /usr/bin/python3 write.py").ok();
  const std::string cube =
      block("Mesh", {"Type = box", "Lower corner = -4, -4, -4", "Upper corner = 4, 4, 4", "Subdivisions = 5, 5, 5",
                     "Front refinements = 1"}) +
      steel + rigid_modes + sif +
      block("Crack c", {"Type = level sets", "Normal level set = z - 0.3 * y - 0.2 * x", "Tangent level set = x"});
  const Run given = run(cube + block("Load lips", {"Type = uncracked stress", "Value = 1, 2, 3, 4, 5, 6"})).ok();
  for (const auto &[file, quantity] : std::map<std::string, std::string>{{"six.vtu", "S"},
                                                                         {"nine.vtu", "S"},
                                                                         {"a.med", "S"},
                                                                         {"job.frd", "STRESS"},
                                                                         {"a.csv", "sxx, syy, szz, sxy, sxz, syz"}}) {
    INFO(file);
    if (file == "job.frd" && !has_calculix())
      continue;
    if (file == "job.frd")
      shell(folder, "ccx job > ccx.log").ok();
    const Run read = run_in(folder, folder.write("case.prm", cube + field(file, quantity) + lips)).ok();
    for (const char *mode : {"K1", "K2", "K3"})
      check_same(read.column("sif", mode), given.column("sif", mode), 1e-4);
  }
}

TEST_CASE("Fissura's own result drives the lips and a submodel") {
  const Folder folder;
  const std::string load = block("Load pull", {"Value = -1e6 - 1e5 * (5 - x)"}) + block("Mesh", {"Degree = 2"});
  run_in(folder, folder.write("global.prm", plate_mesh + steel + tension + rigid_modes + load), {}, 2).ok();
  fs::rename(folder.path / "out", folder.path / "global");
  const std::string small = "Crack edge/Points=-1, 15; 0.3, 15";
  const double k = run(plate + load, {small}).ok().value("sif", "K1");

  const fs::path superposed = folder.write("lips.prm", unloaded + field("global/solution.pvd", "stress") + lips);
  CHECK(run_in(folder, superposed, {small}).ok().value("sif", "K1") == Approx(k).epsilon(0.01));

  const fs::path submodel = folder.write(
      "sub.prm", plate_mesh + block("Mesh", {"Lower corner = 0, 8", "Upper corner = 7, 22", "Degree = 2"}) + steel +
                     edge_crack + sif + field("global/solution.pvd", "displacement") +
                     block("Support cut", {"Type = displacement", "Boundary = x max, y min, y max", "Field = global"}));
  const Run large_enough = run_in(folder, submodel, {small}, 2).ok();
  CHECK(large_enough.value("sif", "K1") == Approx(k).epsilon(0.015));
  CHECK_THAT(large_enough.out, !Contains("Warning"));
  CHECK_THAT(run_in(folder, submodel).err, Contains("too small"));

  const Run outside = run_in(folder, submodel, {"Mesh/Upper corner=13, 22"}, 2);
  CHECK(outside.status == 2);
  CHECK_THAT(outside.err, Contains("outside the field"));
  CHECK_THAT(run_in(folder, submodel, {"Field global/Quantity=U"}).err, Contains("displacement"));
  CHECK(run_in(folder, submodel, {"Field global/Quantity=stress"}).status == 2);
}

TEST_CASE("A table of points gives a pressure and a temperature") {
  const Folder folder;
  std::string table = "x,p,T\n";
  for (int i = 0; i <= 100; ++i)
    table += fmt::format("{},{},{}\n", i / 10., -1e6 + 1e4 * i, 20 + i * i / 100.);
  folder.write("profile.csv", table);
  const auto k_of = [&](const std::string &text) {
    return run_in(folder, folder.write("case.prm", unloaded + text)).ok().value("sif", "K1");
  };
  const std::string ends = block("Load a", {"Type = pressure", "Boundary = y min, y max"});
  CHECK(k_of(ends + field("profile.csv", "p") + block("Load a", {"Field = global"})) ==
        Approx(k_of(ends + block("Load a", {"Value = -1e6 + 1e5 * x"}))).epsilon(1e-6));
  const std::string heat =
      block("Material steel", {"Thermal expansion = 1e-5"}) + block("Load a", {"Type = temperature"});
  CHECK(k_of(heat + field("profile.csv", "T") + block("Load a", {"Field = global", "Reference = 20"})) ==
        Approx(k_of(heat + block("Load a", {"Value = x^2"}))).epsilon(2e-3));
  CHECK_THAT(run_in(folder, folder.write("case.prm", plate + field("profile.csv", "p"))).ok().out,
             Contains("does nothing"));
}
