#include "solvers/trilinos/krylov.h"

#include "solvers/trilinos/epetra_adaptor.h"

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziEpetraAdapter.hpp>

#include <random>

namespace fissura {

std::vector<Eigenpair> largest_eigenpairs(const Communicator &communicator, std::size_t owned_size, std::size_t n_free,
                                          const LinearMap &action, const LinearMap &mass, unsigned n) {
  using Vectors = Epetra_MultiVector;
  const int block_size = 3; // symmetric bodies have repeated frequencies, which a single vector would miss
  const int n_blocks = std::min(static_cast<int>(n) + 8, static_cast<int>(n_free) / block_size - 2);
  if (n_blocks * block_size < static_cast<int>(n) + 2 * block_size)
    throw InputError("the mesh has too few unknowns for this many modes. Refine it, or lower 'Modes'.");

  const Epetra_Map map = epetra_map(communicator, owned_size);
  const auto start = Teuchos::rcp(new Vectors(map, block_size));
  std::mt19937 generator(communicator.rank + 1);
  Vector noise(owned_size);
  for (int v = 0; v < block_size; ++v) {
    std::generate(noise.begin(), noise.end(), [&] { return std::uniform_real_distribution(-1., 1.)(generator); });
    action(noise.data(), (*start)[v]);
  }
  const auto problem = Teuchos::rcp(new Anasazi::BasicEigenproblem<double, Vectors, Epetra_Operator>(
      Teuchos::rcp(new EpetraAdaptor(map, action)), Teuchos::rcp(new EpetraAdaptor(map, mass)), start));
  problem->setHermitian(true);
  problem->setNEV(static_cast<int>(n));
  problem->setProblem();

  Teuchos::ParameterList options;
  options.set("Which", "LM").set("Block Size", block_size).set("Num Blocks", n_blocks);
  options.set("Convergence Tolerance", 1e-7).set("Maximum Restarts", 100).set("Orthogonalization", "DGKS");
  if (Anasazi::BlockKrylovSchurSolMgr<double, Vectors, Epetra_Operator>(problem, options).solve() != Anasazi::Converged)
    throw ComputationError("the eigensolver did not converge. Lower 'Modes', or use the direct solver.");

  const auto &solution = problem->getSolution();
  std::vector<Eigenpair> pairs;
  pairs.reserve(solution.numVecs);
  for (int v = 0; v < solution.numVecs; ++v)
    pairs.push_back({solution.Evals[v].realpart, Vector((*solution.Evecs)[v], (*solution.Evecs)[v] + owned_size)});
  std::sort(pairs.begin(), pairs.end(),
            [](const Eigenpair &a, const Eigenpair &b) { return std::abs(a.value) > std::abs(b.value); });
  pairs.resize(n);
  return pairs;
}

} // namespace fissura
