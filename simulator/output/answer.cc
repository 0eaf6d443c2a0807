#include "simulator/output/report.h"

#include "output/console.h"

#include <fmt/format.h>

namespace fissura {
namespace {

struct Found {
  Table table;
  double value = -infinity;

  double operator[](const std::string &column) const {
    return table.has(column) ? table.number(table.rows[0], column) : std::nan("");
  }
};

/// The row of any table with these columns for which a value is largest. A tie goes to the first.
Found largest(const Tables &tables, const std::vector<std::string> &columns,
              const std::function<double(const Table &, const Row &)> &value) {
  Found found;
  for (const auto &[name, given] : tables) {
    if (!std::all_of(columns.begin(), columns.end(),
                     [&, &given = given](const std::string &column) { return given.has(column); }))
      continue;
    const Table table = without_round_off(given);
    for (const Row &row : table.rows)
      if (const double own = value(table, row); own - 1e-9 * std::abs(own) > found.value)
        found = {{table.columns, {row}}, own};
  }
  return found;
}

std::string place_of(const Found &found, const Notation &notation, bool has_steps) {
  const unsigned dim = notation.dim;
  const Table &table = found.table;
  std::string text = table.has("x") ? " at " + to_text(vec(found["x"], found["y"], dim == 3 ? found["z"] : 0), dim) +
                                          after_number("x", notation)
                                    : "";
  if (table.has("crack") && !table.text(table.rows[0], "crack").empty())
    text += " on crack " + table.text(table.rows[0], "crack") +
            (table.has("front") ? ", front " + table.text(table.rows[0], "front") : "");
  return text + (has_steps ? fmt::format(", in step {}", found["step"]) : "");
}

} // namespace

std::vector<std::string> find_answer(const Model &model, const Journal &journal, const Tables &tables,
                                     bool is_rounded) {
  const unsigned dim = model.scope.dim;
  const std::string k_unit = after_number("K", model.notation()), length = after_number("x", model.notation());
  const auto column = [](const std::string &name) {
    return [name](const Table &table, const Row &row) { return table.number(row, name); };
  };
  const bool has_steps = largest(tables, {"step"}, column("step")).value > 1;
  std::vector<std::string> answer;
  const auto shown = [&](Found found) {
    found.table = is_rounded ? to_supported_digits(found.table) : found.table;
    return found;
  };
  if (std::optional<Life> life = journal.life) {
    for (double *count : {&life->cycles, &life->blocks})
      *count = to_supported_digits(*count, is_rounded ? *count * life->relative_error : 0);
    answer.push_back(life->sentence());
  }

  const Found grown = largest(tables, {"advance", "extension", "K_max", "U"}, [](const Table &table, const Row &row) {
    return row[0] == table.rows.back()[0] ? table.number(row, "K_max") : -infinity;
  });
  if (grown.value > -infinity)
    answer.push_back(fmt::format("At advance {}, K is {:.6g}{}{}, which has grown by {:.4g}{}.", grown["advance"],
                                 shown(grown)["K_max"], k_unit, place_of(grown, model.notation(), false),
                                 grown["extension"], length));
  if (const auto stop = journal.notes.find("stop"); stop != journal.notes.end())
    answer.insert(answer.begin() + (answer.empty() ? 0 : 1), "Growth stopped. Reason: " + stop->second + ".");
  if (const Found life = largest(tables, {"critical_size"}, column("first_size")); life.value > -infinity) {
    if (life["critical_size"] > 0)
      answer.push_back(fmt::format("The critical size is {:.5g}{}.", life["critical_size"], length));
    if (std::isinf(life["cycles_from_detectable"]))
      answer.push_back(
          fmt::format("From the detectable size of {:.4g}{}, the life is unlimited.", life["detectable_size"], length));
    else if (life["detectable_size"] > 0)
      answer.push_back(fmt::format(
          "From the detectable size of {:.4g}{}, growth takes {}{:.6g} cycles.", life["detectable_size"], length,
          journal.life && journal.life->is_complete ? "" : "at least ", life["cycles_from_detectable"]));
  }
  const bool is_answered = !answer.empty();
  if (const auto missed = journal.notes.find("tolerance"); missed != journal.notes.end())
    answer.insert(answer.begin(), missed->second);
  if (is_answered)
    return answer;

  const double highest = largest(tables, {"frequency"}, column("frequency")).value;
  const Found mode = largest(tables, {"frequency"}, [&](const Table &table, const Row &row) {
    const double frequency = table.number(row, "frequency");
    return std::abs(frequency) > 1e-4 * std::abs(highest) ? -frequency : -infinity; // not a rigid motion
  });
  if (mode.value > -infinity)
    answer.push_back(fmt::format("Lowest natural frequency: {:.7g} Hz, in mode {}.", mode["frequency"], mode["mode"]));

  for (const std::string suffix : {"", "_max"}) {
    const Found k = shown(largest(tables, {"K1" + suffix, "K2" + suffix}, [&](const Table &table, const Row &row) {
      const auto own = [&](const std::string &name) {
        return table.has(name + suffix) ? table.number(row, name + suffix) : 0;
      };
      return table.has("method") && table.number(row, "method") != 1 ? -infinity
                                                                     : std::hypot(own("K1"), own("K2"), own("K3"));
    }));
    if (k.value == -infinity)
      continue;
    std::string modes = fmt::format("K1 = {:.6g}, K2 = {:.6g}", k["K1" + suffix], k["K2" + suffix]);
    modes += dim == 3 ? fmt::format(", K3 = {:.6g}", k["K3" + suffix]) : "";
    modes += k_unit;
    modes += k["K_error"] > 0 ? fmt::format(", each within about {:.2g},", k["K_error"]) : "";
    answer.push_back(fmt::format("Largest K{}: {}{}.", suffix.empty() ? "" : ", from the lips' displacements", modes,
                                 place_of(k, model.notation(), has_steps)));
    if (const Found j = shown(largest(tables, {"G_irwin"}, column("G"))); model.has_plasticity() && j.value > -infinity)
      answer.insert(answer.end() - 1,
                    fmt::format("Largest J: {:.6g}{}{}{}.", j["G"], after_number("J", model.notation()),
                                j["G_error"] > 0 ? fmt::format(", within about {:.2g},", j["G_error"]) : "",
                                place_of(j, model.notation(), has_steps)));
    break;
  }
  if (const Found contact = largest(tables, {"pressure", "opening"}, column("pressure")); contact.value > 0)
    answer.push_back(fmt::format("Largest contact pressure: {:.6g}{}{}.", contact.value,
                                 after_number("pressure", model.notation()),
                                 place_of(contact, model.notation(), has_steps)));
  return answer;
}

} // namespace fissura
