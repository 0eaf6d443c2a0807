#pragma once

#include "solvers/matrix/layout.h"

#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_MultiVector.h>
#include <Epetra_Operator.h>

namespace fissura {

/// The map of owned vectors of this size.
inline Epetra_Map epetra_map(const Communicator &communicator, std::size_t size) {
  return {-1, static_cast<int>(size), 0, Epetra_MpiComm(communicator.handle)};
}

/// Presents a function on owned vectors to Trilinos.
class EpetraAdaptor : public Epetra_Operator {
public:
  using Action = std::function<void(const double *, double *)>;
  EpetraAdaptor(const Epetra_Map &map, Action action) : map(map), action(std::move(action)) {}

  int Apply(const Epetra_MultiVector &x, Epetra_MultiVector &y) const override {
    for (int v = 0; v < x.NumVectors(); ++v)
      action(x[v], y[v]);
    return 0;
  }
  int ApplyInverse(const Epetra_MultiVector & /*x*/, Epetra_MultiVector & /*y*/) const override { return -1; }
  int SetUseTranspose(bool transpose) override { return transpose ? -1 : 0; }
  bool UseTranspose() const override { return false; }
  bool HasNormInf() const override { return false; }
  double NormInf() const override { return 0; }
  const char *Label() const override { return "fissura"; }
  const Epetra_Comm &Comm() const override { return map.Comm(); }
  const Epetra_Map &OperatorDomainMap() const override { return map; }
  const Epetra_Map &OperatorRangeMap() const override { return map; }

private:
  Epetra_Map map;
  Action action;
};

} // namespace fissura
