#include "solvers/trilinos/newton.h"

#include "solvers/trilinos/epetra_adaptor.h"

#include <Epetra_Vector.h>
#include <NOX_Abstract_Group.H>
#include <NOX_Epetra_Vector.H>
#include <NOX_Solver_Factory.H>
#include <NOX_Solver_Generic.H>
#include <NOX_StatusTest_Generic.H>
#include <Teuchos_ParameterList.hpp>

namespace fissura {
namespace {

Vector values_of(const NOX::Abstract::Vector &vector) {
  const Epetra_Vector &values = dynamic_cast<const NOX::Epetra::Vector &>(vector).getEpetraVector();
  return {values.Values(), values.Values() + values.MyLength()};
}

void assign(NOX::Epetra::Vector &vector, const Vector &values) {
  std::copy(values.begin(), values.end(), vector.getEpetraVector().Values());
}

/// An iterate, with its residual and Newton step, as NOX wants them.
class Iterate : public NOX::Abstract::Group {
public:
  Iterate(NewtonProblem &problem, const NOX::Epetra::Vector &start)
      : problem(&problem), x(start), f(start), step(start) {}
  Iterate(const Iterate &other) : Iterate(*other.problem, other.x) { copy(other); }
  Iterate &operator=(const Iterate &) = delete;
  ~Iterate() override = default;

  Group &operator=(const Group &other) override { // NOLINT(misc-unconventional-assign-operator): NOX's signature
    copy(dynamic_cast<const Iterate &>(other));
    return *this;
  }
  Teuchos::RCP<Group> clone(NOX::CopyType /*type*/) const override { return Teuchos::rcp(new Iterate(*this)); }

  void setX(const NOX::Abstract::Vector &y) override {
    x = y;
    has_f = false;
  }
  void computeX(const Group &from, const NOX::Abstract::Vector &direction, double length) override {
    x.update(1, from.getX(), length, direction);
    has_f = false;
  }
  ReturnType computeF() override {
    if (!has_f)
      assign(f, problem->residual(values_of(x)));
    has_f = true;
    return Ok;
  }
  ReturnType computeJacobian() override { return Ok; }
  ReturnType computeNewton(Teuchos::ParameterList & /*options*/) override {
    assign(step, problem->newton_step());
    return Ok;
  }

  bool isF() const override { return has_f; }
  double getNormF() const override { return f.norm(); }
  const NOX::Abstract::Vector &getX() const override { return x; }
  const NOX::Abstract::Vector &getF() const override { return f; }
  const NOX::Abstract::Vector &getNewton() const override { return step; }
  const NOX::Abstract::Vector &getGradient() const override { throw std::logic_error("Newton needs no gradient."); }
  Teuchos::RCP<const NOX::Abstract::Vector> getXPtr() const override { return Teuchos::rcpFromRef(getX()); }
  Teuchos::RCP<const NOX::Abstract::Vector> getFPtr() const override { return Teuchos::rcpFromRef(getF()); }
  Teuchos::RCP<const NOX::Abstract::Vector> getNewtonPtr() const override { return Teuchos::rcpFromRef(getNewton()); }
  Teuchos::RCP<const NOX::Abstract::Vector> getGradientPtr() const override {
    return Teuchos::rcpFromRef(getGradient());
  }

private:
  void copy(const Iterate &other) {
    x = other.x;
    f = other.f;
    has_f = other.has_f;
  }

  NewtonProblem *problem;
  NOX::Epetra::Vector x, f, step;
  bool has_f = false;
};

class Convergence : public NOX::StatusTest::Generic {
public:
  Convergence(NewtonProblem &problem, unsigned max_iterations) : problem(problem), max_iterations(max_iterations) {}

  NOX::StatusTest::StatusType checkStatus(const NOX::Solver::Generic &solver,
                                          NOX::StatusTest::CheckType /*type*/) override {
    const bool hopeless = solver.getNumIterations() >= static_cast<int>(max_iterations) ||
                          !std::isfinite(solver.getSolutionGroup().getNormF());
    status = problem.has_converged() ? NOX::StatusTest::Converged
             : hopeless              ? NOX::StatusTest::Failed
                                     : NOX::StatusTest::Unconverged;
    return status;
  }
  NOX::StatusTest::StatusType getStatus() const override { return status; }
  std::ostream &print(std::ostream &stream, int /*indent*/) const override { return stream; }

private:
  NewtonProblem &problem;
  unsigned max_iterations;
  NOX::StatusTest::StatusType status = NOX::StatusTest::Unevaluated;
};

} // namespace

NewtonResult newton_solve(const Communicator &communicator, NewtonProblem &problem, unsigned max_iterations,
                          Vector &x) {
  NOX::Epetra::Vector start{Epetra_Vector(epetra_map(communicator, x.size()))};
  assign(start, x);

  const auto options = Teuchos::rcp(new Teuchos::ParameterList);
  options->set("Nonlinear Solver", "Line Search Based");
  options->sublist("Printing").set("Output Information", 0).set("MyPID", 1).set("Output Processor", 0);
  options->sublist("Line Search").set("Method", problem.shortens_steps() ? "Full Step" : "Polynomial");
  // A change of contact status may raise the residual on the way to the solution, so the search is lenient.
  options->sublist("Line Search")
      .sublist("Polynomial")
      .set("Sufficient Decrease Condition", "Ared/Pred")
      .set("Interpolation Type", "Quadratic3")
      .set("Max Iters", 4)
      .set("Min Bounds Factor", 0.3)
      .set("Recovery Step", 1.)
      .set("Maximum Iteration for Increase", 8)
      .set("Allowed Relative Increase", 1e6);
  const auto solver = NOX::Solver::buildSolver(Teuchos::rcp(new Iterate(problem, start)),
                                               Teuchos::rcp(new Convergence(problem, max_iterations)), options);
  const bool converged = solver->solve() == NOX::StatusTest::Converged;
  if (converged)
    x = values_of(solver->getSolutionGroup().getX());
  return {converged, static_cast<unsigned>(solver->getNumIterations())};
}

} // namespace fissura
