#include "equilibrium/terms.h"

namespace fissura {

void transfer(Archive &archive, Lips::Point &point) {
  archive(point.traction, point.jump, point.history, point.status, point.tied);
}

namespace {

class LipTerm : public Term {
public:
  explicit LipTerm(const LinearSystem &system) : system(system), lips(*system.lips) {}

  bool has_multipliers() const override { return true; }

  void set_residual(const Vector &x, const Vector &product, Vector &residual) override {
    const Layout &layout = system.layout;
    const std::size_t dim = layout.block_size;
    Vector values(6 * lips.current.size(), 0);
    system.for_each_owned_multiplier([&](std::size_t m, std::size_t block) {
      const MultiplierSpace::Multiplier &multiplier = lips.space.multipliers[m];
      for (std::size_t d = 0, i = dim * layout.owned_index[block]; d < dim; ++d, ++i) {
        values[6 * m + d] = multiplier.stiffness * x[i];
        values[6 * m + 3 + d] = product[i] / (multiplier.stiffness * multiplier.area);
      }
    });
    layout.communicator.sum(values);
    for (std::size_t m = 0; m < lips.current.size(); ++m) {
      lips.current[m].traction = vec(&values[6 * m]);
      lips.current[m].jump = vec(&values[6 * m + 3]);
    }
    lips.update();
    system.for_each_owned_multiplier([&](std::size_t m, std::size_t block) {
      for (std::size_t d = 0; d < dim; ++d)
        residual[dim * layout.owned_index[block] + d] = lips.equations[m].residual[d];
    });
  }

  void append_rows(std::vector<MultiplierRow> &rows) const override {
    system.for_each_owned_multiplier([&](std::size_t m, std::size_t) {
      const MultiplierSpace::Multiplier &multiplier = lips.space.multipliers[m];
      const Lips::Equation &equation = lips.equations[m];
      rows.push_back({equation.d_jump / (multiplier.stiffness * multiplier.area) + faint * identity(),
                      multiplier.stiffness * (equation.d_traction - faint * multiplier.area * identity())});
    });
  }

  double worst_misfit(double typical_stress) const override { return lips.worst_misfit(typical_stress); }
  void carry(double share) override { lips.carried_share = share; }
  void end_release() override { lips.carried.clear(); }
  void accept() override { lips.converged = lips.current; }

  void transfer(Archive &archive) override {
    std::vector<Lips::Point> points = lips.converged;
    std::vector<Vec> centres;
    for (const MultiplierSpace::Multiplier &multiplier : lips.space.multipliers)
      centres.push_back(multiplier.centre);
    archive(points, centres);
    const BoxTree tree = BoxTree::of_points(centres);
    for (unsigned m = 0; archive.loading && m < lips.converged.size(); ++m)
      lips.converged[m] = points.at(tree.nearest(lips.space.multipliers[m].centre));
  }

private:
  const LinearSystem &system;
  Lips &lips;
};

class PlasticTerm : public Term {
public:
  PlasticTerm(const LinearSystem &system, Journal &journal)
      : layout(system.layout), points(*system.plasticity), journal(journal) {}

  bool softens() const override { return true; }

  void add_forces(const Vector &x, const Loads &loads, bool is_frozen, Vector &forces) override {
    const Journal::Phase phase(journal, "plasticity");
    Plasticity::Prestrain prestrain;
    if (loads.has_temperature)
      prestrain.temperature = [&](const Vec &at) { return loads.temperature(at); };
    if (loads.has_initial_stress)
      prestrain.initial_stress = [&](const Vec &at) { return loads.initial_stress(at); };
    const Vector displacements = layout.spread(x);
    Vector relief(layout.local_size(), 0);
    layout.communicator.together([&] { points.update(displacements, prestrain, is_frozen, relief); });
    add(forces, 1, layout.sum_to_owners(relief));
  }

  void add_stiffness(SparseMatrix &matrix) const override {
    const Journal::Phase phase(journal, "plasticity");
    points.add_tangent(matrix);
  }

  void accept() override { points.accept(); }
  void transfer(Archive &archive) override { points.transfer(archive); }

private:
  const Layout &layout;
  Plasticity &points;
  Journal &journal;
};

} // namespace

Terms make_terms(const LinearSystem &system, Journal &journal) {
  Terms terms;
  if (system.lips)
    terms.push_back(std::make_unique<LipTerm>(system));
  if (system.plasticity)
    terms.push_back(std::make_unique<PlasticTerm>(system, journal));
  return terms;
}

} // namespace fissura
