#include "base/text.h"
#include "input/tables/displacement_table.h"
#include "input/tables/table_entries.h"
#include "simulator/model/model.h"
#include "simulator/output/front_tables.h"
#include <fmt/format.h>

namespace fissura {
namespace {

/// Openings that differ by less than this share are alike.
constexpr double at_rest = 1e-3;

class LipTables : public AnalysisPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return with_table_entries(
        {Entry("Upper lip table", Type::path,
               "CSV with x, y[, z], ux, uy[, uz], along a normal to the front, and with a row at the front."),
         Entry("Lower lip table", Type::path, "The same for the other lip. Left out for a symmetric half model.")
             .optional("none"),
         Entry("Normal", Type::vector, "The crack's normal, toward the upper lip."),
         Entry("Temperature", Type::number, "At the front, for a Young's modulus that depends on it.").by_default("0")},
        "`x`, `y`, `z`, `ux`, `uy` and `uz`, in both tables.");
  }

  explicit LipTables(const Parameters &parameters) : parameters(parameters) {
    upper = read("Upper lip table");
    if (parameters.has("Lower lip table"))
      lower = read("Lower lip table");
    const Vec front = find_front();
    order_from(front, "Upper lip table", upper);
    order_from(front, "Lower lip table", lower);
    const Vec back = upper.back().x - upper[0].x, normal = reject(parameters.vector("Normal"), unit(back));
    if (!(normal.norm() > 0.5 * parameters.vector("Normal").norm()))
      throw parameters.error("Normal", "it is 0, or runs along the lip. Give the normal of the crack's plane.");
    frame.point = upper[0].x;
    frame.e1 = -unit(back);
    frame.e2 = parameters.scope.dim == 2 ? cross(axis(2), frame.e1) : unit(normal);
    frame.e3 = cross(frame.e1, frame.e2);
    orientation = frame.e2 * normal > 0 ? 1 : -1;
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
    std::size_t line;
  };

  std::vector<LipPoint> read(const std::string &entry) const {
    const unsigned dim = parameters.scope.dim;
    const std::filesystem::path path = parameters.path(entry);
    const DisplacementTable table =
        parse_displacements(read_text(path, limits::table_bytes), path.string(), {dim, table_options(parameters)});
    parameters.report_reading(entry, table.summary);
    std::vector<LipPoint> points;
    for (const auto &row : table.numbers.rows) {
      LipPoint &point = points.emplace_back(LipPoint{{}, {}, 0, table.numbers.lines[points.size()]});
      for (unsigned d = 0; d < dim; ++d) {
        point.x[d] = row[d];
        point.u[d] = row[dim + d];
      }
    }
    if (points.size() < 3)
      throw parameters.error(entry, "it needs a row for the front and at least two behind it.");
    return points;
  }

  /// The end of the upper lip where the crack is least open.
  Vec find_front() const {
    Box box;
    for (const LipPoint &point : upper)
      box.extend(point.x);
    std::vector<LipPoint> line = upper;
    std::sort(line.begin(), line.end(),
              [along = box.longest_axis()](const LipPoint &a, const LipPoint &b) { return a.x[along] < b.x[along]; });
    const Vec normal = parameters.vector("Normal");
    const auto opening = [&](const LipPoint &point) {
      const auto facing = std::min_element(lower.begin(), lower.end(), [&](const LipPoint &a, const LipPoint &b) {
        return (a.x - point.x).norm_square() < (b.x - point.x).norm_square();
      });
      return lower.empty() ? point.u * normal : (point.u - facing->u).norm();
    };
    const double first = opening(line[0]), last = opening(line.back());
    // One lip alone may have moved as a whole, or be pressed through the plane. Then its root shows the front.
    const auto slope = [&](const LipPoint &a, const LipPoint &b) {
      return std::abs((a.u - b.u) * normal) / (a.x - b.x).norm();
    };
    const bool starts_at_front = lower.empty() && std::min(first, last) < -at_rest * std::abs(first - last)
                                     ? slope(line[0], line[1]) > slope(line.back(), line[line.size() - 2])
                                     : first < last;
    const bool is_undecided = std::abs(first - last) <= at_rest * std::max(std::abs(first), std::abs(last));
    return is_undecided ? upper[0].x : (starts_at_front ? line[0] : line.back()).x;
  }

  void order_from(const Vec &front, const std::string &entry, std::vector<LipPoint> &points) const {
    for (LipPoint &point : points)
      point.r = (point.x - front).norm();
    std::stable_sort(points.begin(), points.end(), [](const LipPoint &a, const LipPoint &b) { return a.r < b.r; });
    for (std::size_t p = 1; p < points.size(); ++p)
      if (points[p].r == points[p - 1].r)
        throw InputError(
            fmt::format("{}:{}: this point is as far from the front as that of line {}. Give one lip, with "
                        "each point once.",
                        parameters.path(entry).string(), points[p].line, points[p - 1].line));
    if (!points.empty())
      parameters.report_reading(entry, "the front is at " + to_text(front, parameters.scope.dim));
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
