#include "output/directory.h"

#include "base/text.h"

#include <fmt/format.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <fstream>

namespace fissura {
namespace {

namespace fs = std::filesystem;
const char *const list_name = ".fissura-files";

std::set<std::string> read_list(const fs::path &folder) {
  std::set<std::string> names;
  std::ifstream list(folder / list_name);
  for (std::string name; std::getline(list, name);)
    if (const fs::path path(name);
        !name.empty() && path.is_relative() && std::find(path.begin(), path.end(), "..") == path.end())
      names.insert(name);
  return names;
}

void write_list(const fs::path &folder, const std::set<std::string> &names) {
  write_atomically(folder / list_name, fmt::format("{}\n", fmt::join(names, "\n")));
}

void remove_files(const fs::path &folder, const std::set<std::string> &names) {
  std::error_code ignored;
  for (const std::string &name : names) {
    if (!is_input(folder / name))
      fs::remove(folder / name, ignored);
    if (fs::path(name).has_parent_path())
      fs::remove((folder / name).parent_path(), ignored); // only if it is empty
  }
}

std::set<std::string> inputs_among(const fs::path &folder, const std::set<std::string> &names) {
  std::set<std::string> inputs;
  std::copy_if(names.begin(), names.end(), std::inserter(inputs, inputs.end()),
               [&](const std::string &name) { return is_input(folder / name); });
  return inputs;
}

InputError would_replace(const fs::path &path) {
  InputError error(path.string() +
                   " is read by this run, which would replace it. Choose another folder with --output.");
  return error;
}

} // namespace

bool is_input(const fs::path &path) {
  std::error_code ignored;
  return input_files().count(fs::weakly_canonical(path, ignored)) != 0;
}

void write_atomically(const fs::path &path, const std::string &content, bool durable) {
  const fs::path partial = path.parent_path() / ("." + path.filename().string() + ".partial");
  const int file = open(partial.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW, 0666);
  bool good = file >= 0;
  for (std::size_t done = 0; good && done < content.size();) {
    const ssize_t count = ::write(file, content.data() + done, content.size() - done);
    good = count > 0 || errno == EINTR;
    done += std::max<ssize_t>(count, 0);
  }
  good = good && (!durable || fsync(file) == 0);
  const int write_error = good ? 0 : errno;
  good = (file < 0 || close(file) == 0) && good && rename(partial.c_str(), path.c_str()) == 0;
  if (good)
    return;
  const std::string reason = std::strerror(write_error != 0 ? write_error : errno);
  unlink(partial.c_str());
  throw ComputationError(
      fmt::format("{} cannot be written: {}. What was written before is kept. Free some space, or choose "
                  "another folder with --output.",
                  path.string(), reason));
}

OutputDirectory::OutputDirectory(const Communicator &communicator, fs::path folder, bool continuing)
    : path(std::move(folder)), communicator(communicator), started(continuing) {
  communicator.on_root([&] {
    std::error_code error;
    fs::create_directories(path, error);
    try {
      if (error)
        throw ComputationError(
            fmt::format("{} cannot be made: {}. Choose another folder with --output.", path.string(), error.message()));
      lock = open((path / ".fissura-lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
      // A file system that has no locks gives another error.
      if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw InputError(path.string() +
                         " is in use by another run. Wait for it, or choose another folder with --output.");
      files = read_list(path);
      write_list(path, files);
    } catch (const ComputationError &failure) {
      throw InputError(failure.what());
    }
  });
  files = read_list(path);
  communicator.any(false); // no rank may change the list before all have read it
}

OutputDirectory::~OutputDirectory() {
  if (lock >= 0)
    close(lock);
}

bool OutputDirectory::has_results(const std::set<std::string> &names) {
  return std::any_of(names.begin(), names.end(),
                     [](const fs::path &name) { return name.extension() == ".csv" || name.extension() == ".pvd"; });
}

// What this run reads stays where it is, and previous/ gets a copy.
void OutputDirectory::set_aside_earlier_run() {
  const fs::path previous = path / "previous";
  if (has_results(files)) {
    std::set<std::string> kept = inputs_among(previous, read_list(previous));
    for (const std::string &name : files)
      if (kept.count(name) != 0)
        throw would_replace(previous / name);
    remove_files(previous, read_list(previous));
    fs::create_directories(previous);
    for (const std::string &name : files)
      if (fs::exists(previous / name))
        throw InputError((previous / name).string() +
                         " was not written by Fissura. Move it, or choose another folder with --output.");
    kept.insert(files.begin(), files.end());
    write_list(previous, kept);
    for (const std::string &name : files)
      if (fs::exists(path / name)) {
        fs::create_directories((previous / name).parent_path());
        is_input(path / name) ? static_cast<void>(fs::copy_file(path / name, previous / name))
                              : fs::rename(path / name, previous / name);
      }
  }
  remove_files(path, files);
}

void OutputDirectory::check_free(const std::vector<std::string> &names) const {
  communicator.on_root([&] {
    for (const std::string &name : names) {
      if (is_input(path / name))
        throw would_replace(path / name);
      if (files.count(name) == 0 && fs::exists(path / name))
        throw InputError((path / name).string() +
                         " was not written by Fissura. Move it, or choose another folder with --output.");
    }
  });
}

void OutputDirectory::claim(const std::vector<std::string> &names) {
  check_free(names);
  if (started &&
      std::all_of(names.begin(), names.end(), [&](const std::string &name) { return files.count(name) != 0; }))
    return;
  if (!std::exchange(started, true)) {
    communicator.on_root([&] {
      set_aside_earlier_run();
      write_list(path, inputs_among(path, files));
    });
    files = read_list(path);
    communicator.any(false); // no rank may change the list before all have read it
  }
  files.insert(names.begin(), names.end());
  communicator.on_root([&] {
    write_list(path, files);
    for (const std::string &name : names)
      fs::create_directories((path / name).parent_path());
  });
}

void OutputDirectory::write(const std::string &name, const std::function<std::string()> &content) {
  claim({name});
  communicator.on_root([&] { write_atomically(path / name, content()); });
}

} // namespace fissura
