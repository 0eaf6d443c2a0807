#include "base/sets.h"
#include "equilibrium/solved_state.h"
#include "simulator/model/model.h"

namespace fissura {
namespace {

class LipTable : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Crack", Entry::Type::cracks, "The cracks that get rows.").optional("all"),
            Entry("Points", Entry::Type::points, "Points on the cracks. By default, every interface point.")
                .optional("all")};
  }

  explicit LipTable(const Parameters &parameters)
      : parameters(parameters), names(parameters.names("Crack")), points(parameters.points("Points")) {}

  std::vector<std::string> columns() const override {
    return {"crack", "x", "y", "z", "opening", "slip", "pressure", "shear", "status"};
  }

  std::vector<Row> evaluate(const Solution &solution, Journal &journal) const override {
    const Space &space = solution.space();
    std::vector<Row> rows;
    std::vector<Probe> probes;
    for (const std::string &name : points.empty() ? names : std::vector<std::string>()) {
      const unsigned c = solution.model().crack_index(name);
      if (space.cracks.cracks[c].has_interface && !space.cracks.cracks[c].meshed())
        add_multipliers(*solution.solved().lips(), c, name, rows);
      else
        for (const Vec &x : facet_centres(space, c))
          probes.push_back({x, c, 1});
    }
    for (const Vec &x : points)
      if (const unsigned c = crack_at(solution, x); c != invalid)
        probes.push_back({space.cracks.cracks[c].surface->level(x).point, c, 1});
      else
        journal.warn(parameters.block.name + ": the point " + to_text(x, space.mesh.dim) +
                     " is on none of the chosen cracks, and gets no row while that is so.");
    add_samples(solution, probes, rows);
    return rows;
  }

private:
  static Row row(const std::string &crack, const Vec &x, const Vec &normal, const Vec &jump, const Vec &traction,
                 LipStatus status) {
    const std::array<const char *, 3> words{"open", "stick", "slip"};
    return {crack,
            x[0],
            x[1],
            x[2],
            jump * normal,
            reject(jump, normal).norm(),
            -(traction * normal),
            reject(traction, normal).norm(),
            words[static_cast<unsigned>(status)]};
  }

  static bool by_position(const Vec &a, const Vec &b) {
    const Vec generic = vec(1, 0.0317, 0.00101);
    return a * generic < b * generic;
  }

  static void add_multipliers(const Lips &lips, unsigned crack, const std::string &name, std::vector<Row> &rows) {
    const auto &multipliers = lips.space.multipliers;
    std::vector<unsigned> order = indices(multipliers.size());
    std::sort(order.begin(), order.end(),
              [&](unsigned a, unsigned b) { return by_position(multipliers[a].centre, multipliers[b].centre); });
    for (const unsigned m : order)
      if (const Lips::Point &point = lips.converged[m];
          multipliers[m].crack == crack && !point.tied && !multipliers[m].is_tie())
        rows.push_back(
            row(name, multipliers[m].centre, multipliers[m].normal, point.jump, point.traction, point.status));
  }

  static std::vector<Vec> facet_centres(const Space &space, unsigned crack) {
    const Mesh &mesh = space.mesh;
    const std::vector<bool> is_lip = mesh.body.labels_of(space.cracks.cracks[crack].upper_lip);
    std::vector<Vec> centres;
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      for (const Facet &facet : space.cut(cell).lips)
        if (facet.crack == crack)
          centres.push_back(mean(facet.polygon));
      for (unsigned face = 0; face < mesh.element.faces.size(); ++face)
        if (is_lip[mesh.cells[cell].face_label[face]])
          centres.push_back(mean(cell_polytope(mesh.map(cell), mesh.element.linear().nodes).faces[face].vertices));
    }
    centres = mesh.communicator.gather(std::move(centres));
    std::sort(centres.begin(), centres.end(), by_position);
    return centres;
  }

  /// The nearest chosen crack, if it passes within a twentieth of a cell.
  unsigned crack_at(const Solution &solution, const Vec &x) const {
    const CrackSet &set = solution.solved().cracks();
    unsigned nearest = invalid;
    double least = 0.05 * set.body.cell_size(x);
    for (const std::string &name : names) {
      const unsigned c = solution.model().crack_index(name);
      const CrackSurface &surface = *set.cracks[c].surface;
      const double distance = set.cracks[c].cohesive ? std::abs(surface.level(x).distance(x)) : surface.distance(x);
      if (distance < least && set.exists(c, x)) {
        least = distance;
        nearest = c;
      }
    }
    return nearest;
  }

  void add_samples(const Solution &solution, const std::vector<Probe> &upper, std::vector<Row> &rows) const {
    const Space &space = solution.space();
    std::vector<Probe> lower = upper;
    for (Probe &probe : lower)
      probe.side = space.cracks.cracks[probe.crack].half_model() ? 1 : -1;
    struct LipPoint {
      Vec displacement, traction;
      LipStatus status = LipStatus::open;
    };
    const auto above = sample(space, upper, [&](const Basis &basis, unsigned p) {
      const Facet *nearest = nullptr;
      const auto gap = [&](const Facet &facet) { return (closest_point(facet.polygon, basis.x) - basis.x).norm(); };
      for (const Facet &facet : space.cut(basis.cell).lips)
        if (solution.solved().lips() != nullptr && facet.crack == upper[p].crack &&
            (nearest == nullptr || gap(facet) < gap(*nearest)))
          nearest = &facet;
      const Vec u = solution.displacement(basis);
      if (const Crack &crack = space.cracks.cracks[upper[p].crack]; crack.meshed() && crack.has_interface)
        return LipPoint{
            u, solution.solved().lips()->meshed_traction(upper[p].crack, basis.x, crack.surface->level(basis.x).normal),
            solution.solved().lips()->meshed_status(upper[p].crack, basis.x)};
      return nearest == nullptr ? LipPoint{u}
                                : LipPoint{u, solution.solved().lips()->traction(basis, *nearest),
                                           solution.solved().lips()->status(basis, *nearest)};
    });
    const auto below = sample(space, lower, [&](const Basis &basis, unsigned) { return solution.displacement(basis); });
    for (unsigned p = 0; p < upper.size(); ++p) {
      const Crack &crack = space.cracks.cracks[upper[p].crack];
      if (!above[p] || !below[p])
        throw parameters.error("Points", "the point " + to_text(upper[p].point, space.mesh.dim) +
                                             " is outside the body. Move it onto the crack.");
      const Vec normal = crack.surface->level(upper[p].point).normal, u = above[p]->displacement;
      rows.push_back(row(crack.name, upper[p].point, normal,
                         crack.half_model() ? 2 * (u * normal) * normal : u - *below[p], above[p]->traction,
                         above[p]->status));
    }
  }

  const Parameters &parameters;
  std::vector<std::string> names;
  std::vector<Vec> points;
};

const Registration<LipTable> registration("lips", "Opening, slip, contact pressure, shear and status on the lips.");

} // namespace
} // namespace fissura
