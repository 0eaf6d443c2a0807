#pragma once

#include <stdexcept>
#include <string>

/// Checks an internal invariant that is cheap enough to check in every run.
#define FISSURA_ASSERT(condition) ((condition) ? void() : ::fissura::fail_assertion(#condition, __FILE__, __LINE__))

/// Checks a costly invariant, only if FISSURA_ALL_ASSERTIONS is set in the environment, as it is for the tests.
#define FISSURA_ASSERT_COSTLY(condition) FISSURA_ASSERT(!::fissura::checks_all_assertions || (condition))

namespace fissura {

/// A fault in Fissura or a plugin (exit status 1). Not a std::runtime_error, so that nothing retries or ignores it.
class Bug : public std::exception {
public:
  explicit Bug(const std::string &text) : message(text) {}
  const char *what() const noexcept override { return message.what(); }

private:
  std::runtime_error message;
};

extern const bool checks_all_assertions;

[[noreturn]] void fail_assertion(const char *condition, const char *file, int line);

} // namespace fissura
