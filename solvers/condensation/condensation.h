#pragma once

#include "solvers/matrix/sparse_matrix.h"

namespace fissura {

/// The neighbours of each vertex.
using Graph = std::vector<std::vector<unsigned>>;

/// A part of a graph: the vertices that separate its children from each other, and those outside that it touches.
struct Substructure {
  std::vector<unsigned> own, border, children;
};

/// Halves a graph again and again with METIS. Children come before their parents, and the whole is last. A vertex that
/// `is_late` goes to the highest part that holds a neighbour: a multiplier has no pivot until those are eliminated.
std::vector<Substructure> dissect(const Graph &graph, const std::vector<bool> &is_late);

/// A factorisation for a matrix that changes in a few places, again and again, as where a crack tip yields.
///
/// The body is split into nested substructures, and each keeps its matrix condensed on its border. Only those whose
/// entries have changed are condensed again, with their parents. MUMPS cannot keep a part of its factors. Every rank
/// holds all of it, so it suits matrices that are too small to gain from several.
class Condensation {
public:
  /// The owned vector `scale` brings rows and columns to one size, and leaves out those where it is 0. Collective, as
  /// are the following.
  Condensation(const Sparsity &sparsity, const Vector &scale, const std::vector<bool> &is_multiplier);

  /// Adds the owned vector `shift` to the diagonal. Returns false if a substructure is singular.
  bool factorise(const SparseMatrix &matrix, const Vector &shift);

  /// On owned vectors.
  void add_solution(const double *b, double *x) const;

private:
  /// A substructure's dense matrix, by columns: its own unknowns come first, then those of its border.
  struct Part {
    std::vector<unsigned> unknowns, children;
    unsigned n_own = 0;
    /// Each block of the sparse matrix that it takes, with its first row and column here.
    std::vector<std::array<unsigned, 3>> blocks;
    /// The places of its border's unknowns in its parent.
    std::vector<unsigned> in_parent;
    /// [LU of A, A⁻¹ B; C, D - C A⁻¹ B]; empty until it is condensed.
    Vector dense;
    std::vector<int> pivots;
  };
  void add_part(const Substructure &given, const Graph &graph, const std::vector<unsigned> &row_start,
                std::vector<unsigned> &place);
  bool condense(Part &part);

  const Communicator communicator;
  const std::size_t size, first_owned, n_owned;
  /// Of all ranks' rows, in turn.
  Vector scale, values;
  std::vector<Part> parts;
};

} // namespace fissura
