#include "base/sets.h"
#include "base/text.h"
#include "input/tables/point_table.h"
#include "input/tables/table_entries.h"
#include "mesh/fields/field_file.h"
#include "mesh/fields/point_field.h"
#include "mesh/readers/readers.h"
#include "simulator/interfaces/field.h"

#include <fmt/format.h>

namespace fissura {
namespace {

class FileField : public FieldPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return with_table_entries(
        {Entry(
             "File", Type::path,
             "A result of CalculiX (.frd, .dat), Code_Aster (MED, .resu, .unv, .pos) or VTK (.vtu, .pvtu, .pvd). Or a "
             "table of points with some of the columns x, y and z; the field does not vary along the others."),
         Entry("Quantity", Type::text,
               "Its name in the file, such as `STRESS`; or the arrays or the columns of its components.")
             .of_names(),
         Entry("Components", Type::text, "What they are, if their names do not say: `xx, yy, xy`, or `x, y`.")
             .optional("automatic"),
         Entry("Step", Type::integer, "CalculiX's step or MED's number; where the file has none, the place from 1.")
             .optional("last"),
         Entry("Time", Type::number, "The result at this time, instead of the last one of a `Step`.").optional("last"),
         Entry("Scale", Type::number,
               "A factor on the values. If it is the one by which `Units` converts them, it counts once.")
             .by_default("1")},
        "`x`, `y`, `z` and `time`.");
  }

  explicit FileField(const Parameters &parameters) : parameters(parameters), scale(parameters.number("Scale")) {
    const std::filesystem::path path = parameters.path("File");
    const FieldRequest request{join(parameters.items("Quantity")), parameters.optional_integer("Step"),
                               parameters.optional_number("Time")};
    std::string summary;
    bool is_table = false;
    try {
      const std::string text = is_result_file(path) ? "" : read_text(path, limits::table_bytes);
      is_table = !is_result_file(path) && !is_listing(text);
      summary = is_table ? read_table(text, request)
                : text.empty()
                    ? use(read_result_file(path, request))
                    : use(SourceCells(parse_listing(text, path.string(), request, !has_unfinished_job(path))));
    } catch (const InputError &error) {
      throw parameters.error("File", error.what());
    }
    if (!is_table)
      refuse_table_entries(parameters);
    name_components();
    count_conversion_once();
    double largest = 0;
    for (const double value : known_values())
      largest = std::fmax(largest, std::abs(scale * value));
    parameters.report_reading("File", fmt::format("{}; from {} to {}; the largest value is {:.4g}", summary,
                                                  to_text(bounds.lower, parameters.scope.dim),
                                                  to_text(bounds.upper, parameters.scope.dim), largest));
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

  const std::vector<double> &known_values() const override { return interpolant->known_values(); }

private:
  void warn_of(const std::vector<std::string> &remarks) const {
    for (const std::string &remark : remarks)
      parameters.warn(parameters.block.title() + ": " + remark + ".");
  }

  std::string use(SourceCells source) {
    components = source.field.components;
    for (const Vec &x : source.points)
      bounds.extend(x);
    // CalculiX gives a plane model a thickness, about z = 0.
    plane = std::clamp(0., bounds.lower[2], bounds.upper[2]);
    warn_of(source.remarks);
    if (!source.shapes.empty()) {
      std::string summary = fmt::format("{} on {} cells", source.field.summary, source.shapes.size());
      interpolant = std::make_shared<MeshField>(std::move(source));
      return summary;
    }
    const bool is_flat = bounds.upper[2] == bounds.lower[2];
    PointCloud cloud{{}, {}, indices(is_flat ? 2 : 3)};
    for (std::size_t p = 0, n = components.size(); p < source.points.size(); ++p)
      if (const double *values = &source.field.values[p * n]; !std::isnan(values[0])) {
        cloud.points.push_back(is_flat ? vec(source.points[p][0], source.points[p][1]) : source.points[p]);
        cloud.values.insert(cloud.values.end(), values, values + n);
      }
    cloud.merge_repeats();
    if (cloud.points.size() < 2)
      throw InputError("its points are all at one place. Give more, or use a 'Value'.");
    std::string summary = fmt::format("{} at {} points", source.field.summary, cloud.points.size());
    interpolant = std::make_shared<PointField>(std::move(cloud));
    return summary;
  }

  std::string read_table(const std::string &text, const FieldRequest &request) {
    PointTable table = parse_points(text, parameters.path("File").string(), parameters.scope.dim, request,
                                    table_options(parameters), scale != 1);
    components = table.components;
    source_unit = table.unit;
    conversion = table.conversion;
    for (const Vec &x : table.cloud.points)
      bounds.extend(x);
    warn_of(table.remarks);
    interpolant = std::make_shared<PointField>(std::move(table.cloud));
    return table.summary;
  }

  void name_components() {
    if (components.size() > most_components)
      throw parameters.error(
          "Quantity", fmt::format("it has {} components, which no load takes. Choose another.", components.size()));
    if (!parameters.has("Components"))
      return;
    if (parameters.items("Components").size() != components.size())
      throw parameters.error("Components", fmt::format("the 'Quantity' has {}. Name each.", components.size()));
    components = parameters.items("Components");
  }

  /// `Scale` may be the conversion that `Units` has made already, or a factor on the load; but not both in one.
  void count_conversion_once() {
    if (scale == 1 || is_same_factor(conversion, 1))
      return;
    if (is_same_factor(std::abs(scale), conversion))
      scale = std::copysign(1., scale);
    else if (std::abs(std::log(std::abs(scale) / conversion)) <= std::abs(std::log(std::abs(scale))))
      throw parameters.error("Scale",
                             fmt::format("'Units' converts the values from '{}' by {:g}, and this may hold that "
                                         "factor or not. Remove it, or take the unit out of the heading.",
                                         excerpt(source_unit), conversion));
  }

  const Parameters &parameters;
  double scale, plane = 0;
  Box bounds;
  std::shared_ptr<const Interpolant> interpolant;
};

const Registration<FileField> registration("file", "A result on its own cells, or values at scattered points.");

} // namespace
} // namespace fissura
