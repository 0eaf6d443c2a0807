#include "simulator/interfaces/load.h"
#include "simulator/model/boundary_points.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A resultant that strays from the force by less than this share is so because of the mesh, and is put right.
constexpr double mesh_stray = 0.05;

class Bearing : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Boundary", Entry::Type::boundaries, "The wall of a hole."),
            Entry("Force", Entry::Type::vector, "The pin's force on it; in 2D per unit thickness.")};
  }

  explicit Bearing(const Parameters &parameters) : points(boundary_points(parameters)) {
    if (parameters.scope.axisymmetric)
      throw parameters.error("a bearing load cannot be combined with axisymmetry. Use a 3D model.");
    const Vec force = parameters.vector("Force");
    const Vec push = points.empty() || force.norm() == 0 ? Vec() : find_push(parameters, force);
    loading.boundaries = parameters.names("Boundary");
    loading.traction = [push](const Vec &, const Vec &normal) { return std::min(push * normal, 0.) * normal; };
    points = {};
  }

private:
  /// The pressure is -push · n where that is positive, so its resultant is this times `push`.
  Mat spread(const Vec &push) const {
    Mat sum;
    for (const SurfacePoint &point : points)
      if (push * point.normal < 0)
        sum += point.weight * outer_product(point.normal, point.normal);
    return sum;
  }

  Vec find_push(const Parameters &parameters, const Vec &force) const {
    const Mat first = spread(force);
    if (!((first * solve_singular(first, force, 1e-3) - force).norm() < 0.01 * force.norm()))
      throw parameters.error(
          "Force", "no pressure on this boundary gives it. Name a hole, and keep the force square to its axis.");
    Vec push = force.norm_square() / (force * first * force) * force;
    if (const Vec aside = first * push - force; aside.norm() > mesh_stray * force.norm()) {
      parameters.warn(fmt::format("{} is on a part of a hole, so its pressure adds a force of {} to the side. That is "
                                  "right only if a plane of symmetry takes it.",
                                  parameters.block.title(), to_text(aside, parameters.scope.dim)));
      return push;
    }
    for (unsigned iteration = 0; iteration < 5; ++iteration)
      push += solve_singular(spread(push), force - spread(push) * push, 1e-3);
    return push;
  }

  std::vector<SurfacePoint> points;
};

const Registration<Bearing> registration("bearing",
                                         "A pin's force, as a cosine pressure on the loaded half of a hole.");

} // namespace
} // namespace fissura
