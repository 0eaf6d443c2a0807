#pragma once

#include <mpi.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace fissura {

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
