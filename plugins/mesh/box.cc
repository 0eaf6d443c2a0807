#include "base/text.h"
#include "mesh/lagrange.h"
#include "simulator/interfaces/mesh.h"
#include <fmt/format.h>

namespace fissura {
namespace {

class BoxMesh : public MeshPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Lower corner", Entry::Type::vector, "The corner with the lowest coordinates."),
            Entry("Upper corner", Entry::Type::vector, "The opposite corner."),
            Entry("Subdivisions", Entry::Type::integers, "The number of cells along each axis.").at_least(1),
            Entry("Cells", {"hypercube", "simplex"}, "Simplices split each cell in 2, or in 3D in 6.")
                .by_default("hypercube")};
  }

  explicit BoxMesh(const Parameters &parameters)
      : dim(parameters.scope.dim), lower(parameters.vector("Lower corner")), upper(parameters.vector("Upper corner")),
        n(parameters.integers("Subdivisions")), simplex(parameters.choice("Cells") == "simplex") {
    if (n.size() != dim)
      throw parameters.error("Subdivisions", fmt::format("the model is {}D. Give {} numbers.", dim, dim));
    for (unsigned d = 0; d < dim; ++d)
      if (!(upper[d] > lower[d]))
        throw parameters.error("Upper corner",
                               fmt::format("its {} is not above the lower corner's. Raise it.", "xyz"[d]));
    n.resize(3, 0);
    if (1. * n[0] * n[1] * std::max(n[2], 1U) * (simplex ? 6 : 1) > limits::cells)
      throw parameters.error("Subdivisions",
                             fmt::format("the mesh would pass the limit of {:g} cells. Use fewer.", limits::cells));
  }

  std::optional<CoarseMesh> generate() const override {
    CoarseMesh mesh{dim, simplex};
    for (unsigned v = 0; v < (n[0] + 1) * (n[1] + 1) * (n[2] + 1); ++v) {
      Vec &x = mesh.vertices.emplace_back();
      for (unsigned d = 0; d < dim; ++d)
        x[d] = lower[d] + (upper[d] - lower[d]) * index(v, d) / n[d];
    }
    for (unsigned v = 0; v < mesh.vertices.size(); ++v)
      if (index(v, 0) < n[0] && index(v, 1) < n[1] && (dim == 2 || index(v, 2) < n[2]))
        add_cells(v, mesh);
    return mesh;
  }

private:
  unsigned stride(unsigned d) const { return d == 0 ? 1 : d == 1 ? n[0] + 1 : (n[0] + 1) * (n[1] + 1); }
  unsigned index(unsigned vertex, unsigned d) const { return vertex / stride(d) % (n[d] + 1); }

  void add_cells(unsigned corner, CoarseMesh &mesh) const {
    std::vector<unsigned> cell;
    cell.reserve(8);
    if (!simplex) {
      for (unsigned v = 0; v < 1U << dim; ++v)
        cell.push_back(corner + (v & 1U) + ((v >> 1U) & 1U) * stride(1) + (v >> 2U) * stride(2));
      return add_cell(cell, mesh);
    }
    std::array<unsigned, 3> order{0, 1, 2}; // Kuhn's simplices: the paths along edges between opposite corners
    do {
      cell = {corner};
      for (unsigned d = 0; d < dim; ++d)
        cell.push_back(cell.back() + stride(order[d]));
      add_cell(cell, mesh);
    } while (std::next_permutation(order.begin(), order.begin() + dim));
  }

  void add_cell(const std::vector<unsigned> &cell, CoarseMesh &mesh) const {
    mesh.connectivity.insert(mesh.connectivity.end(), cell.begin(), cell.end());
    for (unsigned d = 0; d < dim; ++d)
      for (const unsigned end : {0U, n[d]}) {
        if (index(cell[0], d) + (end == 0 ? 0 : 1) != end)
          continue;
        std::vector<unsigned> face;
        std::copy_if(cell.begin(), cell.end(), std::back_inserter(face),
                     [&](unsigned v) { return index(v, d) == end; });
        if (face.size() == mesh.element().faces[0].size())
          mesh.boundaries[std::string(1, "xyz"[d]) + (end == 0 ? " min" : " max")].push_back(face);
      }
  }

  unsigned dim;
  Vec lower, upper;
  std::vector<unsigned> n;
  bool simplex;
};

const Registration<BoxMesh>
    registration("box", "A rectangle or a brick. Its boundaries are `x min`, `x max`, `y min`, and so on.");

} // namespace
} // namespace fissura
