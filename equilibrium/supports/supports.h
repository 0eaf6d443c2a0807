#pragma once

#include "enrichment/basis.h"
#include "equilibrium/problem.h"

#include <set>

namespace fissura {

/// The layout of `block_size` numbers for each function of the space.
Layout function_layout(const Space &space, unsigned block_size);

/// The imposed displacements, as fixed unknowns and, for a point between nodes, as a very stiff spring.
class Supports {
public:
  enum class CutFaces { held, free };
  /// Collective.
  Supports(const Problem &problem, const Space &space, const Layout &layout, CutFaces cut_faces = CutFaces::held);

  /// By owned unknown.
  std::vector<bool> fixed;
  /// The owned unknowns that a submodel takes from its field.
  std::vector<unsigned> on_cut_faces;

  /// Sets the fixed unknowns of an owned vector, for factors as `Problem::factors` gives them.
  void impose(const std::vector<double> &factors, Vector &x) const;

  /// One component at one point. Only the rank that holds the point has it.
  struct Spring {
    unsigned support, component, cell;
    Vec point;
    double stiffness, displacement;
    std::vector<unsigned> functions;
    std::vector<double> values;

    double displacement_in(const Vector &local, std::size_t dim) const {
      double sum = 0;
      for (std::size_t k = 0; k < functions.size(); ++k)
        sum += values[k] * local[functions[k] * dim + component];
      return sum;
    }
  };
  std::vector<Spring> springs;
  void add_springs(SparseMatrix &matrix) const;
  void add_spring_forces(const std::vector<double> &factors, Vector &local_forces) const;

  /// The cells of this rank in which a support acts on a point or a line.
  std::set<unsigned> cells_with_point_forces;
  /// The local functions that are held on each group of nodes.
  std::map<std::string, std::vector<unsigned>> group_functions;
  /// For each face label, the components that are held.
  std::vector<std::array<bool, 3>> held_on_label;

private:
  void hold_surface_or_body(unsigned support);
  void hold_node_group(unsigned support, const std::string &name);
  void hold_point(unsigned support);
  void hold_axis();
  /// `held` and `values`, `dim` to a function, are local; a rank may leave out what another gives.
  void hold(unsigned support, const std::vector<unsigned> &components, const Vector &held, const Vector &values);

  const Problem &problem;
  const Space &space;
  const Layout &layout;
  struct Imposed {
    unsigned support;
    double value;
  };
  std::map<unsigned, Imposed> imposed;
};

} // namespace fissura
