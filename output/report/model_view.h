#pragma once

#include "equilibrium/problem.h"
#include "output/report/picture.h"

namespace fissura {

/// The part's surface as glass, or in 2D its area. On a large mesh, only the faces or cells nearest to `focus`.
Shape body_surface(const Body &body, const Vec &focus);
/// Its sharp edges, or in 2D its outline.
Shape body_edges(const Body &body);
/// Where a plane cuts its surface, as segments.
std::vector<std::array<Vec, 2>> body_section(const Body &body, const Plane &plane);

/// Adds each load and support in a colour of its own: its faces, and arrows or marks on them.
void add_loads_and_supports(const Problem &problem, Gallery &gallery, Picture &picture);

} // namespace fissura
