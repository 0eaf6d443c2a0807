#include "simulator/output/results.h"

#include "base/assertions.h"
#include "base/mpi_session.h"
#include "base/sets.h"
#include "output/console.h"
#include "output/drawing.h"
#include "simulator/model/contracts.h"
#include "simulator/output/checkpoint.h"
#include "simulator/output/report.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <sys/resource.h>

namespace fissura {
namespace {

/// The largest over the ranks, and their sum.
std::array<double, 2> peak_memory_mb(const Communicator &communicator) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const double own = static_cast<double>(usage.ru_maxrss) / 1024;
  return {communicator.max(own), communicator.sum(own)};
}

/// Between reports of an unfinished run: so many seconds, and so many times as long as one takes to draw and to write.
constexpr double next_report_wait = 10, report_patience = 100;

nlohmann::ordered_json as_json(const Life &life) {
  nlohmann::ordered_json json{{"cycles", life.cycles},
                              {"blocks", life.blocks},
                              {"relative_error", life.relative_error},
                              {"complete", life.is_complete},
                              {"unlimited", life.is_arrested}};
  if (life.is_arrested) {
    json["cycles"] = json["blocks"] = json["relative_error"] = nullptr;
    json["cycles_until_arrest"] = life.cycles;
  }
  return json;
}

/// A check without a value was not made.
nlohmann::ordered_json as_json(const AuditCheck &check) {
  nlohmann::ordered_json json{
      {"name", check.name}, {"value", check.value}, {"limit", check.limit}, {"passed", nullptr}};
  if (!std::isnan(check.value))
    json["passed"] = check.passed();
  return json;
}

} // namespace

Results::Results(const Model &model, const std::filesystem::path &folder, bool resume, Journal &journal)
    : tables(empty_tables(model)), model(model), journal(journal), resuming(resume),
      directory(std::make_unique<OutputDirectory>(model.communicator, folder,
                                                  resume && model.communicator.any(Checkpoints::exist_in(folder)))),
      checkpoints(std::make_unique<Checkpoints>(model, *directory)), sketch(std::make_unique<Sketch>()) {
  std::vector<std::string> names;
  for (const auto &entry : tables)
    names.push_back(file_name(entry.first));
  if (model.analysis->needs_mesh() && model.top_level().choice("ParaView output") != "none")
    names.emplace_back("solution.pvd");
  directory->check_free(names);
}

Results::~Results() = default;

void Results::record(const Solution &solution, unsigned step, double time, bool is_last) {
  tabulate(solution, step, time, is_last);
  draw(solution, step, time, is_last);
}

void Results::tabulate(const Solution &solution, unsigned step, double time, bool is_last, const Solution *tip_field) {
  for (const Model::Postprocessor &postprocessor : model.postprocessors) {
    const Journal::Phase phase(journal, "postprocess");
    if (const auto steps = postprocessor.parameters->integers("Steps"); !steps.empty() && !contains(steps, step))
      continue;
    const PostprocessPlugin &plugin = *postprocessor.plugin;
    std::vector<Row> rows;
    try {
      rows = plugin.evaluate(tip_field != nullptr && plugin.uses_tip_field() ? *tip_field : solution, journal);
      check_contract(*postprocessor.parameters, rows, plugin.columns().size());
    } catch (const std::exception &error) { // unwinding one rank alone would hang in the solver's destructors
      MpiSession::end_unless_all_fail(error.what(), 1);
      throw;
    }
    for (Row &row : rows)
      row.insert(row.begin(), {static_cast<double>(step), time});
    const std::string &name = postprocessor.parameters->block.name;
    Table &table = tables.at(name);
    table.rows.insert(table.rows.end(), rows.begin(), rows.end());
    if (tip_field != nullptr && !is_last) // an advance has one line of its own
      continue;
    for (const std::string &line : console_table(name, {table.columns, rows}, model.notation(), is_last))
      journal.say(line);
  }
  compare_methods(step);
  write_tables();
}

void Results::compare_methods(unsigned step) {
  for (const auto &[energy_name, energy] : tables)
    for (const auto &[jump_name, jump] : tables)
      if (const auto share = disagreement(energy, jump, step)) {
        const std::string text = fmt::format("{:.2g} % of the largest K", 100 * *share);
        journal.notes[fmt::format("disagreement of {} and {}", energy_name, jump_name)] = text;
        journal.say(fmt::format("  '{}' (G-theta) and '{}' (displacement jump, method 1) disagree by up to {}",
                                energy_name, jump_name, text));
        if (*share > 0.1)
          journal.warn(
              fmt::format("'{}' and '{}' disagree on K by more than 10 %. Refine the front.", energy_name, jump_name));
      }
}

void Results::draw(const Solution &solution, unsigned step, double time, bool is_last) {
  const Journal::Phase phase(journal, "output");
  const Communicator &communicator = model.communicator;
  is_report_due = communicator.any(journal.elapsed() > next_report);
  const bool may_stop = stops_as_drawn.emplace(stop_was_requested(communicator)) || is_report_due;
  if (pictured_step ? step == *pictured_step || (step < *pictured_step && may_stop) : is_last || may_stop) {
    const double start = journal.elapsed();
    *sketch = make_sketch(solution.solved());
    next_report = std::max(next_report, start + report_patience * (journal.elapsed() - start));
    sketch->step = step;
    sketch->state = state_name ? state_name(step) : "under the loads";
  }
  const std::string wanted = model.top_level().choice("ParaView output");
  if (wanted == "none" || (wanted == "last step" && !is_last))
    return;

  for (const int part : {0, 1}) {
    if (part == 1 && model.cracks.empty())
      continue;
    const std::string stem = fmt::format("{}-{:04}", part == 0 ? "body" : "cracks", step);
    std::vector<std::string> pieces, paths;
    for (unsigned rank = 0; rank < communicator.size; ++rank) {
      pieces.push_back(communicator.size == 1 ? stem + ".vtu" : fmt::format("{}.{:04}.vtu", stem, rank));
      paths.push_back("solution/" + pieces.back());
    }
    directory->claim(paths);
    VtuGrid grid;
    communicator.together([&] {
      grid = part == 0 ? draw_body(solution.solved()) : draw_cracks(solution.solved());
      write_atomically(directory->path / paths[communicator.rank], grid.vtu());
    });
    const std::string whole = communicator.size == 1 ? paths[0] : "solution/" + stem + ".pvtu";
    if (communicator.size > 1)
      directory->write(whole, [&] { return grid.pvtu(pieces); });
    frames += fmt::format("<DataSet timestep=\"{:.12g}\" part=\"{}\" name=\"{}\" file=\"{}\"/>\n", time, part,
                          part == 0 ? "body" : "cracks", whole);
  }
  directory->write("solution.pvd", [&] {
    return "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n" + frames +
           "</Collection>\n</VTKFile>\n";
  });
}

void Results::draw_whole(const std::string &name, const std::function<VtuGrid()> &grid) {
  const Journal::Phase phase(journal, "output");
  if (model.top_level().choice("ParaView output") != "none")
    directory->write(name, [&] { return grid().vtu(); });
}

void Results::append(const std::string &name, const std::vector<Row> &rows) {
  const Parameters &analysis = *model.blocks_of("Analysis")[0];
  require_of_plugin(tables.count(name) != 0, analysis, "its `tables` must declare '" + name + "'");
  Table &table = tables.at(name);
  check_contract(analysis, rows, table.columns.size());
  table.rows.insert(table.rows.end(), rows.begin(), rows.end());
  write_tables();
}

void Results::write_tables() {
  const Journal::Phase phase(journal, "output");
  directory->write(is_input(directory->path / "parameters.prm") ? "parameters.again.prm" : "parameters.prm",
                   [&] { return model.as_parameter_file(); });
  for (const auto &entry : tables)
    directory->write(file_name(entry.first), [&] { return entry.second.csv(); });
}

bool Results::start_or_resume(const Transfer &state) {
  catch_stop_signals();
  std::optional<Sections> saved = resuming ? checkpoints->read(journal) : std::nullopt;
  if (!saved) {
    if (resuming)
      journal.warn(
          fmt::format("There is no checkpoint in {}, so the run starts from the beginning.", directory->path.string()));
    return false;
  }
  Tables stored;
  std::vector<std::string> warnings;
  std::vector<AuditCheck> audit;
  auto notes = journal.notes;
  Archive(saved->at("tables"))(stored);
  Archive(saved->at("pictures"))(frames, *sketch);
  Archive(saved->at("journal"))(warnings, journal.notes, audit, journal.n_cells, journal.n_dofs);
  journal.notes.merge(notes);
  Archive analysis(std::move(saved->at("analysis")));
  state(analysis);
  FISSURA_ASSERT(analysis.unread().empty());
  for (auto &[name, table] : tables) // by column name, since later versions may add columns
    for (const Row &old : stored[name].rows) {
      Row &row = table.rows.emplace_back();
      for (const std::string &column : table.columns)
        row.push_back(stored[name].has(column) ? old[stored[name].position(column)] : std::nan(""));
    }
  for (const std::string &warning : warnings)
    find_or_append(journal.warnings, warning);
  for (const AuditCheck &check : audit)
    journal.record(check);
  write_tables();
  return journal.has_resumed = true;
}

void Results::announce_resumption(const std::string &last_done) const {
  journal.say(fmt::format("Resuming after {}, from {}.", last_done, checkpoints->path_read.string()));
}

bool Results::checkpoint(const Transfer &state, bool is_last) {
  const Journal::Phase phase(journal, "checkpoint");
  Archive analysis;
  state(analysis);
  checkpoints->write(
      {{"tables", bytes_of(tables)},
       {"pictures", bytes_of(frames, *sketch)},
       {"journal", bytes_of(journal.warnings, journal.notes, journal.audit, journal.n_cells, journal.n_dofs)},
       {"analysis", std::move(analysis.bytes)}});
  if (std::exchange(is_report_due, false) && !is_last) {
    const double start = journal.elapsed();
    directory->write("report.html", [&] {
      return html_report({model, journal, tables, checks, *sketch, "unfinished", ""});
    });
    next_report =
        std::max(next_report, journal.elapsed() + next_report_wait) + report_patience * (journal.elapsed() - start);
  }
  interrupted = !is_last && std::exchange(stops_as_drawn, {}).value_or(stop_was_requested(model.communicator));
  return !interrupted;
}

int Results::finish(const std::string &failure) {
  if (failure.empty() && !interrupted)
    for (const Parameters *check : model.blocks_of("Check"))
      journal.say(checks.emplace_back(evaluate_check(*check, tables)).sentence());
  const bool passed = std::all_of(checks.begin(), checks.end(), [](const CheckResult &check) { return check.passed; });
  const std::string status = !failure.empty() ? "failed"
                             : interrupted    ? "interrupted"
                             : passed         ? "done"
                                              : "check failed";
  if (!failure.empty() && directory->holds_earlier_results())
    return 1;
  if (failure.empty())
    write_tables();

  directory->write("report.html", [&] {
    return html_report({model, journal, tables, checks, *sketch, status, failure});
  });
  const auto memory = peak_memory_mb(model.communicator);
  directory->write("summary.json", [&] {
    nlohmann::ordered_json summary{{"version", FISSURA_VERSION},
                                   {"status", status},
                                   {"ranks", model.communicator.size},
                                   {"cells", journal.n_cells},
                                   {"dofs", journal.n_dofs},
                                   {"linear_iterations", journal.linear_iterations},
                                   {"newton_iterations", journal.newton_iterations},
                                   {"seconds", journal.seconds},
                                   {"peak_memory_mb", memory[0]},
                                   {"total_memory_mb", memory[1]},
                                   {"warnings", journal.warnings},
                                   {"notes", journal.notes},
                                   {"audit", nlohmann::json::array()},
                                   {"checks", nlohmann::json::array()}};
    summary["seconds"]["total"] = journal.elapsed();
    if (model.scope.units)
      summary["units"] = model.scope.units->name();
    if (journal.life)
      summary["life"] = as_json(*journal.life);
    summary["resultants"] = nlohmann::json::object();
    for (std::size_t l = 0; l < model.resultants.size(); ++l) {
      const Vec &force = model.resultants[l].force, &moment = model.resultants[l].moment;
      nlohmann::ordered_json &entry = summary["resultants"][model.loads[l].origin->name()];
      entry["force"] = std::vector(&force[0], &force[0] + model.scope.dim);
      entry["moment"] =
          model.scope.dim == 2 ? nlohmann::ordered_json(moment[2]) : nlohmann::ordered_json(components(moment));
    }
    if (!failure.empty())
      summary["error"] = failure;
    for (const AuditCheck &check : journal.audit)
      summary["audit"].push_back(as_json(check));
    for (const CheckResult &check : checks)
      summary["checks"].push_back({{"name", check.name},
                                   {"quantity", check.quantity},
                                   {"passed", check.passed},
                                   {"rows", check.n_rows},
                                   {"value", check.value},
                                   {"reference", check.reference},
                                   {"tolerance", check.tolerance}});
    return summary.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
  });
  if (interrupted)
    journal.say("Interrupted by a signal before the end, with a checkpoint written. Continue with --resume.");
  if (failure.empty())
    journal.say(fmt::format("Results are in {} ({:.1f} s).", directory->path.string(), journal.elapsed()));
  const std::vector<std::string> answer =
      failure.empty() ? find_answer(model, journal, tables, false) : std::vector<std::string>();
  for (auto line = answer.rbegin(); line != answer.rend(); ++line)
    journal.say(*line);
  return !failure.empty() ? 1 : passed ? 0 : 3;
}

} // namespace fissura
