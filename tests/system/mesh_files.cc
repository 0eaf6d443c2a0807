#include "tests/system/run.h"

#include <med.h>
#include <random>

namespace {

const std::string from_file = "set Model = plane strain\n" + block("Mesh", {"Type = file", "File = plate.msh"}) +
                              steel + edge_crack + tension + rigid_modes + sif;

/// The box mesh of the plate, with shuffled labels from 101, rotated cells, half of them inverted, in the y-z plane.
struct Scrambled {
  static constexpr int nx = 11, ny = 31;
  Scrambled() : label((nx + 1) * (ny + 1)) {
    std::mt19937 generator(2);
    std::iota(label.begin(), label.end(), 101);
    std::shuffle(label.begin(), label.end(), generator);
    for (int c = 0; c < nx * ny; ++c) {
      const int n = c + c / nx;
      std::array<int, 4> &cell =
          cells.emplace_back(std::array{label[n], label[n + 1], label[n + nx + 2], label[n + nx + 1]});
      if (c >= nx && c < nx * (ny - 1)) {
        std::rotate(cell.begin(), cell.begin() + generator() % 4, cell.end());
        if (generator() % 2 == 0)
          std::reverse(cell.begin(), cell.end());
      }
    }
  }
  static double x(int n) { return 10. * (n % (nx + 1)) / nx; }
  static double y(int n) { return 30. * (n - n % (nx + 1)) / (nx + 1) / ny; }
  std::vector<int> label;
  std::vector<std::array<int, 4>> cells;
};

} // namespace

TEST_CASE("One plate in every format that Gmsh writes gives the same K") {
  const Folder folder;
  const std::string shape = GENERATE("", "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;",
                                     "Recombine Surface{1}; Mesh.SubdivisionAlgorithm = 1;");
  folder.write(
      "plate.geo",
      "SetFactory(\"OpenCASCADE\"); Rectangle(2) = {0, 0, 0, 10, 30}; Disk(3) = {5, 26, 0, 1};\n"
      "BooleanDifference(1) = {Surface{2}; Delete;}{Surface{3}; Delete;}; Physical Surface(\"plate\") = {1};\n"
      "low[] = Curve In BoundingBox{-1, -1, -1, 11, 1, 1}; high[] = Curve In BoundingBox{-1, 29, -1, 11, 31, 1};\n"
      "Physical Curve(\"low\") = {low[]}; Physical Curve(\"ends\") = {low[], high[]};\n"
      "Mesh.MeshSizeMax = 1.5; Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;" +
          shape + "\n");
  const fs::path file = folder.write("case.prm", from_file + block("Load pull", {"Boundary = ends"}) +
                                                     block("Postprocess n", {"Type = norms"}));
  const Run reference = run_in(folder, file, {"Mesh/File=plate.geo"}, 2).ok();
  CHECK(reference.value("sif", "K1") == Approx(plate_k1).epsilon(0.01));
  for (const std::string output : {"-format msh22 -o a.msh", "-format msh22 -bin -o b.msh", "-format msh41 -o c.msh",
                                   "-format msh41 -bin -o d.msh", "-o e.unv", "-o f.inp"}) {
    CAPTURE(shape, output);
    shell(folder, "gmsh plate.geo -2 " + output).ok();
    const Run result = run_in(folder, file, {"Mesh/File=" + output.substr(output.size() - 5)}).ok();
    check_same(result.column("sif", "K1"), reference.column("sif", "K1"), 1e-8);
  }
}

TEST_CASE("An Abaqus file with scrambled cells, an instance, an include and Windows line ends gives the box's K") {
  const Scrambled mesh;
  std::string nodes,
      text = "** by hand\r\n*Part, name=P\r\n*NODE\r\n*INCLUDE, INPUT=nodes.inp\r\n*Element, type=CPE4\r\n";
  for (int n = 0; n < static_cast<int>(mesh.label.size()); ++n)
    nodes += fmt::format("{}, 0., {}, {}\r\n", mesh.label[n], Scrambled::x(n) - 2, Scrambled::y(n));
  for (std::size_t c = 0; c < mesh.cells.size(); ++c)
    text += fmt::format("{}, {}\r\n", c + 101, fmt::join(mesh.cells[c], ", "));
  text +=
      "*End Part\r\n*Assembly, name=A\r\n*Instance, name=P-1, part=P\r\n0, 2, 0\r\n*End Instance\r\n"
      "*Elset, elset=_low, instance=P-1, GENERATE\r\n101, 111\r\n*Surface, type=ELEMENT, name=\"y min\"\r\n_low, S1\r\n"
      "*Nset, nset=\"y max\", instance=P-1\r\n" +
      fmt::format("{}\r\n*End Assembly", fmt::join(mesh.label.end() - 12, mesh.label.end(), ", "));
  const Folder folder;
  folder.write("nodes.inp", nodes);
  folder.write("plate.inp", text);
  const Run result =
      run_in(folder, folder.write("case.prm", from_file), {"Mesh/File=plate.inp", "Mesh/Front refinements=1"}, 2).ok();
  check_same(result.column("sif", "K1"), run(plate, {"Mesh/Front refinements=1"}).ok().column("sif", "K1"), 1e-8);
}

TEST_CASE("Unstructured hexahedra, prisms and tetrahedra give the plate's K") {
  const std::string kind = GENERATE(
      "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 3; Extrude {0, 0, 1.5} {Surface{1}; Layers{2}; Recombine;}",
      "Extrude {0, 0, 1.5} {Surface{1}; Layers{1}; Recombine;}", "Extrude {0, 0, 1.5} {Surface{1};}");
  CAPTURE(kind);
  const Folder folder;
  folder.write(
      "slab.geo",
      "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 10, 30}; Mesh.MeshSizeMin = 1.4; Mesh.MeshSizeMax = "
      "1.4;\n" +
          kind +
          "\nPhysical Volume(1) = {1}; Physical Surface(\"y min\") = Surface In BoundingBox{-1, -1, -1, 11, 1, 2};\n"
          "Physical Surface(\"y max\") = Surface In BoundingBox{-1, 29, -1, 11, 31, 2};\n");
  const fs::path file = folder.write(
      "case.prm",
      block("Mesh", {"Type = file", "File = slab.geo"}) + steel + tension + rigid_modes + sif +
          block("Crack c", {"Type = level sets", "Normal level set = y - 15", "Tangent level set = x - 5"}));
  check_all(run_in(folder, file, {"Material steel/Poisson ratio=0"}, 2).ok().column("sif", "K1"), plate_k1,
            3e-3 * plate_k1);
}

TEST_CASE("A MED file with scrambled cells and groups of cells, edges and nodes gives the box's K") {
  const Scrambled mesh;
  const Folder folder;
  const med_idt file = MEDfileOpen((folder.path / "plate.med").c_str(), MED_ACC_CREAT);
  const std::string axes(3 * MED_SNAME_SIZE, ' ');
  MEDmeshCr(file, "m", 3, 2, MED_UNSTRUCTURED_MESH, "", "", MED_SORT_DTIT, MED_CARTESIAN, axes.c_str(), axes.c_str());
  const int n = static_cast<int>(mesh.label.size()), nx = Scrambled::nx;
  std::vector<med_float> points(3 * mesh.label.size(), 0);
  std::vector<med_int> cells, edges, node_families(n, 0);
  for (int i = 0; i < n; ++i) {
    points[3 * (mesh.label[i] - 101)] = Scrambled::x(i);
    points[3 * (mesh.label[i] - 101) + 2] = Scrambled::y(i);
    node_families[mesh.label[i] - 101] = i >= n - nx - 1 ? 1 : 0;
    if (i < nx)
      edges.insert(edges.end(), {mesh.label[i] - 100, mesh.label[i + 1] - 100});
  }
  for (const auto &cell : mesh.cells)
    for (const int label : cell)
      cells.push_back(label - 100);
  MEDmeshNodeCoordinateWr(file, "m", MED_NO_DT, MED_NO_IT, 0, MED_FULL_INTERLACE, n, points.data());
  MEDmeshEntityFamilyNumberWr(file, "m", MED_NO_DT, MED_NO_IT, MED_NODE, MED_NONE, n, node_families.data());
  for (const auto &[type, nodes, family] : {std::tuple(MED_QUAD4, cells, -2), std::tuple(MED_SEG2, edges, -1)}) {
    const int count = static_cast<int>(nodes.size()) / (type % 100);
    MEDmeshElementConnectivityWr(file, "m", MED_NO_DT, MED_NO_IT, 0, MED_CELL, type, MED_NODAL, MED_FULL_INTERLACE,
                                 count, nodes.data());
    MEDmeshEntityFamilyNumberWr(file, "m", MED_NO_DT, MED_NO_IT, MED_CELL, type, count,
                                std::vector<med_int>(count, family).data());
  }
  MEDfamilyCr(file, "m", "FAMILLE_ZERO", 0, 0, "");
  for (const auto &[family, name] : {std::pair(1, "y max"), std::pair(-1, "y min"), std::pair(-2, "plate")})
    MEDfamilyCr(file, "m", name, family, 1, fmt::format("{:{}}", name, MED_LNAME_SIZE).c_str());
  REQUIRE(MEDfileClose(file) == 0);
  const fs::path parameters = folder.write("case.prm", from_file);
  const Run result = run_in(folder, parameters, {"Mesh/File=plate.med", "Material steel/Region=plate"}, 2).ok();
  check_same(result.column("sif", "K1"), run(plate).ok().column("sif", "K1"), 1e-8);
  fs::resize_file(folder.path / "plate.med", 3000);
  CHECK_THAT(run_in(folder, parameters, {"Mesh/File=plate.med"}).err,
             Catch::StartsWith("Error:") && Contains("not a MED file"));
}

TEST_CASE("A cell that is inside out among its neighbours is refused, though one that is numbered backward is not") {
  const auto with_middle_at = [](double x) {
    const Folder folder;
    folder.write("fan.inp", fmt::format("*NODE\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n5, {}, 0.5\n*ELEMENT, TYPE=CPE3\n"
                                        "1, 1, 2, 5\n2, 2, 3, 5\n3, 4, 3, 5\n4, 4, 1, 5\n",
                                        x));
    return run_in(folder, folder.write("case.prm", "set Model = plane strain\n" + steel + rigid_modes +
                                                       block("Mesh", {"Type = file", "File = fan.inp"})));
  };
  with_middle_at(0.9).ok();
  const Run tangled = with_middle_at(1.1);
  CHECK(tangled.status == 2);
  CHECK_THAT(tangled.err, Contains("elements 1 and 2 overlap"));
}

TEST_CASE("Curved prisms and hexahedra keep their shape when they are split") {
  const std::string recombine = GENERATE("", "Recombine Surface{3}; Mesh.RecombinationAlgorithm = 0;");
  const Folder folder;
  folder.write("tube.geo", "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 10}; Disk(2) = {0, 0, 0, 5};\n"
                           "BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};\n" +
                               recombine +
                               "Extrude {0, 0, 4} {Surface{3}; Layers{1}; Recombine;}\n"
                               "Physical Volume(1) = {1}; Physical Surface(\"bore\") = Surface In BoundingBox{-6, -6, "
                               "-1, 6, 6, 5};\nMesh.MeshSizeMax = 2.5; Mesh.ElementOrder = 2;\n");
  const fs::path file =
      folder.write("case.prm", block("Mesh", {"Type = file", "File = tube.geo"}) + steel + rigid_modes +
                                   block("Load bore", {"Type = pressure", "Boundary = bore", "Value = 1e6"}) +
                                   block("Postprocess wall",
                                         {"Type = probe", "Points = 5.001, 0, 2; 4.851, 1.216, 2; 4.5, 2.182, 2"}));
  const Run result = run_in(folder, file).ok();
  const double lame = 1e6 * 5 / 205e9 * (125. / 75 + 0.3); // on the bore, in plane stress
  for (unsigned i = 0; i < 3; ++i)
    CHECK(std::hypot(result.column("wall", "ux")[i], result.column("wall", "uy")[i]) == Approx(lame).epsilon(0.006));
}
