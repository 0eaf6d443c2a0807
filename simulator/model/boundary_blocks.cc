#include "simulator/model/model_reader.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// To nine decimal digits of `scale`, so that "x == 0.3" holds in spite of round-off.
double rounded(double value, double scale) {
  const int digits = 9 - static_cast<int>(std::floor(std::log10(scale)));
  const double power = std::pow(10., std::abs(digits));
  return digits >= 0 ? std::round(value * power) / power : std::round(value / power) * power;
}

} // namespace

Expression boundary_condition(const Parameters &block) {
  for (const std::string name : {"nx", "ny", "nz"})
    if (block.scope.constants.count(name) != 0 && block.text("Where").find(name) != std::string::npos)
      throw block.error("Where",
                        "'" + name + "' is a component of the normal here, and also a constant. Rename the constant.");
  return {block.text("Where"), block.scope.constants, {"x", "y", "z", "nx", "ny", "nz"}, block.place("Where")};
}

std::vector<unsigned> picked_faces(const Parameters &block, const Body &body) {
  std::vector<std::string> taken = body.boundary_names();
  for (const auto &group : body.node_groups)
    taken.push_back(group.first);
  taken.emplace_back("everywhere");
  if (find_name(block.block.name, taken))
    throw block.error("the mesh already has a boundary of this name. Choose another.");
  const Expression condition = boundary_condition(block);
  const double scale = std::max(body.bounds.lower.norm(), body.bounds.upper.norm());
  std::vector<unsigned> faces;
  for (unsigned f = 0; f < body.surface.size(); ++f) {
    const Plane middle = body.middle(body.surface[f]);
    std::array<double, 6> values{};
    for (unsigned d = 0; d < 3; ++d) {
      values[d] = rounded(middle.point[d], scale);
      values[3 + d] = rounded(middle.normal[d], 1);
    }
    if (condition(values.data()) != 0)
      faces.push_back(f);
  }
  if (faces.empty())
    throw block.error("Where",
                      fmt::format("it holds at the centre of no face. The mesh spans {} to {}. Check the units, and "
                                  "leave a margin, as in 'abs(x - 5) < 0.01'.",
                                  to_text(body.bounds.lower, body.dim), to_text(body.bounds.upper, body.dim)));
  return faces;
}

} // namespace fissura
