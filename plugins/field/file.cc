#include "base/sets.h"
#include "base/text.h"
#include "mesh/fields/field_file.h"
#include "mesh/fields/point_field.h"
#include "simulator/input/text_table.h"
#include "simulator/interfaces/field.h"

#include <fmt/format.h>

namespace fissura {
namespace {

std::optional<unsigned> axis_of(const Heading &heading) {
  for (unsigned d = 0; d < 3; ++d)
    for (const char *form : {"{}", "points{}", "{}location", "{}coordinate", "coordinate{}", "coord{}", "{}coord"})
      if (heading.key() == fmt::format(fmt::runtime(form), "xyz"[d]))
        return d;
  return {};
}

class FileField : public FieldPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return {Entry("File", Type::path,
                  "A result of CalculiX (.frd), VTK (.vtu, .pvtu, .pvd) or MED. Or a table of points with some of the "
                  "columns x, y and z; the field does not vary along the others."),
            Entry("Quantity", Type::text,
                  "Its name in the file, such as `STRESS`; for a table, the headings of its components."),
            Entry("Step", Type::integer, "CalculiX's step or MED's number; in a .pvd file, the place from 1.")
                .optional("last"),
            Entry("Scale", Type::number, "A factor on the values.").by_default("1")};
  }

  explicit FileField(const Parameters &parameters) : parameters(parameters), scale(parameters.number("Scale")) {
    std::string summary;
    try {
      summary = is_result_file(parameters.path("File")) ? read_result() : read_points();
    } catch (const InputError &error) {
      throw parameters.error("File", error.what());
    }
    if (components.size() > 9)
      throw parameters.error(
          "Quantity", fmt::format("it has {} components, which no load takes. Choose another.", components.size()));
    parameters.report_reading("File", summary);
  }

  void evaluate(const Vec &x, double *values) const override {
    const unsigned dim = parameters.scope.dim;
    if (const double distance = interpolant->evaluate(dim == 2 ? vec(x[0], x[1], plane) : x, values); distance > 0)
      throw parameters.error(
          fmt::format("a value is needed at {}, which is {:.3g} outside the field. That spans {} to {}. "
                      "Check its units and its place, or give a larger one.",
                      to_text(x, dim), distance, to_text(bounds.lower, dim), to_text(bounds.upper, dim)));
    for (std::size_t c = 0; c < components.size(); ++c)
      values[c] *= scale;
  }

private:
  static std::string largest_of(const std::vector<double> &values) {
    double largest = 0;
    for (const double value : values)
      largest = std::abs(value) > largest ? std::abs(value) : largest;
    return fmt::format("; the largest value is {:.4g}", largest);
  }

  std::string read_result() {
    const auto field = std::make_shared<MeshField>(
        read_result_file(parameters.path("File"), {parameters.text("Quantity"), parameters.optional_integer("Step")}));
    const SourceCells &source = field->source;
    components = source.field.components;
    interpolant = field;
    for (const Vec &x : source.points)
      bounds.extend(x);
    // CalculiX gives a plane model a thickness, about z = 0.
    plane = std::clamp(0., bounds.lower[2], bounds.upper[2]);
    for (const std::string &remark : source.remarks)
      parameters.warn(parameters.block.title() + ": " + remark + ".");
    return fmt::format("{} on {} cells", source.field.summary, source.shapes.size()) + largest_of(source.field.values);
  }

  std::string read_points() {
    if (parameters.has("Step"))
      throw InputError("a table has no steps. Remove 'Step'.");
    const std::string text = read_text(parameters.path("File"), limits::table_bytes);
    const TextTable table(text, parameters.path("File").string(),
                          [](const Heading &h) { return axis_of(h).has_value(); });
    std::vector<unsigned> axes, columns;
    for (unsigned d = 0; d < parameters.scope.dim; ++d)
      if (const auto column = table.only(table.find([&](const Heading &h) { return axis_of(h) == d; }),
                                         std::string(1, "xyz"[d]), "Remove one.")) {
        axes.push_back(d);
        columns.push_back(*column);
      }
    if (axes.empty())
      throw table.error("no column is x, y or z. " + table.list_columns() + " Head the coordinates so.");
    for (const std::string &name : split(parameters.text("Quantity"), ',')) {
      columns.push_back(table.named(name));
      components.push_back(table.headings[columns.back()].name);
    }
    const NumberTable numbers = table.complete_numbers(columns);
    std::vector<Vec> points(numbers.rows.size());
    std::vector<double> values(points.size() * components.size());
    for (std::size_t c = 0; c < columns.size(); ++c) {
      const double factor =
          table.conversion_factor(columns[c], columns[c < axes.size() ? 0 : axes.size()], "Give them in one unit.");
      for (std::size_t p = 0; p < points.size(); ++p)
        (c < axes.size() ? points[p][axes[c]] : values[p * components.size() + c - axes.size()]) =
            factor * numbers.rows[p][c];
    }
    for (const Vec &x : points)
      bounds.extend(x);
    if (!(bounds.diagonal() > 0))
      throw table.error("its points are all at one place. Give more, or use a 'Value'.");
    const std::string summary = numbers.summary + largest_of(values);
    interpolant = std::make_shared<PointField>(std::move(points), std::move(values), axes);
    return summary;
  }

  const Parameters &parameters;
  double scale, plane = 0;
  Box bounds;
  std::shared_ptr<const Interpolant> interpolant;
};

const Registration<FileField> registration("file", "A result on its own cells, or values at scattered points.");

} // namespace
} // namespace fissura
