#include "solvers/trilinos/krylov.h"

#include "solvers/trilinos/epetra_adaptor.h"

#include <BelosEpetraAdapter.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>

namespace fissura {

KrylovResult krylov_solve(const Communicator &communicator, const LinearMap &matrix, const LinearMap &preconditioner,
                          bool symmetric, double tolerance, unsigned max_iterations, const Vector &b, Vector &x) {
  using Vectors = Epetra_MultiVector;
  const Epetra_Map map = epetra_map(communicator, b.size());
  const auto solution = Teuchos::rcp(new Vectors(map, 1)), right_side = Teuchos::rcp(new Vectors(map, 1));
  std::copy(b.begin(), b.end(), (*right_side)[0]);
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, Vectors, Epetra_Operator>(
      Teuchos::rcp(new EpetraAdaptor(map, matrix)), solution, right_side));
  const auto approximate_inverse = Teuchos::rcp(new EpetraAdaptor(map, preconditioner));
  if (symmetric)
    problem->setLeftPrec(approximate_inverse);
  else
    problem->setRightPrec(approximate_inverse);
  problem->setProblem();

  const auto options = Teuchos::rcp(new Teuchos::ParameterList);
  options->set("Convergence Tolerance", tolerance);
  options->set("Maximum Iterations", static_cast<int>(max_iterations));
  options->set("Output Stream", Teuchos::rcp_implicit_cast<std::ostream>(Teuchos::rcp(new Teuchos::oblackholestream)));
  std::unique_ptr<Belos::SolverManager<double, Vectors, Epetra_Operator>> solver;
  if (symmetric)
    solver = std::make_unique<Belos::PseudoBlockCGSolMgr<double, Vectors, Epetra_Operator>>(problem, options);
  else {
    options->set("Num Blocks", static_cast<int>(std::min(max_iterations, 120U)));
    options->set("Implicit Residual Scaling", "Norm of Initial Residual");
    solver = std::make_unique<Belos::PseudoBlockGmresSolMgr<double, Vectors, Epetra_Operator>>(problem, options);
  }

  bool converged = false;
  try {
    converged = solver->solve() == Belos::Converged;
  } catch (const std::logic_error &) { // a breakdown, which all ranks meet together
    converged = false;
  }
  x.assign((*solution)[0], (*solution)[0] + b.size());
  return {converged, static_cast<unsigned>(solver->getNumIters())};
}

} // namespace fissura
