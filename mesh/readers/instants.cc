#include "mesh/readers/instants.h"

#include "base/errors.h"
#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace fissura {
namespace {

/// Files keep six digits of a time.
constexpr double same_time = 1e-5;
constexpr std::size_t most_listed = 12;

std::string describe(const Instant &instant) {
  return fmt::format("step {}", instant.step) +
         (instant.kind == Instant::mode
              ? ", a mode shape" + (std::isnan(instant.time) ? "" : fmt::format(" at {:.6g}", instant.time))
          : instant.kind == Instant::reference ? ", under the reference load of a buckling analysis"
          : std::isnan(instant.time)           ? ""
                                               : fmt::format(" at time {:.6g}", instant.time));
}

std::string list(const std::vector<Instant> &instants) {
  std::vector<std::string> items;
  for (std::size_t i = 0; i < instants.size(); ++i)
    if (i < most_listed / 2 || i + most_listed / 2 >= instants.size())
      items.push_back(describe(instants[i]));
    else if (i == most_listed / 2)
      items.push_back(fmt::format("{} more", instants.size() - most_listed));
  return join(items, "; ");
}

} // namespace

ChosenInstant choose_instant(const std::vector<Instant> &instants, const FieldRequest &request,
                             const std::string &place, bool is_finished) {
  const auto refusal = [&](const std::string &cause, const std::string &remedy) {
    return InputError(fmt::format("{}: {}. It has that result in: {}. {}.", place, cause, list(instants), remedy));
  };
  const auto gap = [&](const Instant &instant) { return request.time ? std::abs(instant.time - *request.time) : 0; };
  std::optional<std::size_t> best;
  std::size_t n_modes = 0;
  for (std::size_t i = 0; i < instants.size(); ++i) {
    const Instant &own = instants[i];
    if ((request.step && own.step != *request.step) || !(gap(own) <= same_time * std::abs(request.time.value_or(0))))
      continue;
    n_modes += own.kind == Instant::mode ? 1 : 0;
    if (!best || std::pair(own.kind, gap(own)) <= std::pair(instants[*best].kind, gap(instants[*best])))
      best = i;
  }
  if (!best)
    throw refusal(request.time ? fmt::format("it has no result at the 'Time' {:g}", *request.time)
                               : fmt::format("it has no result in the 'Step' {}", request.step.value_or(0)),
                  "Give one of them");
  const Instant &chosen = instants[*best];
  for (const Instant &other : instants)
    if (request.time && !request.step && other.kind == chosen.kind && other.step != chosen.step &&
        gap(other) == gap(chosen))
      throw refusal("several steps have that 'Time'", "Give the 'Step' too");
  if (chosen.kind == Instant::mode && !request.time && !(request.step && n_modes == 1))
    throw refusal("these are mode shapes or a harmonic response, and no state under a load",
                  "Give a static or a transient result; or if a mode is meant, its frequency as the 'Time'");
  if (!is_finished && !request.time && (!request.step || chosen.step == instants.back().step))
    throw refusal("the analysis stopped before its end, so its last result may not be under the whole load",
                  "Let it finish, or choose one by 'Time'");
  return {*best, "of " + describe(chosen) + (instants.size() > 1 ? " (the file has: " + list(instants) + ")" : ""),
          chosen.kind == Instant::mode ? "it is a mode shape, whose size is arbitrary" : ""};
}

unsigned choose_quantity(const std::string &quantity, const std::vector<std::string> &names, const std::string &place) {
  if (const std::optional<unsigned> match = find_name(quantity, names))
    return *match;
  std::vector<std::string> alike;
  for (const std::string &name : names)
    if (("_" + fold(name) + "_").find("_" + fold(quantity) + "_") != std::string::npos)
      alike.push_back(name);
  if (alike.size() != 1)
    throw InputError(fmt::format("{}: it has no result '{}'. {}", place, excerpt(quantity),
                                 suggest(quantity, alike.empty() ? names : alike)));
  return std::find(names.begin(), names.end(), alike[0]) - names.begin();
}

} // namespace fissura
