#pragma once

#include <mpi.h>

#include <cstring>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace fissura {

/// Plain structs as the numbers that messages are made of, bit for bit, and back.
template <typename Record>
std::vector<double> pack(const std::vector<Record> &records) {
  static_assert(std::is_standard_layout_v<Record> && sizeof(Record) % sizeof(double) == 0);
  std::vector<double> words(records.size() * (sizeof(Record) / sizeof(double)));
  if (!words.empty())
    std::memcpy(words.data(), static_cast<const void *>(records.data()), words.size() * sizeof(double));
  return words;
}

template <typename Record>
std::vector<Record> unpack(const std::vector<double> &words) {
  std::vector<Record> records(words.size() / (sizeof(Record) / sizeof(double)));
  if (!words.empty())
    std::memcpy(static_cast<void *>(records.data()), words.data(), words.size() * sizeof(double));
  return records;
}

/// The few collective operations that Fissura needs, on plain arrays of numbers.
class Communicator {
public:
  explicit Communicator(MPI_Comm handle);

  MPI_Comm handle;
  unsigned rank;
  unsigned size;

  double sum(double value) const;
  double min(double value) const;
  double max(double value) const;
  bool any(bool value) const;
  void sum(std::vector<double> &values) const;
  void min(std::vector<double> &values) const;
  void max(std::vector<double> &values) const;

  /// The sum of `count` over the lower ranks.
  std::size_t offset(std::size_t count) const;

  /// Every rank's values, in rank order, on every rank.
  std::vector<double> gather(const std::vector<double> &values) const;

  template <typename Record>
  std::vector<Record> gather_records(const std::vector<Record> &records) const {
    return unpack<Record>(gather(pack(records)));
  }

  void broadcast(std::string &text, unsigned root = 0) const;

  /// Sends one message to each listed rank and returns what arrived, by sender.
  using Messages = std::map<unsigned, std::vector<double>>;
  Messages exchange(const Messages &outgoing) const;

  /// Runs `work`, which must not communicate. If it throws on some ranks, the first such error is thrown on all.
  void together(const std::function<void()> &work) const;

  /// As `together`, but only rank 0 works.
  void on_root(const std::function<void()> &work) const;
};

} // namespace fissura
