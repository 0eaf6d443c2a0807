#include "base/communicator.h"

#include "base/errors.h"

#include <numeric>

namespace fissura {
namespace {

void reduce(double *values, std::size_t count, MPI_Op operation, MPI_Comm handle) {
  MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE, operation, handle);
}

} // namespace

Communicator::Communicator(MPI_Comm handle) : handle(handle) {
  int value = 0;
  MPI_Comm_rank(handle, &value);
  rank = value;
  MPI_Comm_size(handle, &value);
  size = value;
}

double Communicator::sum(double value) const {
  reduce(&value, 1, MPI_SUM, handle);
  return value;
}

double Communicator::min(double value) const {
  reduce(&value, 1, MPI_MIN, handle);
  return value;
}

double Communicator::max(double value) const { return -min(-value); }

bool Communicator::any(bool value) const { return max(value ? 1. : 0.) > 0; }

void Communicator::sum(std::vector<double> &values) const { reduce(values.data(), values.size(), MPI_SUM, handle); }

void Communicator::min(std::vector<double> &values) const { reduce(values.data(), values.size(), MPI_MIN, handle); }

void Communicator::max(std::vector<double> &values) const { reduce(values.data(), values.size(), MPI_MAX, handle); }

std::size_t Communicator::offset(std::size_t count) const {
  unsigned long inclusive = count;
  MPI_Scan(MPI_IN_PLACE, &inclusive, 1, MPI_UNSIGNED_LONG, MPI_SUM, handle);
  return inclusive - count;
}

std::vector<double> Communicator::gather(const std::vector<double> &values) const {
  const int count = static_cast<int>(values.size());
  std::vector<int> counts(size), starts(size + 1);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, handle);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<double> all(starts.back());
  MPI_Allgatherv(values.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(), MPI_DOUBLE, handle);
  return all;
}

void Communicator::broadcast(std::string &text, unsigned root) const {
  unsigned long length = text.size();
  MPI_Bcast(&length, 1, MPI_UNSIGNED_LONG, static_cast<int>(root), handle);
  text.resize(length);
  const std::size_t chunk = 1UL << 30U; // MPI counts are ints
  for (std::size_t start = 0; start < length; start += chunk)
    MPI_Bcast(&text[start], static_cast<int>(std::min(chunk, length - start)), MPI_CHAR, static_cast<int>(root),
              handle);
}

Communicator::Messages Communicator::exchange(const Messages &outgoing) const {
  std::vector<int> to(size), from(size);
  for (const auto &[target, message] : outgoing)
    to[target] = static_cast<int>(message.size());
  MPI_Alltoall(to.data(), 1, MPI_INT, from.data(), 1, MPI_INT, handle);

  Messages incoming;
  std::vector<MPI_Request> requests;
  for (int other = 0; other < static_cast<int>(size); ++other) {
    if (from[other] > 0) {
      incoming[other].resize(from[other]);
      MPI_Irecv(incoming[other].data(), from[other], MPI_DOUBLE, other, 0, handle, &requests.emplace_back());
    }
    if (to[other] > 0)
      MPI_Isend(outgoing.at(other).data(), to[other], MPI_DOUBLE, other, 0, handle, &requests.emplace_back());
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

void Communicator::together(const std::function<void()> &work) const {
  std::string failure; // 'i' or 'c' for the kind, then the message
  try {
    work();
  } catch (const InputError &error) {
    failure = std::string("i") + error.what();
  } catch (const std::exception &error) {
    failure = std::string("c") + error.what();
  }
  const auto first = static_cast<unsigned>(min(failure.empty() ? size : rank));
  if (first == size)
    return;
  broadcast(failure, first);
  if (failure[0] == 'i')
    throw InputError(failure.substr(1));
  throw ComputationError(failure.substr(1));
}

void Communicator::on_root(const std::function<void()> &work) const {
  together([&] {
    if (rank == 0)
      work();
  });
}

} // namespace fissura
