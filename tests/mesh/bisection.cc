#include "tests/enrichment/cracked_box.h"

namespace {

/// What does not depend on the numbers of cells and nodes, summed over the ranks.
std::vector<double> fingerprint(const Mesh &mesh) {
  std::vector<double> sums{static_cast<double>(mesh.cells.size()), static_cast<double>(mesh.n_owned_nodes), 0, 0};
  for (unsigned c = 0; c < mesh.cells.size(); ++c)
    sums[2] += std::sin(40 * mesh.map(c).centre() * vec(1, 0.7, 0.3));
  for (unsigned n = 0; n < mesh.n_owned_nodes; ++n)
    sums[3] += std::sin(40 * mesh.nodes[n] * vec(0.3, 1, 0.7));
  mesh.communicator.sum(sums);
  return sums;
}

} // namespace

TEST_CASE("Simplices that are refined on several ranks conform, and are those of one rank", "[parallel]") {
  const CrackedBox box({GENERATE(2U, 3U), true, 2, GENERATE(false, true)});
  const Vec spot = vec(0.5, 0.5, box.mesh.dim == 3 ? 0.1 : 0);
  const Refinement refinement{0, {[&](const CellMap &cell, unsigned level) {
                                return level < 4 && (cell.centre() - spot).norm() < cell.size();
                              }}};
  const Communicator all(MPI_COMM_WORLD), alone(MPI_COMM_SELF);
  const Mesh shared(box.mesh.body, 2, refinement, all), whole(box.mesh.body, 2, refinement, alone);
  REQUIRE(whole.cells.size() > box.mesh.body.n_cells() + 50);
  const std::vector<double> found = fingerprint(shared), expected = fingerprint(whole);
  for (unsigned i = 0; i < found.size(); ++i)
    CHECK(found[i] == Approx(expected[i]).epsilon(0).margin(1e-8));
  CHECK(all.max(static_cast<double>(shared.cells.size())) < 1.1 * expected[0] / all.size + 2);

  std::vector<std::uint64_t> inner_faces;
  for (const Mesh::Cell &cell : shared.cells)
    for (unsigned face = 0; face <= shared.dim; ++face)
      if (!shared.body.face_labels[cell.face_label[face]].exterior)
        inner_faces.push_back(shared.face_key(cell, face));
  std::map<std::uint64_t, unsigned> n_cells_at;
  for (const std::uint64_t key : all.gather(inner_faces))
    ++n_cells_at[key];
  CHECK(std::all_of(n_cells_at.begin(), n_cells_at.end(), [](const auto &entry) { return entry.second == 2; }));
}
