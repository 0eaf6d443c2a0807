#include "simulator/adaptivity/adaptivity.h"

namespace fissura {
namespace {

/// Under this share of the highest factor, K is the solver's noise, and has no error worth the name.
constexpr double no_load = 1e-6;

bool is_near_free_end(const Body &body, const Supports &supports, const Front &front, double s) {
  if (!is_in_last_tenth(front, s))
    return false;
  const Vec end = front.at(s < front.length() / 2 ? 0 : front.length()).point;
  for (const unsigned f : body.surface_around(end, 1e-3 * body.cell_size(end)))
    for (const bool held : supports.held_on_label[body.label(body.surface[f])])
      if (held)
        return false;
  return true;
}

} // namespace

void KAccuracy::include(const Model &model, const SolvedState &solution, const Supports &supports) {
  const CrackSet &set = solution.cracks();
  const std::vector<double> &factors = solution.loads.factors;
  if (std::all_of(factors.begin(), factors.end(),
                  [&](double factor) { return std::abs(factor) <= no_load * model.load_level; }))
    return;
  Journal quiet;
  for (const Model::Postprocessor &block : model.postprocessors) {
    Table table{block.plugin->columns()};
    if (table.has("K_error"))
      table.rows = block.plugin->evaluate({model, solution}, quiet);
    const auto size = [&](const Row &row) {
      return vec(table.number(row, "K1"), table.number(row, "K2"), table.number(row, "K3")).norm();
    };
    double largest = 0;
    for (const Row &row : table.rows)
      largest = std::max(largest, size(row));
    for (const Row &row : table.rows) {
      const Front &front = *std::find_if(set.fronts.begin(), set.fronts.end(), [&](const Front &f) {
        return set.cracks[f.crack].name == table.text(row, "crack") && f.number == table.number(row, "front");
      });
      // Where K vanishes, errors are relative to the other fronts' K or to the stress along the crack.
      const double s = table.number(row, "s"),
                   floor = 0.1 * std::max(largest, std::abs(table.number(row, "T")) * std::sqrt(front.clearance(s)));
      double &worst = is_near_free_end(set.body, supports, front, s) ? excluded : counted;
      if (floor > 0)
        worst = std::max(worst, table.number(row, "K_error") / std::max(size(row), floor));
    }
  }
}

} // namespace fissura
