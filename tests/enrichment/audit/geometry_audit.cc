#include "enrichment/audit/geometry_audit.h"
#include "enrichment/cracks/level_set_surface.h"
#include "fracture/propagation/advance_work.h"
#include "simulator/interfaces/mesh.h"
#include "tests/helpers.h"

namespace {

/// An edge crack from x = 0 to 0.65 at y = 0.53, in cells of 0.1, whose cuts a test may damage.
struct CutBox {
  explicit CutBox(unsigned dim)
      : body(*make_plugin<MeshPlugin>("box",
                                      {{"Lower corner", dim == 2 ? "0, 0" : "0, 0, 0"},
                                       {"Upper corner", dim == 2 ? "1, 1" : "1, 1, 0.2"},
                                       {"Subdivisions", dim == 2 ? "10, 10" : "10, 10, 2"}},
                                      dim)
                  ->generate()),
        cracks(body, {{"c",
                       "",
                       std::make_shared<LevelSetSurface>([](const Vec &x) { return x[1] - 0.53; },
                                                         [](const Vec &x) { return x[0] - 0.65; }, body),
                       {},
                       elastic_tip_functions(),
                       0.}}),
        mesh(body, 1, {}, world()), space(mesh, cracks, false) {}

  unsigned cell_at(double x) const { return mesh.holders(vec(x, 0.53, mesh.dim == 2 ? 0 : 0.05)).at(0).cell; }
  CutCell &cut_at(double x) { return const_cast<CutCell &>(space.cut(cell_at(x))); }

  /// The findings of the checks that fail, by name.
  std::map<std::string, std::string> failures() const {
    std::map<std::string, std::string> found;
    for (const AuditCheck &check : audit_geometry(space))
      if (!check.passed())
        found[check.name] = check.finding;
    return found;
  }

  const Body body;
  const CrackSet cracks;
  const Mesh mesh;
  Space space;
};

} // namespace

TEST_CASE("Each check on the geometry finds the fault that is planted for it, and names the place") {
  CutBox box(GENERATE(2, 3));
  REQUIRE(box.failures().empty());

  SECTION("a lost lip") {
    box.cut_at(0.25).lips.clear();
    CHECK_THAT(box.failures()["area of the lips"], Catch::Contains("(0.25, 0.55"));
    CHECK_THAT(box.failures()["free edges of the lips"],
               Catch::Contains("end at (0.2") || Catch::Contains("end at (0.3"));
  }
  SECTION("an invented lip") {
    CutCell &cut = box.cut_at(0.85);
    cut.lips.push_back(cut.bonds.at(0));
    cut.lips.back().ahead = false;
    CHECK_THAT(box.failures()["area of the lips"], Catch::Contains("(0.85, 0.55"));
  }
  SECTION("a shut mouth") {
    for (const unsigned node : box.mesh.cells[box.cell_at(0.05)].nodes)
      if (box.mesh.nodes[node][0] == 0)
        const_cast<EnrichedNode *>(box.space.enrichment(node))->part_of = {0, 0};
    CHECK_THAT(box.failures()["lips and mouths that can open"], Catch::Contains("(0.05, 0.53"));
  }
  SECTION("a piece that is counted twice") {
    std::vector<Polytope> &parts = box.cut_at(0.35).pieces.at(0).parts;
    parts.push_back(parts.at(0));
    CHECK_THAT(box.failures()["pieces that fill their cells"], Catch::Contains("(0.35, 0.55"));
  }
}

TEST_CASE("The work of an advance must be G times its area") {
  const EnergyState before{-10, 10, 1, 2};
  const auto passes = [&](double released) {
    return audit_advance(before, {-10 - released, 10, 1.5, 2.5}, 1, 1).passed();
  };
  CHECK(passes(1.7));
  CHECK(!passes(8));
  CHECK(!passes(0.1));
}
