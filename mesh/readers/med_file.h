#pragma once

#include "base/errors.h"
#include "base/isolation.h"
#include "mesh/readers/raw_mesh.h"

#include <med.h>

namespace fissura {

/// An open MED file, at one of its meshes. Its members throw an InputError.
class MedFile {
public:
  explicit MedFile(const std::filesystem::path &path);
  MedFile(const MedFile &) = delete;
  MedFile &operator=(const MedFile &) = delete;
  ~MedFile() { MEDfileClose(id); }

  template <typename Result>
  Result checked(Result result) const {
    if (result < 0)
      throw InputError(place + ": this is not a MED file of version 2.3 to 5, or it is damaged. Export it again.");
    return result;
  }

  /// The cells of one type, from `first` on among the elements.
  struct CellBlock {
    med_geometry_type type;
    std::size_t first;
    std::vector<med_int> nodes;
  };
  /// Reads the mesh of this name; with none, the first of dimension `dim`.
  std::vector<CellBlock> read_mesh(const std::string &name, unsigned dim, RawMesh &raw);

  std::string place;
  med_idt id = -1;

private:
  std::size_t count(med_entity_type entity, med_geometry_type type, med_data_type data) const;
  void add_to_groups(med_entity_type entity, med_geometry_type type, std::size_t n, std::size_t first,
                     std::map<std::string, std::vector<unsigned>> &sets);
  void read_families();
  bool select(int number);
  void choose_mesh(const std::string &name, unsigned dim, RawMesh &raw);
  void read_nodes(RawMesh &raw);

  std::optional<ScratchFolder> scratch;
  std::array<char, MED_NAME_SIZE + 1> mesh{};
  std::size_t n_axes = 0;
  med_int mesh_dim = 0;
  med_int step = MED_NO_DT, iteration = MED_NO_IT;
  std::map<med_int, std::vector<std::string>> groups;
};

} // namespace fissura
