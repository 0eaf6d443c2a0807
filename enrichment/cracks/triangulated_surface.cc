#include "enrichment/cracks/triangulated_surface.h"

#include "base/sets.h"

namespace fissura {
namespace {

/// Triangles that were clipped to one mesh must reach the surface of any other, and slits between them must not hold
/// the lips together. The overhang that ensures both is the lesser of these shares of the crack and of a cell.
constexpr double overhang_of_crack = 0.02, overhang_of_cell = 0.05;
constexpr std::size_t n_remembered = 2048;

} // namespace

TriangulatedSurface::TriangulatedSurface(std::vector<Vec> given_vertices, std::vector<std::array<unsigned, 3>> given,
                                         std::vector<Front> fronts, const Body *body)
    : vertices(std::move(given_vertices)), triangles(std::move(given)), fronts(std::move(fronts)) {
  std::vector<Patch> facets;
  Box whole;
  for (const auto &[a, b, c] : triangles) {
    const Vec u = vertices[b] - vertices[a], v = vertices[c] - vertices[a];
    if (cross(u, v).norm() <= 1e-8 * std::max(u.norm_square(), v.norm_square()))
      continue;
    facets.push_back({{vertices[a], vertices[b], vertices[c]}, unit(cross(u, v))});
    Box box;
    for (const Vec &vertex : facets.back().polygon) {
      box.extend(vertex);
      whole.extend(vertex);
    }
    sagittas.push_back(0.1 * box.diagonal());
  }
  for (const Patch &facet : facets)
    overhangs.push_back(std::min(overhang_of_crack * whole.diagonal(),
                                 body != nullptr ? overhang_of_cell * body->cell_size(mean(facet.polygon)) : infinity));
  tree = PatchTree(std::move(facets));
}

const TriangulatedSurface::Foot &TriangulatedSurface::foot(const Vec &x) const {
  if (remembered.empty())
    remembered.assign(n_remembered, {vec(std::nan(""), 0), {}});
  std::array<std::uint64_t, 3> bits{};
  std::memcpy(bits.data(), &x[0], sizeof(bits));
  auto &[point, answer] = remembered[scatter(bits[0] + 3 * bits[1] + 7 * bits[2]) % n_remembered];
  if (point != x) {
    answer = find_foot(x);
    point = x;
  }
  return answer;
}

TriangulatedSurface::Foot TriangulatedSurface::find_foot(const Vec &x) const {
  const auto [t, point, distance] = tree.nearest(x);
  const Vec &normal = tree.patches[t].normal;
  const double beyond = reject(x - point, normal).norm();

  Foot result{{x - ((x - point) * normal) * normal, normal}, -infinity};
  FrontFrame frame;
  double r = infinity;
  bool is_beside = false;
  for (const Front &front : fronts)
    if (const FrontFrame near = front.closest(x); front.distance(x, near) < r) {
      r = front.distance(x, near);
      frame = near;
      is_beside = near.s >= 0 && near.s <= front.length();
    }
  if (r < infinity) {
    const double past = (x - frame.point) * frame.e1;
    const bool is_at_front = r <= distance || (past > 0 && r <= 1.3 * distance);
    if (is_at_front)
      result.plane = {frame.point + past * frame.e1, frame.e2};
    result.ahead = is_at_front || (past > 0 && r < sagittas[t]) ? past : -r;
    if (is_beside && r < distance + sagittas[t])
      return result;
  }
  if (beyond > overhangs[t])
    result.ahead = std::max(result.ahead, beyond - overhangs[t]);
  return result;
}

} // namespace fissura
