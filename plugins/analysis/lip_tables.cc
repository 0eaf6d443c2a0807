#include "base/text.h"
#include "simulator/input/displacement_table.h"
#include "simulator/output/front_tables.h"
#include "simulator/output/results.h"
#include <fmt/format.h>

namespace fissura {
namespace {

class LipTables : public AnalysisPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return {
        Entry("Upper lip table", Type::path,
              "CSV with x, y[, z], ux, uy[, uz], from the front backward along a normal to it."),
        Entry("Lower lip table", Type::path, "The same for the other lip. Left out for a symmetric half model.")
            .optional("none"),
        Entry("Normal", Type::vector, "The crack's normal, toward the upper lip."),
        Entry("Temperature", Type::number, "At the front, for a Young's modulus that depends on it.").by_default("0")};
  }

  explicit LipTables(const Parameters &parameters) : parameters(parameters) {
    upper = read("Upper lip table");
    const Vec back = upper.back().x - upper[0].x, normal = reject(parameters.vector("Normal"), unit(back));
    if (!(normal.norm() > 0.5 * parameters.vector("Normal").norm()))
      throw parameters.error("Normal", "it is 0, or runs along the lip. Give the normal of the crack's plane.");
    frame.point = upper[0].x;
    frame.e1 = -unit(back);
    frame.e2 = parameters.scope.dim == 2 ? cross(axis(2), frame.e1) : unit(normal);
    frame.e3 = cross(frame.e1, frame.e2);
    orientation = frame.e2 * normal > 0 ? 1 : -1;
    if (parameters.has("Lower lip table"))
      lower = read("Lower lip table");
  }

  bool needs_mesh() const override { return false; }

  std::map<std::string, std::vector<std::string>> tables(const Model &model) const override {
    return model.postprocessors.empty()
               ? std::map<std::string, std::vector<std::string>>{{"jump", with_step(jump_columns())}}
               : AnalysisPlugin::tables(model);
  }

  void check(const Model &model) const override { model.require_only(parameters, "displacement jump"); }

  void run(const Model &model, Results &results, Journal &journal) const override {
    const Elasticity material = model.materials[0].elasticity(parameters.number("Temperature"));
    for (const auto &entry : results.tables) {
      double reach = infinity;
      for (const Model::Postprocessor &block : model.postprocessors)
        if (block.parameters->block.name == entry.first)
          reach = block.parameters->optional_number("Maximum distance").value_or(infinity);
      const std::vector<JumpSample> samples = jumps(reach);
      if (samples.size() < 2)
        throw parameters.error(
            "too few rows, under 2, lie behind the front and within the 'Maximum distance'. Add rows, or raise it.");
      if (samples.size() < 3)
        journal.warn(entry.first +
                     ": too few samples, under 3, lie on the lips. Add rows, or raise 'Maximum distance'.");
      std::vector<Row> rows = jump_rows("lips", 1, frame, extrapolate_jump(samples, material));
      for (Row &row : rows) {
        row.insert(row.begin(), {1., 1.});
        const Table &table = entry.second;
        journal.say(fmt::format("  method {}: K1 from {:.6g} to {:.6g}", table.number(row, "method"),
                                table.number(row, "K1_min"), table.number(row, "K1_max")));
      }
      results.append(entry.first, rows);
    }
  }

private:
  struct LipPoint {
    Vec x, u;
    double r;
  };

  std::vector<LipPoint> read(const std::string &entry) const {
    const unsigned dim = parameters.scope.dim;
    const std::filesystem::path path = parameters.path(entry);
    const NumberTable table = parse_displacements(read_text(path, limits::table_bytes), path.string(), {dim}).numbers;
    parameters.report_reading(entry, table.summary);
    std::vector<LipPoint> points;
    for (const auto &row : table.rows) {
      LipPoint point{};
      for (unsigned d = 0; d < dim; ++d) {
        point.x[d] = row[d];
        point.u[d] = row[dim + d];
      }
      // The upper table's first row is the front.
      point.r = (point.x - (!upper.empty() ? upper[0].x : points.empty() ? point.x : points[0].x)).norm();
      if (!points.empty() && point.r <= points.back().r)
        throw InputError(fmt::format("{}:{}: the rows must run from the front backward. Sort them.",
                                     parameters.path(entry).string(), table.lines[points.size()]));
      points.push_back(point);
    }
    if (points.size() < 3)
      throw parameters.error(entry, "it needs a row for the front and at least two behind it.");
    return points;
  }

  std::vector<JumpSample> jumps(double reach) const {
    std::vector<JumpSample> samples;
    for (unsigned i = 1; i < upper.size() && upper[i].r <= reach * (1 + 1e-9); ++i) {
      Vec jump = 2 * ((upper[i].u - upper[0].u) * frame.e2) * frame.e2;
      if (!lower.empty()) { // rows that do not face each other are interpolated in √r, in which the tip field is linear
        const auto after = std::find_if(lower.begin() + 1, lower.end(),
                                        [&](const LipPoint &p) { return p.r >= upper[i].r * (1 - 1e-6); });
        if (after == lower.end())
          break;
        const LipPoint &before = *(after - 1);
        const double t = (std::sqrt(upper[i].r) - std::sqrt(before.r)) / (std::sqrt(after->r) - std::sqrt(before.r));
        jump = upper[i].u - (1 - t) * before.u - t * after->u;
      }
      samples.push_back({upper[i].r, orientation * vec(jump * frame.e2, jump * frame.e1, jump * frame.e3)});
    }
    return samples;
  }

  const Parameters &parameters;
  std::vector<LipPoint> upper, lower;
  FrontFrame frame;
  double orientation;
};

const Registration<LipTables>
    registration("lip tables",
                 "K by the displacement jump, from tables of the lips' displacements and with no mesh. The table takes "
                 "the name of a `displacement jump` block, or else is jump.csv.");

} // namespace
} // namespace fissura
