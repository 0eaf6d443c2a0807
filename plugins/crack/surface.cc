#include "base/text.h"
#include "enrichment/cracks/triangle_sheet.h"
#include "enrichment/cracks/triangulated_surface.h"
#include "mesh/readers/readers.h"
#include "simulator/interfaces/crack.h"

namespace fissura {
namespace {

class Surface : public CrackPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("File", Entry::Type::path, "STL, text or binary, in the mesh's coordinates and units.")};
  }

  explicit Surface(const Parameters &parameters) : parameters(parameters) {
    if (parameters.scope.dim != 3)
      throw parameters.error("a surface is a 3D crack. In 2D use 'polyline'.");
    const std::filesystem::path path = parameters.path("File");
    blaming_the_file([&] {
      std::vector<std::array<Vec, 3>> triangles;
      for (const auto &[a, b, c] : parse_stl(read_bytes(path, limits::table_bytes), path.string()))
        triangles.push_back({vec(a[0], a[1], a[2]), vec(b[0], b[1], b[2]), vec(c[0], c[1], c[2])});
      sheet = sew(triangles);
    });
  }

  void shape(const Body &body, Crack &crack) const override {
    blaming_the_file([&] {
      crack.surface = std::make_shared<TriangulatedSurface>(sheet.vertices, sheet.triangles, rims(sheet, body), &body);
    });
  }

private:
  void blaming_the_file(const std::function<void()> &work) const {
    try {
      work();
    } catch (const InputError &error) {
      throw parameters.error("File", error.what());
    }
  }

  const Parameters &parameters;
  TriangleSheet sheet;
};

const Registration<Surface>
    registration("surface", "A 3D crack of any shape, as triangles from CAD or a scan. Its edges inside the body are "
                            "fronts. Its positive side is that from which the vertices run anticlockwise.");

} // namespace
} // namespace fissura
