#include "fracture/error/strain_recovery.h"

#include "base/sets.h"
#include "enrichment/integration.h"
#include "fracture/error/patch_fit.h"
#include "fracture/error/tip_gradients.h"

namespace fissura {
namespace {

/// A patch has the tip fields within the room of a front, and at least within so many of its cells.
constexpr double least_cells_with_tip_fields = 2;
/// The rule is not graded toward a front. A point nearer to it than this share of the cell counts less in proportion.
constexpr double nearest_sample = 0.1;

std::array<Strain, Lanes::size> strains_of(const LaneMat &gradient) {
  const Lanes half_root = std::sqrt(0.5);
  const std::array<Lanes, 6> all{gradient[0][0],
                                 gradient[1][1],
                                 gradient[2][2],
                                 half_root * (gradient[0][1] + gradient[1][0]),
                                 half_root * (gradient[0][2] + gradient[2][0]),
                                 half_root * (gradient[1][2] + gradient[2][1])};
  std::array<Strain, Lanes::size> strains;
  for (unsigned lane = 0; lane < Lanes::size; ++lane)
    for (unsigned c = 0; c < all.size(); ++c)
      strains[lane][c] = all[c][lane];
  return strains;
}

Symmetric tensor_of(Strain strain) {
  for (unsigned c = 3; c < strain.size(); ++c)
    strain[c] *= std::sqrt(0.5);
  return unpack_symmetric(strain.data());
}

double energy_product(const Strain &a, const Strain &b, const Elasticity &material) {
  return 2 * material.mu() * std::inner_product(a.begin(), a.end(), b.begin(), 0.) +
         std::max(material.lambda(), 0.) * (a[0] + a[1] + a[2]) * (b[0] + b[1] + b[2]);
}

/// The recovery within one material.
class Recovery {
public:
  Recovery(const Field &field, const GradientPair &gradients, unsigned material)
      : field(field), space(field.space()), mesh(space.mesh), gradients(gradients), material(material), basis(space),
        patch_of(space.n_functions(), invalid) {}

  /// Collective.
  void fit() {
    mesh.communicator.together([&] {
      for_each_sampled_piece([&] {
        for (const Corner &corner : corners)
          patches[corner.patch].fit.add(samples, corner.tip_samples, corner.hats);
      });
    });
    struct Sum {
      unsigned part;
      double value;
    };
    Mesh::ByNode<Sum> own;
    for (Patch &patch : patches)
      for (std::size_t i = 0; mesh.is_shared(patch.node) && i < patch.fit.sums.size(); ++i)
        own[patch.node].push_back({patch.part, std::exchange(patch.fit.sums[i], 0)});
    for (const auto &[node, entries] : mesh.share(std::move(own)))
      for (std::size_t i = 0; i < entries.size(); ++i)
        if (const unsigned p = patch_of[space.first_function(node) + entries[i].part]; p != invalid)
          patches[p].fit.sums[i % patches[p].fit.sums.size()] += entries[i].value;
    for (Patch &patch : patches)
      patch.fit.solve();
  }

  void add_errors(std::vector<ErrorEnergies> &errors) {
    std::vector<StrainPair> recovered;
    for_each_sampled_piece([&] {
      recovered.assign(samples.size(), {});
      for (const Corner &corner : corners)
        patches[corner.patch].fit.add_values(samples, corner.tip_samples, corner.hats, recovered);
      ErrorEnergies &sum = errors[basis.cell];
      for (std::size_t q = 0; q < samples.size(); ++q) {
        auto &[primal, dual] = recovered[q];
        for (unsigned c = 0; c < primal.size(); ++c) {
          primal[c] -= samples[q].strains[0][c];
          dual[c] -= samples[q].strains[1][c];
        }
        const std::optional<Tangent> tangent = field.total_tangent(basis, points[q].xi);
        const auto product = [&](const Strain &a, const Strain &b) {
          return samples[q].weight *
                 (tangent ? tensor_of(a) * *tangent * tensor_of(b) : energy_product(a, b, elasticity));
        };
        sum.primal += product(primal, primal);
        sum.mixed += product(primal, dual);
        sum.dual += product(dual, dual);
      }
    });
  }

private:
  /// One part of the support of a vertex.
  struct Patch {
    unsigned node, part, front;
    PatchFit fit;
  };
  /// A patch that the present piece is in.
  struct Corner {
    unsigned i, patch;
    Vector hats;
    const TipStrains *tip_samples = nullptr;
  };

  Patch new_patch(unsigned node, unsigned part) const {
    const Vec &x = mesh.nodes[node];
    unsigned nearest = invalid;
    double least = infinity;
    std::optional<Vec> tangent;
    for (unsigned f = 0; f < space.cracks.fronts.size(); ++f) {
      const Front &front = space.cracks.fronts[f];
      const auto reach = [](double room, double cell) { return std::max(room, least_cells_with_tip_fields * cell); };
      if (front.is_surely_beyond(x, reach(front.room.max(), space.front_cell_size[f].max())))
        continue;
      const FrontFrame frame = front.closest(x);
      if (const double r = front.distance(x, frame);
          r < std::min(least, reach(front.room(frame.s), space.front_cell_size[f](frame.s))))
        std::tie(nearest, least, tangent) = std::tuple(f, r, frame.e3);
    }
    // Quadratic hypercubes hold some cubic terms already.
    const unsigned degree = mesh.element.degree == 2 && !mesh.element.simplex ? 3 : mesh.element.degree;
    return {node, part, nearest, PatchFit(x, mesh.dim, degree, tangent)};
  }

  void find_corners() {
    const Mesh::Cell &cell = mesh.cells[basis.cell];
    std::size_t n = 0;
    fronts.clear();
    for (unsigned k = 0; k < basis.n_polynomial; ++k) {
      const unsigned i = basis.node_of[k], node = cell.nodes[i];
      if (!mesh.has_hat(cell, i))
        continue;
      unsigned &patch = patch_of[basis.functions[k]];
      if (patch == invalid) {
        patch = patches.size();
        patches.push_back(new_patch(node, basis.functions[k] - space.first_function(node)));
      }
      corners.resize(std::max(corners.size(), n + 1));
      Corner &corner = corners[n++];
      std::tie(corner.i, corner.patch) = std::pair(i, patch);
      corner.hats.clear();
      if (patches[patch].front != invalid)
        find_or_append(fronts, patches[patch].front);
    }
    corners.resize(n);
  }

  void sample(const PointGroup &group) {
    const std::array<LaneMat, 2> both = gradients(basis, group);
    const auto primal = strains_of(both[0]), dual = strains_of(both[1]);
    Lanes weight = group.weight;
    for (std::size_t f = 0; f < fronts.size(); ++f) {
      const LanePolar &polar = basis.polar(space.cracks.fronts[fronts[f]], group);
      weight = min(weight, group.weight * polar.r / (nearest_sample * basis.map.size()));
      vectorised([&] {
        const std::array<LaneMat, 3> modes = tip_gradients(polar, elasticity);
        const std::array strains{strains_of(modes[0]), strains_of(modes[1]), strains_of(modes[2])};
        for (unsigned lane = 0; lane < group.size; ++lane)
          tip_samples[f].push_back({strains[0][lane], strains[1][lane], strains[2][lane]});
      });
    }
    for (unsigned lane = 0; lane < group.size; ++lane) {
      samples.push_back({in_lane(group.x, lane), weight[lane], {primal[lane], dual[lane]}});
      for (Corner &corner : corners)
        corner.hats.push_back(group.hats[corner.i].value[lane]);
    }
  }

  /// A cut cell has the points of a whole one, each for the piece that it lies in.
  template <typename Visitor>
  void for_each_sampled_piece(const Visitor &visit) {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      if (field.material(cell) != material)
        continue;
      const CellMap map = mesh.map(cell);
      elasticity = field.data(cell, map.centre()).elasticity;
      const std::vector<CellPoint> rule = cell_points(map, mesh.element.degree + 1, space.axisymmetric);
      for (const Piece &piece : space.cut(cell).pieces) {
        points.clear();
        std::copy_if(rule.begin(), rule.end(), std::back_inserter(points), [&](const CellPoint &point) {
          return piece.parts.empty() || &space.piece_at(cell, map(point.xi)) == &piece;
        });
        if (points.empty())
          continue;
        basis.reinit(cell, piece.sides);
        find_corners();
        samples.clear();
        tip_samples.assign(fronts.size(), {});
        basis.for_each_group(points, [&](const PointGroup &group) { sample(group); });
        for (Corner &corner : corners)
          corner.tip_samples = patches[corner.patch].front == invalid
                                   ? nullptr
                                   : tip_samples[find_or_append(fronts, patches[corner.patch].front)].data();
        visit();
      }
    }
  }

  const Field &field;
  const Space &space;
  const Mesh &mesh;
  const GradientPair &gradients;
  const unsigned material;
  Basis basis;
  std::vector<Patch> patches;
  /// By function.
  std::vector<unsigned> patch_of;

  /// Of the present piece. The tip samples are by entry of `fronts`.
  Elasticity elasticity;
  std::vector<CellPoint> points;
  std::vector<Corner> corners;
  std::vector<StrainSample> samples;
  std::vector<unsigned> fronts;
  std::vector<std::vector<TipStrains>> tip_samples;
};

} // namespace

std::vector<ErrorEnergies> recover_errors(const Field &field, const GradientPair &gradients) {
  const Mesh &mesh = field.space().mesh;
  std::vector<unsigned> materials;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    find_or_append(materials, field.material(cell));
  materials = mesh.communicator.gather(std::move(materials));
  sort_unique(materials);
  std::vector<ErrorEnergies> errors(mesh.cells.size());
  for (const unsigned material : materials) {
    Recovery recovery(field, gradients, material);
    recovery.fit();
    mesh.communicator.together([&] { recovery.add_errors(errors); });
  }
  return errors;
}

LaneMat gradient_of(const Vector &displacements, const Basis &basis, const PointGroup &group) {
  LaneMat gradient;
  vectorised([&] {
    gradient = basis.gradient(displacements, group);
    if (basis.space.axisymmetric)
      gradient[2][2] = basis.value(displacements, group)[0] / group.x[0];
  });
  return gradient;
}

} // namespace fissura
