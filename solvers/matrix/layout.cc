#include "solvers/matrix/layout.h"

#include <Epetra_BlockMap.h>
#include <Epetra_Import.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

namespace fissura {
namespace {

/// Epetra takes a null pointer for an error, even where there is nothing to point to.
Epetra_Vector view(const Epetra_BlockMap &map, const double *values) {
  static double nothing = 0;
  return {View, map, values != nullptr ? const_cast<double *>(values) : &nothing};
}

} // namespace

struct Layout::Maps {
  Maps(const Epetra_MpiComm &comm, int block_size, const std::vector<int> &owned_ids, const std::vector<int> &local_ids)
      : owned(-1, static_cast<int>(owned_ids.size()), owned_ids.data(), block_size, 0, comm),
        local(-1, static_cast<int>(local_ids.size()), local_ids.data(), block_size, 0, comm), importer(local, owned) {}
  Epetra_BlockMap owned, local;
  Epetra_Import importer;
};

Layout::Layout(const Communicator &communicator, unsigned block_size, std::vector<int> numbers,
               const std::vector<bool> &is_owned)
    : communicator(communicator), block_size(block_size), global(std::move(numbers)),
      owned_index(global.size(), invalid) {
  std::vector<int> owned_ids;
  for (unsigned i = 0; i < global.size(); ++i)
    if (is_owned[i]) {
      owned_index[i] = owned.size();
      owned.push_back(i);
      owned_ids.push_back(global[i]);
    }
  if (communicator.size > 1)
    maps = std::make_shared<Maps>(Epetra_MpiComm(communicator.handle), static_cast<int>(block_size), owned_ids, global);
}

Vector Layout::owned_part(const Vector &local) const {
  Vector part;
  part.reserve(owned_size());
  for (const std::size_t i : owned)
    part.insert(part.end(), local.data() + i * block_size, local.data() + (i + 1) * block_size);
  return part;
}

Vector Layout::sum_to_owners(const Vector &local) const {
  if (!maps)
    return local;
  Vector sum(owned_size());
  view(maps->owned, sum.data()).Export(view(maps->local, local.data()), maps->importer, Add);
  return sum;
}

void Layout::spread(const double *owned_values, Vector &local) const {
  local.resize(local_size());
  if (maps)
    view(maps->local, local.data()).Import(view(maps->owned, owned_values), maps->importer, Insert);
  else
    std::copy_n(owned_values, local.size(), local.begin());
}

void Layout::update_ghosts(Vector &local) const {
  if (maps)
    view(maps->local, local.data()).Import(view(maps->owned, local.data()), maps->importer, Insert);
}

Vector Layout::spread(const Vector &owned_values) const {
  Vector local;
  spread(owned_values.data(), local);
  return local;
}

double Layout::dot(const Vector &a, const Vector &b) const { return communicator.sum(fissura::dot(a, b)); }

std::vector<int> Layout::owners() const {
  if (!maps)
    return std::vector<int>(global.size());
  const Vector ranks = spread(Vector(owned_size(), communicator.rank));
  std::vector<int> result(global.size());
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = static_cast<int>(ranks[i * block_size]);
  return result;
}

} // namespace fissura
