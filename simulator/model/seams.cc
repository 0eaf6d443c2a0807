#include "simulator/model/model_reader.h"

#include "base/sets.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// A gap under this share of a face's size is none.
constexpr double touching_gap = 1e-3;
constexpr std::size_t most_warnings = 3;

struct Seam {
  unsigned piece, other;
  Box box;
  bool is_on_crack = false;
};

/// The faces of the surface that have a cell right outside them, gathered where they hang together.
std::map<unsigned, Seam> find_seams(const Body &body, const std::vector<Crack> &cracks) {
  std::vector<std::string> lips;
  for (const Crack &crack : cracks)
    for (const auto *lip : {&crack.upper_lip, &crack.lower_lip})
      lips.insert(lips.end(), lip->begin(), lip->end());
  const std::vector<bool> is_lip = body.labels_of(lips);
  std::vector<std::pair<Body::Face, unsigned>> touching;
  DisjointSets groups(body.vertices.size());
  for (const Body::Face &face : body.surface) {
    const Plane middle = body.middle(face);
    const std::vector<unsigned> corners = body.face_vertices(face);
    const double gap = touching_gap * (body.vertices[corners[0]] - body.vertices[corners[1]]).norm();
    if (const auto beyond = body.locate(middle.point + gap * middle.normal);
        beyond && beyond->cell != face.cell && !is_lip[body.label(face)]) {
      touching.emplace_back(face, beyond->cell);
      for (const unsigned corner : corners)
        groups.join(corners[0], corner);
    }
  }
  std::map<unsigned, Seam> seams;
  for (const auto &[face, beyond] : touching) {
    const std::vector<unsigned> corners = body.face_vertices(face);
    Seam &seam = seams.emplace(groups.find(corners[0]), Seam{body.piece[face.cell], body.piece[beyond]}).first->second;
    for (const unsigned corner : corners) {
      seam.box.extend(body.vertices[corner]);
      for (const Crack &crack : cracks)
        seam.is_on_crack =
            seam.is_on_crack || crack.surface->distance(body.vertices[corner]) < 0.01 * body.map(face.cell).size();
    }
  }
  return seams;
}

} // namespace

std::vector<std::string> warn_of_seams(const Body &body, const std::vector<Crack> &cracks) {
  std::map<unsigned, Box> boxes;
  std::vector<unsigned> piece_at(body.vertices.size(), invalid);
  std::map<std::pair<unsigned, unsigned>, Vec> hinges;
  const bool has_pieces = contains(body.piece, 1U);
  for (std::size_t i = 0; has_pieces && i < body.connectivity.size(); ++i) {
    const unsigned vertex = body.connectivity[i], piece = body.piece[i / body.element.n_vertices];
    boxes[piece].extend(body.vertices[vertex]);
    if (const unsigned before = std::exchange(piece_at[vertex], piece); before != invalid && before != piece)
      hinges.emplace(std::minmax(before, piece), body.vertices[vertex]);
  }
  const auto span = [&](const Box &box) {
    return fmt::format("from {} to {}", to_text(box.lower, body.dim), to_text(box.upper, body.dim));
  };
  const auto pieces = [&](const std::pair<unsigned, unsigned> &pair) {
    const auto name = [&](unsigned piece) {
      const auto cell = std::find(body.piece.begin(), body.piece.end(), piece) - body.piece.begin();
      const std::vector<std::string> &regions = body.cell_labels[body.cell_label[cell]];
      return span(boxes[piece]) + (regions.empty() ? "" : " (region '" + regions.back() + "')");
    };
    return fmt::format("The piece of the mesh {} and the piece {}", name(pair.first), name(pair.second));
  };

  std::vector<std::string> warnings;
  std::vector<std::pair<unsigned, unsigned>> named;
  const char *remedy = "Merge the nodes there, or in Gmsh use BooleanFragments.";
  for (const auto &[group, seam] : find_seams(body, cracks)) {
    const std::pair<unsigned, unsigned> pair = std::minmax(seam.piece, seam.other);
    if (warnings.size() == most_warnings || contains(named, pair) || (seam.piece == seam.other && seam.is_on_crack))
      continue;
    named.push_back(pair);
    warnings.push_back(seam.piece == seam.other
                           ? fmt::format("The mesh touches itself {} but is not joined there, so it has a slit that no "
                                         "Crack describes. {}",
                                         span(seam.box), remedy)
                           : fmt::format("{} touch {} but are not joined, so no force passes between them. {}",
                                         pieces(pair), span(seam.box), remedy));
  }
  for (const auto &[pair, place] : hinges)
    if (warnings.size() < most_warnings && !contains(named, pair) &&
        std::none_of(cracks.begin(), cracks.end(), std::mem_fn(&Crack::meshed)))
      warnings.push_back(fmt::format("{} touch at {}, but share no face, so they are not joined soundly. {}",
                                     pieces(pair), to_text(place, body.dim), remedy));
  return warnings;
}

} // namespace fissura
