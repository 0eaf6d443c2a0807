#include "mesh/cad/cad_part.h"

#include "base/errors.h"

#include <fmt/format.h>
#include <gmsh.h>

namespace fissura {
namespace {

namespace occ = gmsh::model::occ;

/// Gaps are sewn up to the first, in millimetres. Healing takes out what is under the second share of the part.
constexpr double sewn_gap = 1e-6, healed_share = 1e-4;

gmsh::vectorpair entities(unsigned dim) {
  gmsh::vectorpair found;
  occ::getEntities(found, static_cast<int>(dim));
  return found;
}

} // namespace

CadPart::CadPart(const std::filesystem::path &path, unsigned dim, bool heals) : dim(dim) {
  gmsh::vectorpair result;
  occ::importShapes(path.string(), result, false);
  if (dim == 3 && entities(dim).empty())
    occ::healShapes(result, {}, sewn_gap, false, false, false, true, true);
  if (entities(dim).empty())
    throw InputError(fmt::format("{}: it holds no {}{}. Export the part as one.", path.string(),
                                 dim == 3 ? "closed solid" : "face", describe_opening()));
  std::vector<gmsh::vectorpair> origins;
  if (entities(dim).size() > 1)
    occ::fragment(entities(dim), {}, result, origins);
  occ::synchronize();
  gmsh::model::getBoundingBox(-1, -1, bounds.lower[0], bounds.lower[1], bounds.lower[2], bounds.upper[0],
                              bounds.upper[1], bounds.upper[2]);
  for (const auto &[body_dim, tag] : entities(dim)) {
    double own = 0;
    occ::getMass(body_dim, tag, own);
    volume += std::abs(own);
  }
  faces = measure_faces();
  for (const auto &[name, face] : dim == 3 ? named_faces(path) : decltype(named_faces(path))())
    names.emplace_back(name, most_like(face));
  if (!heals)
    return;
  occ::healShapes(result, {}, healed_share * bounds.diagonal());
  occ::synchronize();
  name_as_before_healing();
}

std::map<int, CadPart::Face> CadPart::measure_faces() const {
  std::map<int, Face> found;
  for (const auto &[face_dim, tag] : entities(dim - 1)) {
    Face &face = found[tag];
    occ::getMass(face_dim, tag, face.area);
    occ::getCenterOfMass(face_dim, tag, face.centre[0], face.centre[1], face.centre[2]);
  }
  return found;
}

int CadPart::most_like(const Face &face) const {
  const auto unlikeness = [&](const auto &entry) {
    const auto size = [&](const Face &of) { return std::pow(std::abs(of.area), 1. / (dim - 1)); };
    return (entry.second.centre - face.centre).norm() + std::abs(size(entry.second) - size(face));
  };
  const auto is_more_alike = [&](const auto &a, const auto &b) { return unlikeness(a) < unlikeness(b); };
  return std::min_element(faces.begin(), faces.end(), is_more_alike)->first;
}

void CadPart::name_as_before_healing() const {
  std::map<int, std::vector<int>> heirs;
  for (const auto &[tag, healed] : measure_faces())
    heirs[most_like(healed)].push_back(tag);
  for (const auto &[number, tags] : heirs)
    gmsh::model::addPhysicalGroup(static_cast<int>(dim) - 1, tags, number);
}

// An edge of a closed shell is in two faces, or twice in one as its seam.
std::string CadPart::describe_opening() const {
  occ::synchronize();
  std::map<int, std::vector<int>> faces_at;
  for (const auto &face : dim == 3 ? entities(2) : gmsh::vectorpair()) {
    gmsh::vectorpair edges;
    gmsh::model::getBoundary({face}, edges, false, false);
    for (const auto &edge : edges)
      faces_at[std::abs(edge.second)].push_back(face.second);
  }
  for (const auto &[edge, own] : faces_at) {
    double length = 0;
    occ::getMass(1, edge, length);
    if (Vec x; own.size() == 1 && length > sewn_gap) {
      occ::getCenterOfMass(1, edge, x[0], x[1], x[2]);
      return fmt::format(": face {} has an open edge around {}", own[0], to_text(x, 3));
    }
  }
  return "";
}

std::string CadPart::describe(int face, double millimetre) const {
  return fmt::format("face {}, around {}", face, to_text(millimetre * faces.at(face).centre, dim));
}

} // namespace fissura
