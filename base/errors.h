#pragma once

#include <stdexcept>
#include <string>

namespace fissura {

/// The user's input is at fault (exit status 2). The message gives the place, the cause and the remedy.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// The input is valid but the computation could not finish (exit status 1).
class ComputationError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace fissura
