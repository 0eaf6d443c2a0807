#include "base/communicator.h"

#include "base/assertions.h"
#include "base/mpi_session.h"

#include <deal.II/base/mpi.h>

#include <numeric>

namespace fissura {
namespace {

namespace MPI = dealii::Utilities::MPI;

struct Failure {
  bool is_input_error = false, is_bug = false;
  std::string message;
};

void transfer(Archive &archive, Failure &failure) { archive(failure.is_input_error, failure.is_bug, failure.message); }

const std::vector<double> &countable(const std::vector<double> &values) {
  if (values.size() >= std::numeric_limits<int>::max())
    end_all_ranks("a sum over the ranks would pass 2e9 numbers. Coarsen the mesh.");
  return values;
}

} // namespace

Communicator::Communicator(MPI_Comm handle)
    : handle(handle), rank(MPI::this_mpi_process(handle)), size(MPI::n_mpi_processes(handle)) {}

double Communicator::sum(double value) const { return MPI::sum(value, handle); }

double Communicator::min(double value) const { return MPI::min(value, handle); }

double Communicator::max(double value) const { return MPI::max(value, handle); }

bool Communicator::any(bool value) const { return MPI::logical_or(value, handle); }

void Communicator::sum(std::vector<double> &values) const { MPI::sum(countable(values), handle, values); }

void Communicator::min(std::vector<double> &values) const { MPI::min(countable(values), handle, values); }

void Communicator::max(std::vector<double> &values) const { MPI::max(countable(values), handle, values); }

std::vector<std::size_t> Communicator::ends(std::size_t count) const {
  std::vector<std::size_t> sums = MPI::all_gather(handle, count);
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  return sums;
}

// deal.II's all_gather would compress the bytes, and counts them in an int.
std::vector<Communicator::Bytes> Communicator::gather_bytes(Bytes own) const {
  const std::vector<std::size_t> lengths = MPI::all_gather(handle, own.size());
  std::vector<Bytes> all(size);
  all[rank] = std::move(own);
  for (unsigned root = 0; root < size; ++root) {
    all[root].resize(lengths[root]);
    MPI::broadcast(all[root].data(), lengths[root], root, handle);
  }
  return all;
}

std::map<unsigned, Communicator::Bytes> Communicator::exchange_bytes(const std::map<unsigned, Bytes> &outgoing) const {
  for (const auto &entry : outgoing) // deal.II counts them in an int
    if (entry.second.size() >= std::numeric_limits<int>::max() - 1024)
      end_all_ranks("one message between two ranks would pass 2 GiB. Use more ranks.");
  return size == 1 ? outgoing : MPI::some_to_some(handle, outgoing);
}

void Communicator::broadcast(std::string &text, unsigned root) const {
  text.resize(MPI::broadcast(handle, text.size(), root));
  MPI::broadcast(text.data(), text.size(), root, handle);
}

void Communicator::together(const std::function<void()> &work) const {
  std::vector<Failure> own;
  try {
    work();
  } catch (const InputError &error) {
    own.push_back({true, false, error.what()});
  } catch (const Bug &error) {
    own.push_back({false, true, error.what()});
  } catch (const std::bad_alloc &error) {
    if (size == 1)
      throw;
    end_all_ranks(error.what());
  } catch (const std::exception &error) {
    own.push_back({false, false, error.what()});
  }
  if (!any(!own.empty()))
    return;
  const Failure first = gather(own)[0];
  if (first.is_input_error)
    throw InputError(first.message);
  if (first.is_bug)
    throw Bug(first.message);
  throw ComputationError(first.message);
}

void Communicator::on_root(const std::function<void()> &work) const {
  together([&] {
    if (rank == 0)
      work();
  });
}

} // namespace fissura
