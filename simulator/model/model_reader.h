#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// Reads a parameter file, with the command line's `overrides`, and makes its mesh. Throws one InputError that
/// lists every fault it can find. Collective.
void read_model(const std::filesystem::path &path, const std::vector<std::string> &overrides, bool validating,
                Model &model);

/// Throws an InputError if a Boundary block is faulty whatever the mesh.
void check_boundary(const Parameters &block);

/// The faces of the body's `surface` that a Boundary block picks. If they have to be divided for that, so are the cells
/// of its `mesh`, and the body is made anew. `groups` are the boundaries that the mesh came with. Throws an InputError
/// if there are no such faces. With `may_split`, hexahedra that cannot follow the rim become tetrahedra.
std::vector<unsigned> picked_faces(const Parameters &block, const std::vector<std::string> &groups, bool may_split,
                                   CoarseMesh &mesh, std::unique_ptr<Body> &body);

/// Each throws an InputError.
Material read_material(const Parameters &block, std::shared_ptr<const MaterialLaw> law, const Model &model);

/// Finds the material of each region, and the materials that respond alike. Call it once materials and loads are read.
void assign_materials(Model &model);

/// A law whose block has `Units` of its own, as the model sees it. Any other law is returned as it is.
std::shared_ptr<const GrowthLawPlugin> in_model_units(std::shared_ptr<const GrowthLawPlugin> law,
                                                      const Parameters &parameters);

/// Whether the body has hexahedra that are far longer than they are wide.
bool has_long_hexahedra(const Body &body);

/// Shortens long hexahedra at the fronts in `mesh` (of the cracks' body), and returns whether it did. Refinement halves
/// them in all directions at once, so they would multiply the model's size by the square of their length.
bool shorten_cells_at_fronts(CoarseMesh &mesh, const CrackSet &cracks, unsigned degree);

/// What is valid in a model that has a mesh, but is most likely not meant: seams, loads that do nothing, locking.
std::vector<std::string> model_warnings(const Model &model);

/// Warnings of where the body's cells touch or overlap without being joined, unless that is part of a crack.
std::vector<std::string> warn_of_seams(const Body &body, const std::vector<Crack> &cracks);

} // namespace fissura
