#include "simulator/interfaces/load.h"
#include "simulator/model/boundary_points.h"

namespace fissura {
namespace {

class Force : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return {Entry("Boundary", Type::boundaries, "Where it acts."),
            Entry("Force", Type::vector, "In 2D per unit thickness, and in axisymmetry per radian.").optional("none"),
            Entry("Moment", Type::text, "A vector; in 2D one number, anticlockwise.").optional("none"),
            Entry("About", Type::vector, "Where the force acts. If automatic, at the boundary's centroid.")
                .optional("automatic")};
  }

  explicit Force(const Parameters &parameters) {
    if (!parameters.has("Force") && !parameters.has("Moment"))
      throw parameters.error("it has neither a 'Force' nor a 'Moment'. Give one, or both.");
    for (const char *entry : {"Moment", "About"})
      if (parameters.has(entry) && parameters.scope.axisymmetric)
        throw parameters.error(entry, "it cannot be combined with axisymmetry. Remove it.");
    const Vec force = parameters.has("Force") ? parameters.vector("Force") : Vec();
    Vec moment = parameters.has("Moment") ? axial_vector(parameters, "Moment") : Vec();
    const std::vector<SurfacePoint> points = boundary_points(parameters);
    double area = 0;
    Vec centroid;
    for (const SurfacePoint &point : points) {
      area += point.weight;
      centroid += point.weight / area * (point.x - centroid);
    }
    Mat inertia;
    for (const SurfacePoint &point : points) {
      const Vec r = point.x - centroid;
      inertia += point.weight * (r.norm_square() * identity() - outer_product(r, r));
    }
    if (parameters.has("About"))
      moment += cross(parameters.vector("About") - centroid, force);
    loading.boundaries = parameters.names("Boundary");
    // Of all tractions with this resultant, this one is the least in the mean square.
    loading.traction = [=, spin = solve_singular(inertia, moment, 1e-14)](const Vec &x, const Vec &) {
      return force / area + cross(spin, x - centroid);
    };
  }
};

const Registration<Force> registration("force", "A force and a moment on boundaries, spread as a linear traction.");

} // namespace
} // namespace fissura
