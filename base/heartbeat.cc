#include "base/heartbeat.h"

#include <fmt/format.h>

#include <iostream>
#include <utility>

namespace fissura {
namespace {

constexpr std::chrono::seconds longest_silence(8);

} // namespace

Heartbeat::Heartbeat(bool is_terminal) : is_terminal(is_terminal), thread([this] { beat(); }) {}

Heartbeat::~Heartbeat() {
  {
    const std::lock_guard guard(mutex);
    has_ended = true;
    if (has_live_line)
      std::cout << "\r\033[K" << std::flush;
  }
  ending.notify_one();
  thread.join();
}

void Heartbeat::beat() {
  std::unique_lock guard(mutex);
  while (!ending.wait_until(guard, last_line + longest_silence, [&] { return has_ended; }))
    if (Clock::now() >= last_line + longest_silence)
      write(fmt::format("  at {:.0f} s: {}{}", std::chrono::duration<double>(Clock::now() - start).count(), phase,
                        detail.empty() ? "" : ", " + detail),
            true);
}

void Heartbeat::write(const std::string &line, bool is_progress) {
  const bool is_live = is_progress && is_terminal;
  std::cout << (std::exchange(has_live_line, is_live) ? "\r\033[K" : "") << line << (is_live ? "" : "\n") << std::flush;
  last_line = Clock::now();
}

void Heartbeat::print(const std::string &line) {
  const std::lock_guard guard(mutex);
  write(line, false);
  detail.clear();
}

void Heartbeat::set_phase(const std::string &name) {
  const std::lock_guard guard(mutex);
  phase = name;
}

void Heartbeat::set_detail(const std::string &text) {
  const std::lock_guard guard(mutex);
  detail = text;
  if (is_terminal)
    write("  " + detail, true);
}

} // namespace fissura
