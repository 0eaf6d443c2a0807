#include "equilibrium/solved_state.h"
#include "fracture/intensity/ring.h"
#include "simulator/model/model.h"
#include "simulator/output/front_tables.h"
#include <fmt/format.h>

namespace fissura {
namespace {

class DisplacementJump : public PostprocessPlugin {
public:
  static std::vector<Entry> entries() {
    std::vector<Entry> all = FrontChoice::entries();
    all.insert(all.end(), {Entry("Maximum distance", Entry::Type::number,
                                 "How far behind the front the lips are sampled. If automatic, "
                                 "three cells, or less where there is little room.")
                               .optional("automatic")
                               .above(0),
                           Entry("Samples", Entry::Type::integer, "Equally spaced over that distance.")
                               .by_default("5")
                               .at_least(2)
                               .at_most(1000)});
    return all;
  }

  explicit DisplacementJump(const Parameters &parameters)
      : name(parameters.block.name), choice(parameters), distance(parameters.optional_number("Maximum distance")),
        n_samples(parameters.integer("Samples")) {}

  std::vector<std::string> columns() const override { return jump_columns(); }

  bool uses_tip_field() const override { return true; }

  std::vector<Row> evaluate(const Solution &solution, Journal &journal) const override {
    const Space &space = solution.space();
    std::vector<Row> rows;
    for (const unsigned f : choice.fronts(space.cracks)) {
      const Front &front = space.cracks.fronts[f];
      const Crack &crack = space.cracks.cracks[front.crack];
      const std::string subject = name + ": " + space.cracks.describe(front);
      if (crack.cohesive || solution.model().has_plasticity())
        journal.warn(subject +
                     ": the method assumes an elastic, singular tip, which plasticity and cohesive zones do not have.");
      material_at_front(solution.solved(), f);
      std::optional<Vec> last_normal;
      for (const double s : front_abscissae(front, count_cells_along(space, f), choice.n_points)) {
        const FrontFrame frame = front.at(s);
        if (last_normal && *last_normal * frame.e2 < std::cos(pi / 18))
          journal.warn(subject + " is irregular: its normal turns by more than 10 degrees between two points.");
        last_normal = frame.e2;
        Elasticity material;
        const std::vector<JumpSample> samples = sample_lips(solution, f, frame, material);
        if (samples.size() < 3)
          journal.warn(subject +
                       ": at some points too few samples, under 3, lie on the lips; those with under 2 get no rows. "
                       "Raise 'Samples', or lower 'Maximum distance'.");
        if (samples.size() >= 2)
          for (Row &row : jump_rows(crack.name, front.number, frame, extrapolate_jump(samples, material)))
            rows.push_back(std::move(row));
      }
    }
    return rows;
  }

private:
  std::vector<JumpSample> sample_lips(const Solution &solution, unsigned f, const FrontFrame &frame,
                                      Elasticity &material) const {
    const Space &space = solution.space();
    const Front &front = space.cracks.fronts[f];
    const Crack &crack = space.cracks.cracks[front.crack];
    const double reach = distance.value_or(std::min(3 * space.front_cell_size[f](frame.s), 0.2 * front.room(frame.s)));
    std::vector<Probe> probes{{just_ahead(space, f, frame)}};
    for (unsigned i = 1; i <= n_samples; ++i) {
      const Vec x = crack.surface->level(frame.point - reach * i / n_samples * frame.e1).point;
      if (crack.surface->ahead(x) >= 0 || !space.cracks.exists(front.crack, x))
        break;
      probes.insert(probes.end(), {{x, front.crack, 1}, {x, front.crack, crack.half_model() ? 1 : -1}});
    }
    struct Found {
      Vec displacement;
      Elasticity material;
    };
    const auto found = sample(space, probes, [&](const Basis &basis, unsigned) {
      return Found{solution.displacement(basis), solution.state(basis).elasticity};
    });

    std::vector<JumpSample> samples;
    for (unsigned p = 1; p < probes.size() && found[0] && found[p] && found[p + 1]; p += 2) {
      const Vec upper = found[p]->displacement, lower = found[p + 1]->displacement;
      const Vec jump = front.orientation * (crack.half_model() ? 2 * (upper * frame.e2) * frame.e2 : upper - lower);
      samples.push_back(
          {(probes[p].point - frame.point).norm(), vec(jump * frame.e2, jump * frame.e1, jump * frame.e3)});
      material = found[0]->material;
    }
    return samples;
  }

  std::string name;
  FrontChoice choice;
  std::optional<double> distance;
  unsigned n_samples;
};

const Registration<DisplacementJump> registration(
    "displacement jump",
    "K from the opening of the lips, by three extrapolations, with the elastic constants at the front's temperature.");

} // namespace
} // namespace fissura
