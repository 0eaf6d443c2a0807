#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace fissura {

/// A private temporary folder, which is removed with all in it.
class ScratchFolder {
public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder();

  /// Returns the file's whole path.
  std::filesystem::path write(const std::filesystem::path &name, const std::string &content) const;

  std::filesystem::path path;
};

/// Runs `work` in a child process that prints nothing, for a library that may crash on a damaged file. Returns its
/// result, or nothing if it has crashed; its errors are thrown here. It must not communicate.
std::optional<std::string> run_isolated(const std::function<std::string()> &work);

} // namespace fissura
