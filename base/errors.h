#pragma once

#include <stdexcept>
#include <string>

namespace [[gnu::visibility("default")]] fissura {

/// The user's input is at fault (exit status 2). The message gives the place, the cause and the remedy.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Where the user has declared something, such as a load, so that messages can point there.
class Declaration {
public:
  virtual ~Declaration() = default;
  /// `name` is as in "pull", and `title` as in "Load pull".
  virtual std::string name() const = 0;
  virtual std::string title() const = 0;
  /// An error to throw. `problem` gives the cause and the remedy, in sentences.
  virtual InputError error(const std::string &entry, const std::string &problem) const = 0;
  virtual InputError error(const std::string &problem) const = 0;
};

/// The input is valid but the computation could not finish (exit status 1).
class ComputationError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A library has run out of memory (exit status 1). Not a ComputationError, since a shorter step would not help.
class OutOfMemory : public std::bad_alloc {
public:
  /// `when` is a phrase such as "in the direct solver".
  explicit OutOfMemory(const std::string &when)
      : message("the memory ran out " + when +
                ". Use more nodes, a coarser mesh, or 'Type = iterative' in the Solver.") {}
  const char *what() const noexcept override { return message.what(); }

private:
  std::runtime_error message;
};

} // namespace fissura
