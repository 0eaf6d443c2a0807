#pragma once

#include "base/archive.h"

#include <mpi.h>

#include <functional>

namespace [[gnu::visibility("default")]] fissura {

/// The collective operations that Fissura needs, on deal.II's Utilities::MPI.
///
/// Messages are lists of typed records. A struct of plain members travels as it is, and one that holds a container
/// needs a function `transfer(Archive &, Struct &)`:
///
///     for (const LipVertex &vertex : communicator.gather(own_vertices))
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

  /// For each rank, the sum of `count` over it and the lower ranks.
  std::vector<std::size_t> ends(std::size_t count) const;
  /// The sum of `count` over the lower ranks.
  std::size_t offset(std::size_t count) const { return ends(count)[rank] - count; }

  /// Every rank's records, in rank order, on every rank.
  template <typename Record = double>
  std::vector<Record> gather(std::vector<Record> records) const {
    if (size == 1)
      return records;
    std::vector<Record> all;
    for (const Bytes &bytes : gather_bytes(encode(records)))
      decode(bytes, all);
    return all;
  }

  void broadcast(std::string &text, unsigned root = 0) const;

  /// Lists of records, by the rank that they go to or come from.
  template <typename Record>
  using Mail = std::map<unsigned, std::vector<Record>>;

  /// Sends each list to its rank, and returns the non-empty lists that this rank receives.
  template <typename Record = double>
  Mail<Record> exchange(Mail<Record> outgoing) const {
    std::map<unsigned, Bytes> encoded;
    Mail<Record> incoming;
    for (auto &[target, records] : outgoing)
      if (target == rank && !records.empty())
        incoming[rank] = std::move(records);
      else if (!records.empty())
        encoded[target] = encode(records);
    outgoing.clear();
    for (const auto &[sender, bytes] : exchange_bytes(encoded))
      decode(bytes, incoming[sender]);
    return incoming;
  }

  /// Runs `work`, which must not communicate. If it throws on some ranks, the first such error is thrown on all.
  void together(const std::function<void()> &work) const;

  /// As `together`, but only rank 0 works.
  void on_root(const std::function<void()> &work) const;

private:
  using Bytes = std::vector<char>;
  std::vector<Bytes> gather_bytes(Bytes own) const;
  std::map<unsigned, Bytes> exchange_bytes(const std::map<unsigned, Bytes> &outgoing) const;

  /// A record that owns no memory is sent as raw bytes. deal.II's tensors would fail `is_trivially_copyable`.
  template <typename Record>
  static constexpr bool is_plain = std::is_trivially_destructible_v<Record> && !std::is_polymorphic_v<Record>;

  template <typename Record>
  static Bytes encode(std::vector<Record> &records) {
    if constexpr (is_plain<Record>) {
      const auto *first = reinterpret_cast<const char *>(records.data());
      return {first, first + records.size() * sizeof(Record)};
    } else {
      Archive archive;
      archive(records);
      return {archive.bytes.begin(), archive.bytes.end()};
    }
  }

  /// Appends to `records`.
  template <typename Record>
  static void decode(const Bytes &bytes, std::vector<Record> &records) {
    if constexpr (is_plain<Record>) {
      const std::size_t before = records.size();
      records.resize(before + bytes.size() / sizeof(Record));
      std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char *>(records.data() + before));
    } else {
      std::vector<Record> added;
      Archive(std::string(bytes.begin(), bytes.end()))(added);
      std::move(added.begin(), added.end(), std::back_inserter(records));
    }
  }
};

/// Gives every rank the value that rank 0 has.
template <typename T>
void broadcast(const Communicator &communicator, T &value) {
  if (communicator.size == 1)
    return;
  Archive written;
  if (communicator.rank == 0)
    written(value);
  communicator.broadcast(written.bytes);
  if (communicator.rank != 0)
    Archive(std::move(written.bytes))(value);
}

} // namespace fissura
