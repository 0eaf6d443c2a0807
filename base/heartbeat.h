#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace fissura {

/// Prints the console's lines, and a line of progress after some seconds of silence.
class Heartbeat {
public:
  /// On a terminal, a line of progress is overwritten by the next line.
  explicit Heartbeat(bool is_terminal);
  Heartbeat(const Heartbeat &) = delete;
  Heartbeat &operator=(const Heartbeat &) = delete;
  ~Heartbeat();

  void print(const std::string &line);
  /// Set the text of the lines of progress. On a terminal, a detail shows at once.
  void set_phase(const std::string &name);
  void set_detail(const std::string &text);

private:
  using Clock = std::chrono::steady_clock;
  void beat();
  void write(const std::string &line, bool is_progress);

  const bool is_terminal;
  const Clock::time_point start = Clock::now();
  Clock::time_point last_line = start;
  std::string phase = "input", detail;
  bool has_live_line = false, has_ended = false;
  std::mutex mutex;
  std::condition_variable ending;
  std::thread thread;
};

} // namespace fissura
