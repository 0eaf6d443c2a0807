#pragma once

#include "simulator/mechanics/discretization.h"
#include "simulator/mechanics/equilibrium.h"

namespace fissura {

/// A mesh on which K meets a tolerance, and the same mesh with every cell halved, which tells the error.
class AdaptedMesh {
public:
  /// Refines until every table with a column K_error meets the relative `tolerance` under the given load factors, or
  /// until the halved mesh would have over `max_unknowns`. Collective.
  AdaptedMesh(const Model &model, const std::vector<double> &factors, double tolerance, double max_unknowns,
              Journal &journal);

  struct Level {
    std::unique_ptr<Discretization> discretization;
    std::unique_ptr<Equilibrium> equilibrium;
    std::unique_ptr<Solution> solution;
  };

  /// `halved` is empty if even the first one is too large.
  Level own, halved;

private:
  struct Mark {
    Vec centre;
    double radius;
    unsigned level;
  };

  /// The worst relative errors: of the points that count, and of those beside a free surface.
  struct Errors {
    double counted = 0, excluded = 0;
  };

  std::unique_ptr<Discretization> discretize(bool is_halved);
  void fix_enrichment_radii();
  void solve(Level &level, const std::vector<double> &factors);
  Errors worst_errors() const;
  bool is_near_free_end(const Front &front, double s) const;
  void mark_cells();

  const Model &model;

  Journal &journal;
  std::vector<Crack> cracks;
  std::vector<Mark> marks;
};

} // namespace fissura
