#pragma once

#include "equilibrium/solved_state.h"
#include "fracture/error/flow_error.h"
#include "mesh/marked_cells.h"
#include "simulator/mechanics/discretization.h"

namespace fissura {

/// What an Analysis block asks of K.
struct KTolerance {
  static std::vector<Entry> entries();
  /// Nothing if the first mesh is to be kept.
  static std::optional<KTolerance> read(const Model &model, const Parameters &analysis);

  double tolerance, most_unknowns, most_in_contact;
  /// Whether the user has set it.
  bool is_given;
};

/// The worst relative errors of K in the states that it has taken in.
struct KAccuracy {
  /// Takes in all errors that have been asked of a state. Collective.
  void include(const SolvedState &solution);

  /// A life does not depend on the ripples of K along a front.
  bool counts_ripples = true;

  /// At the points that count toward the tolerance, and at those beside a free surface.
  double counted = 0, excluded = 0;
  /// The two parts of `counted`: that of all cells, and by front the local one.
  double of_cells = 0;
  std::map<unsigned, double> local;
  /// At those points, what no refinement lowers: the gaps from a CAD file's faces.
  double of_gaps = 0;
  /// As `ErrorEstimate::shares`.
  Vector shares;
  /// Of each state in which the body flows.
  std::vector<Flowing> flows;
};

/// Chooses the cells of one mesh after another, until K meets a tolerance.
class Refiner {
public:
  /// It starts from these marks, and adds to them, except for those that only concern a front where it is now.
  Refiner(const Model &model, const KTolerance &wanted, MarkedCells &marks)
      : model(model), wanted(wanted), marks(marks) {}

  /// The present mesh. Collective, as are the next two.
  std::unique_ptr<Discretization> discretize(const std::vector<Crack> &cracks, Journal &journal);
  /// Marks the cells of the next mesh, and adjusts the cracks to it. False if there is no need, or no use.
  bool mark(const Space &space, KAccuracy accuracy, std::vector<Crack> &cracks, Journal &journal);
  /// As `discretize`, but in silence. Null if it is not the first mesh, and has too many unknowns.
  std::unique_ptr<Discretization> refine(const std::vector<Crack> &cracks, Journal &journal);

  /// A limit of its own on the part of the error that comes from all cells.
  double most_of_cells = infinity;
  /// Why the tolerance is not met; empty if it is.
  std::string shortfall() const;

private:
  void compare_loads(KAccuracy &accuracy);
  double most_unknowns(const std::vector<Crack> &cracks) const;

  const Model &model;
  const KTolerance wanted;
  MarkedCells &marks, at_fronts;

  /// On each mesh so far, the greatest ratio of an error to what it may be; and the last error.
  std::vector<double> excesses;
  double error = 0;
  std::optional<double> limit_reached;
  /// As in KAccuracy, on the last mesh.
  std::vector<Flowing> flows;
};

} // namespace fissura
