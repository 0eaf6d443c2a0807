#pragma once

#include "mesh/body.h"
#include "mesh/coarse_edits.h"

#include <functional>

namespace fissura {

/// By face of the body's `surface`, a number for its patch: the faces that meet without an edge, and are in the same of
/// these groups.
std::vector<unsigned> surface_patches(const Body &body, const std::vector<std::string> &groups);

/// The part of a body's surface on which a condition holds.
///
/// A condition that picks a patch, or a part of one, by a margin, such as x < 0.01, also holds on a narrow band of the
/// patches beside it. Those bands are left out.
class PickedSurface {
public:
  /// Of a point and the outward normal there.
  using Condition = std::function<bool(const Plane &)>;
  PickedSurface(const Body &body, const std::vector<unsigned> &patches, Condition condition);

  /// The faces of `surface` on which it holds; of those that it holds on in part, at their centre.
  std::vector<unsigned> faces;
  /// The area that they wrongly take in or leave out, as a share of the picked one.
  double misfit = 0;
  static constexpr double notable_misfit = 0.003;

  /// Divides the cells of the body's mesh, so that their faces follow the rim of the picked part better. False if
  /// there is nothing to gain. Hexahedra can only be divided by whole layers.
  bool fit(CoarseMesh &mesh) const;

private:
  /// A point of a face, by its share of the way along the face's first and last edge from its first vertex.
  Plane at(unsigned face, const Vec &shares) const;
  std::vector<Vec> corners_within(double inset) const;
  std::vector<Vec> samples(unsigned face, double inset) const;
  void leave_out_margins(const std::vector<unsigned> &patch, const std::vector<std::vector<Plane>> &held);
  double inset_of(unsigned face) const;
  /// For each edge of a face, the share of the way along it at which the condition changes first.
  std::vector<std::optional<double>> roots(unsigned face) const;

  const Body &body;
  const Condition condition;
  /// By face: the share of it that is picked.
  Vector picked;
  double area = 0;
  /// The faces through which the rim runs.
  std::vector<unsigned> crossed;
};

} // namespace fissura
