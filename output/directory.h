#pragma once

#include "base/communicator.h"

#include <filesystem>
#include <set>

namespace fissura {

/// The folder of a run's results. A list in it says which files are Fissura's; no other is replaced or removed.
///
/// An earlier run's files stay in place until this one has something to write, and then move to `previous/`.
class OutputDirectory {
public:
  /// Throws an InputError if the folder cannot be written, or another run is writing to it. If `continuing`, the files
  /// in it are this run's. Collective.
  OutputDirectory(const Communicator &communicator, std::filesystem::path path, bool continuing);
  OutputDirectory(const OutputDirectory &) = delete;
  OutputDirectory &operator=(const OutputDirectory &) = delete;
  ~OutputDirectory();

  const std::filesystem::path path;

  /// Throws an InputError if one of these files is the run's own input, or is not Fissura's. Collective.
  void check_free(const std::vector<std::string> &names) const;
  /// Declares files that are about to be written, by paths within the folder. Collective.
  void claim(const std::vector<std::string> &names);
  /// Claims a file, and writes what rank 0 gives. Collective.
  void write(const std::string &name, const std::function<std::string()> &content);

  /// Whether an earlier run's results are still in place.
  bool holds_earlier_results() const { return !started && has_results(files); }

private:
  static bool has_results(const std::set<std::string> &names);
  void set_aside_earlier_run();

  const Communicator communicator;
  std::set<std::string> files;
  bool started;
  /// On rank 0, the file that is locked. The system frees the lock however the run ends.
  int lock = -1;
};

/// Whether this run reads that file.
bool is_input(const std::filesystem::path &path);

/// Replaces a file in one step, so that a reader or a crash finds the old content or the new. If `durable`, the data
/// are on the disk on return. Throws a ComputationError.
void write_atomically(const std::filesystem::path &path, const std::string &content, bool durable = false);

} // namespace fissura
