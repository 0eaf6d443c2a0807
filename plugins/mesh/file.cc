#include "base/text.h"
#include "mesh/mesh_conversion.h"
#include "mesh/readers/gmsh_reader.h"
#include "mesh/readers/inp_reader.h"
#include "mesh/readers/med_reader.h"
#include "mesh/readers/unv_reader.h"
#include "simulator/interfaces/mesh.h"

namespace fissura {
namespace {

class FileMesh : public MeshPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("File", Entry::Type::path, "Gmsh (.msh, .geo), MED (.med), I-DEAS (.unv) or Abaqus (.inp).")};
  }

  explicit FileMesh(const Parameters &parameters) : parameters(parameters), path(parameters.path("File")) {}

  std::optional<CoarseMesh> generate() const override {
    try {
      const std::string extension = fold(path.extension().string());
      check_file(path, limits::mesh_file_bytes);
      if (extension == ".geo" && parameters.scope.validating)
        return {};
      return convert(read(extension), parameters.scope.dim);
    } catch (const InputError &error) {
      throw parameters.error("File", error.what());
    }
  }

private:
  RawMesh read(const std::string &extension) const {
    if (extension == ".geo")
      return run_geo(path, parameters.scope.dim, parameters.scope.constants);
    if (extension == ".msh")
      return read_msh(path);
    if (extension == ".med")
      return read_med(path);
    if (extension == ".unv")
      return parse_unv(read_text(path, limits::mesh_file_bytes), path.string());
    if (extension == ".inp")
      return parse_inp(read_text(path, limits::mesh_file_bytes), path);
    throw InputError("its format is not known from its ending. Use .msh, .geo, .med, .unv or .inp.");
  }

  const Parameters &parameters;
  std::filesystem::path path;
};

const Registration<FileMesh>
    registration("file", "A mesh file. Regions and boundaries keep its names or numbers. A .geo file is a "
                         "script, which sees the `Constants` and can run any command: use only ones you trust.");

} // namespace
} // namespace fissura
