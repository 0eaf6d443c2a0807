#include "equilibrium/lip_samples.h"

#include "contact/meshed_lips.h"

namespace fissura {
namespace {

/// An overlap under this share of the largest jump changes K by less than that share, and may be the cells' error.
constexpr double negligible_overlap = 2e-3;
/// Where the lips hardly move, as along a uniform stress, this share of their strain stands in for that jump.
constexpr double least_jump_by_strain = 1e-2;
/// A 2D crack may cross just a few cells, so each facet gets several samples.
constexpr unsigned samples_on_segment = 6;
/// The root of the distance is not taken nearer to a front than this share of a cell.
constexpr double least_distance = 0.05;

class Sampler {
public:
  Sampler(const Problem &problem, const Space &space, const std::vector<const Vector *> &fields)
      : problem(problem), space(space), fields(fields), fronts_of(space.cracks.cracks.size()) {
    for (unsigned f = 0; f < space.cracks.fronts.size(); ++f)
      fronts_of[space.cracks.fronts[f].crack].push_back(f);
    for (unsigned c = 0; c < fronts_of.size(); ++c)
      may_touch.push_back(problem.interfaces[c] != nullptr);
    all.jumps.resize(fields.size());
    all.strains.resize(fields.size(), 0);
  }

  LipSamples run() {
    const Communicator &communicator = space.mesh.communicator;
    communicator.together([&] { sample_cut_cells(); });
    all.samples = communicator.gather(std::move(all.samples));
    for (std::vector<Vec> &jumps : all.jumps)
      jumps = communicator.gather(std::move(jumps));
    sample_meshed_lips();
    communicator.max(all.strains);
    return std::move(all);
  }

private:
  /// Adds a sample, and returns what turns its jumps into K.
  double add(unsigned crack, const Vec &x, const Vec &normal, double area, double cell_size, double modulus) {
    LipSamples::Sample sample{crack, invalid, x * vec(1, 0.618, 0.382), problem.body->bounds.diagonal(), normal,
                              area,  0};
    for (const unsigned f : fronts_of[crack]) {
      const FrontFrame frame = space.cracks.fronts[f].closest(x);
      if (const double distance = space.cracks.fronts[f].distance(x, frame); distance < sample.distance)
        std::tie(sample.front, sample.s, sample.distance) = std::tuple(f, frame.s, distance);
    }
    all.samples.push_back(sample);
    return modulus / 8 * std::sqrt(2 * pi / std::max(sample.distance, least_distance * cell_size));
  }

  void note_strain(std::size_t field, const Basis &at, double modulus, double distance) {
    all.strains[field] =
        std::max(all.strains[field], modulus * std::sqrt(distance) * symmetric(at.gradient(*fields[field])).norm());
  }

  double modulus_of(unsigned cell) const { return problem.material(space.mesh.cells[cell]).constants.plane_modulus(); }

  void sample_facet(unsigned cell, const Facet &facet, double area, Basis &plus, Basis &minus) {
    plus.reinit(cell, facet.plus);
    minus.reinit(cell, facet.minus);
    const unsigned n = space.mesh.dim == 2 ? samples_on_segment : 1;
    std::vector<CellPoint> points;
    for (unsigned i = 0; i < n; ++i)
      if (const Vec xi = plus.map.inverse(
              n == 1 ? mean(facet.polygon) : facet.polygon[0] + (i + 0.5) / n * (facet.polygon[1] - facet.polygon[0]));
          std::isfinite(xi[0]))
        points.push_back({xi, area / n});
    Lip{facet, 0, plus, minus}.for_each(points, [&](const CellPoint &point) {
      const double modulus = modulus_of(cell),
                   to_k = add(facet.crack, plus.x, facet.normal, point.weight, plus.map.size(), modulus);
      for (std::size_t k = 0; k < fields.size(); ++k) {
        all.jumps[k].push_back(to_k * (plus.value(*fields[k]) - minus.value(*fields[k])));
        note_strain(k, plus, modulus, all.samples.back().distance);
      }
    });
  }

  // In 3D the largest facet of each crack stands for the cell.
  void sample_cut_cells() {
    Basis plus(space), minus(space);
    for (unsigned cell = 0; cell < space.mesh.cells.size(); ++cell) {
      std::map<unsigned, std::pair<const Facet *, double>> largest;
      for (const Facet &facet : space.cut(cell).lips) {
        if (!may_touch[facet.crack])
          continue;
        const double area = measure(facet.polygon);
        if (space.mesh.dim == 2) {
          sample_facet(cell, facet, area, plus, minus);
          continue;
        }
        auto &[chosen, sum] = largest[facet.crack];
        chosen = chosen == nullptr || area > measure(chosen->polygon) ? &facet : chosen;
        sum += area;
      }
      for (const auto &[crack, own] : largest)
        sample_facet(cell, *own.first, own.second, plus, minus);
    }
  }

  void sample_meshed_lips() {
    const MeshedLips lips(space, may_touch);
    const std::size_t n = lips.points.size();
    if (n == 0)
      return;
    // For each point the modulus, and then the jump in each field.
    const std::size_t width = 1 + 3 * fields.size();
    Vector values(width * n, 0);
    Basis basis(space);
    for (const MeshedLips::Patch &patch : lips.patches)
      lips.for_each(patch, basis, [&](unsigned p) {
        values[width * p] += patch.side > 0 ? modulus_of(patch.cell) : 0;
        for (std::size_t k = 0; k < fields.size(); ++k) {
          const Vec u = basis.value(*fields[k]);
          for (unsigned d = 0; d < 3; ++d)
            values[width * p + 1 + 3 * k + d] += patch.side * u[d];
          if (patch.side > 0)
            note_strain(k, basis, modulus_of(patch.cell), least_distance * lips.points[p].cell_size);
        }
      });
    space.mesh.communicator.sum(values);
    for (std::size_t p = 0; p < n; ++p) {
      const MeshedLips::Point &point = lips.points[p];
      const double to_k = add(point.crack, point.x, point.normal, point.weight, point.cell_size, values[width * p]);
      all.samples.back().gap = to_k * point.gap;
      for (std::size_t k = 0; k < fields.size(); ++k) {
        const Vec jump = to_k * vec(&values[width * p + 1 + 3 * k]);
        all.jumps[k].push_back(space.cracks.cracks[point.crack].half_model() ? 2 * (jump * point.normal) * point.normal
                                                                             : jump);
      }
    }
  }

  const Problem &problem;
  const Space &space;
  const std::vector<const Vector *> &fields;
  std::vector<std::vector<unsigned>> fronts_of;
  std::vector<bool> may_touch;
  LipSamples all;
};

} // namespace

bool LipSamples::overlap(std::size_t field, const std::vector<bool> &on_crack) const {
  double largest = least_jump_by_strain * strains[field], deepest = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    largest = std::max(largest, jumps[field][i].norm());
    if (on_crack[samples[i].crack])
      deepest = std::max(deepest, -(jumps[field][i] * samples[i].normal + samples[i].gap));
  }
  return deepest > negligible_overlap * largest;
}

LipSamples sample_lips(const Problem &problem, const Space &space, const std::vector<const Vector *> &fields) {
  return Sampler(problem, space, fields).run();
}

} // namespace fissura
