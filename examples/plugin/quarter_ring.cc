#include "simulator/interfaces/mesh.h"

namespace {

using namespace fissura;

class QuarterRing : public MeshPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Inner radius", Entry::Type::number, "Of the bore.").above(0),
            Entry("Outer radius", Entry::Type::number, "Of the rim.").above(0),
            Entry("Cells", Entry::Type::integer, "Across the wall, and around it.")
                .by_default("12")
                .at_least(1)
                .at_most(1000)};
  }

  explicit QuarterRing(const Parameters &parameters)
      : inner(parameters.number("Inner radius")), outer(parameters.number("Outer radius")),
        n(parameters.integer("Cells")) {
    if (parameters.scope.dim != 2 || outer <= inner)
      throw parameters.error("a ring needs a 2D model, and an outer radius above the inner one.");
  }

  std::optional<CoarseMesh> generate() const override {
    CoarseMesh mesh;
    mesh.dim = 2;
    const auto vertex = [&](unsigned across, unsigned around) { return around * (n + 1) + across; };
    const auto place = [&](double across, double around) {
      return (inner + (outer - inner) * across / n) * vec(std::cos(pi / 2 * around / n), std::sin(pi / 2 * around / n));
    };
    for (unsigned j = 0; j <= n; ++j)
      for (unsigned i = 0; i <= n; ++i) {
        mesh.vertices.push_back(place(i, j));
        if (j < n)
          mesh.mid_nodes[{vertex(i, j), vertex(i, j + 1)}] = place(i, j + 0.5);
        if (i < n && j < n)
          mesh.connectivity.insert(mesh.connectivity.end(),
                                   {vertex(i, j), vertex(i + 1, j), vertex(i, j + 1), vertex(i + 1, j + 1)});
      }
    for (unsigned k = 0; k < n; ++k) {
      mesh.boundaries["bore"].push_back({vertex(0, k), vertex(0, k + 1)});
      mesh.boundaries["x axis"].push_back({vertex(k, 0), vertex(k + 1, 0)});
      mesh.boundaries["y axis"].push_back({vertex(k, n), vertex(k + 1, n)});
    }
    return mesh;
  }

private:
  double inner, outer;
  unsigned n;
};

const Registration<QuarterRing> registration("quarter ring", "With the boundaries `bore`, `x axis` and `y axis`.");

} // namespace
