#include "simulator/model/model_reader.h"

#include "base/sets.h"
#include "base/text.h"
#include "mesh/picked_surface.h"
#include "mesh/polytope.h"
#include "mesh/surface_fit.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// To nine decimal digits of `scale`, so that "x == 0.3" holds in spite of round-off.
double rounded(double value, double scale) {
  const int digits = 9 - static_cast<int>(std::floor(std::log10(scale)));
  const double power = std::pow(10., std::abs(digits));
  return digits >= 0 ? std::round(value * power) / power : std::round(value / power) * power;
}

/// Each pass halves the gap between the faces and a curved rim, or one of its corners.
constexpr unsigned most_passes = 16;
/// From the surface, as a share of the diagonal.
constexpr double furthest_point = 0.02;

Expression boundary_condition(const Parameters &block) {
  for (const std::string name : {"nx", "ny", "nz"})
    if (block.scope.constants.count(name) != 0 && block.text("Where").find(name) != std::string::npos)
      throw block.error("Where",
                        "'" + name + "' is a component of the normal here, and also a constant. Rename the constant.");
  return {block.text("Where"), block.scope.constants, {"x", "y", "z", "nx", "ny", "nz"}, block.place("Where")};
}

std::vector<unsigned> patch_at(const Body &body, const std::vector<unsigned> &patches, const Vec &x) {
  const auto distance = [&](unsigned f) {
    return (closest_point(body.polygon(body.surface[f]).vertices, x) - x).norm();
  };
  std::vector<unsigned> faces = indices(body.surface.size());

  const unsigned patch = patches[*std::min_element(faces.begin(), faces.end(),
                                                   [&](unsigned a, unsigned b) { return distance(a) < distance(b); })];
  faces.erase(std::remove_if(faces.begin(), faces.end(), [&](unsigned f) { return patches[f] != patch; }), faces.end());
  return faces;
}

} // namespace

void check_boundary(const Parameters &block) {
  if (block.has("Where") == block.has("Point"))
    throw block.error("it needs a 'Where' or a 'Point'. Give one of them.");
  if (block.has("Where"))
    boundary_condition(block);
}

std::vector<unsigned> picked_faces(const Parameters &block, const std::vector<std::string> &groups, bool may_split,
                                   CoarseMesh &mesh, std::unique_ptr<Body> &body) {
  std::vector<std::string> taken = body->boundary_names();
  for (const auto &group : body->node_groups)
    taken.push_back(group.first);
  taken.emplace_back("everywhere");
  if (find_name(block.block.name, taken))
    throw block.error("the mesh already has a boundary of this name. Choose another.");
  const std::string span = fmt::format("The mesh spans {} to {}.", to_text(body->bounds.lower, body->dim),
                                       to_text(body->bounds.upper, body->dim));
  if (block.has("Point")) {
    const Vec x = block.vector("Point");
    if (!surface_near(*body, x, furthest_point * body->bounds.diagonal()))
      throw block.error("Point", "it is not on the surface. " + span + " Check it, and its units.");
    return patch_at(*body, surface_patches(*body, groups), x);
  }
  const Expression expression = boundary_condition(block);
  const double scale = std::max(body->bounds.lower.norm(), body->bounds.upper.norm());
  const auto holds = [&](const Plane &place) {
    std::array<double, 6> values{};
    for (unsigned d = 0; d < 3; ++d) {
      values[d] = rounded(place.point[d], scale);
      values[3 + d] = rounded(place.normal[d], 1);
    }
    return expression(values.data()) != 0;
  };
  const auto fit = [&]() -> PickedSurface {
    for (unsigned pass = 0;; ++pass) {
      PickedSurface picked(*body, surface_patches(*body, groups), holds);
      if (pass == most_passes || !picked.fit(mesh))
        return picked;
      body = std::make_unique<Body>(mesh);
    }
  };
  const std::optional<CoarseMesh> hexahedra =
      may_split && mesh.dim == 3 && !mesh.simplex ? std::optional(mesh) : std::nullopt;
  std::optional<PickedSurface> picked = fit();
  if (picked->misfit > PickedSurface::notable_misfit && hexahedra) {
    split_hexahedra(mesh = *hexahedra);
    body = std::make_unique<Body>(mesh);
    picked.emplace(fit());
    block.warn(block.block.title() + ": hexahedra cannot follow its rim, so the mesh is split into tetrahedra.");
  }
  if (picked->faces.empty())
    throw block.error("Where", "it holds on no face. " + span +
                                   " Check the units, and leave a margin, as in 'abs(x - 5) < 0.01'.");
  if (picked->misfit > PickedSurface::notable_misfit)
    block.warn(fmt::format("{}: the cells cannot be divided along its rim, so about {:.1f} % of its area is "
                           "misplaced. Use tetrahedra, or a finer mesh.",
                           block.block.title(), 100 * picked->misfit));
  return picked->faces;
}

} // namespace fissura
