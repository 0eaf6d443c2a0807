#include "simulator/program.h"

#include "base/mpi_session.h"
#include "simulator/mechanics/discretization.h"
#include "simulator/model/kinds.h"
#include "simulator/model/model_reader.h"
#include "simulator/output/checkpoint.h"
#include "simulator/output/checks.h"
#include "simulator/validation.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <iostream>
#include <malloc.h>

namespace fissura {
namespace {

struct Request {
  std::string file, output, junit;
  std::vector<std::string> overrides;
  bool validate = false, resume = false;
};

/// Nothing if the command line only asked for text, which is then left in `text`.
std::optional<Request> parse_command_line(int argc, char **argv, std::string &text) {
  Request request;
  std::vector<std::string> subject;
  CLI::App app("Fissura: X-FEM fracture and fatigue. Run it under mpirun for several ranks.", "fissura");
  app.add_option("FILE.prm", request.file, "The parameter file");
  app.add_option("--output", request.output, "The folder for the results (default: <file stem>.results)")
      ->type_name("DIR");
  app.add_option("--set", request.overrides, "Override an entry: 'Crack edge/Enrichment radius=2'")
      ->allow_extra_args(false);
  app.add_flag("--validate", request.validate, "Check and draw the model, and solve nothing");
  app.add_option("--junit", request.junit, "Write the run and its Check blocks as tests, in JUnit's XML")
      ->type_name("FILE");
  app.add_flag("--resume", request.resume, "Continue from the checkpoint in the results folder");
  const CLI::Option *describing =
      app.add_option("--describe", subject, "List the entries of all blocks, or of one KIND or TYPE")
          ->expected(0, 6)
          ->type_name("[KIND [TYPE]]");
  app.set_version_flag("--version", "fissura " FISSURA_VERSION);
  app.footer("Exit status: 0 done, 1 the computation failed, 2 bad input, 3 a Check failed.");
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion &version) {
    text = std::string(version.what()) + "\n";
    return {};
  } catch (const CLI::Success &) {
    text = app.help();
    return {};
  } catch (const CLI::ParseError &error) {
    throw InputError(std::string(error.what()) + ". See 'fissura --help'.");
  }
  if (describing->count() > 0) {
    subject.erase(std::remove(subject.begin(), subject.end(), ""), subject.end());
    text = describe(subject);
    return {};
  }
  if (request.file.empty())
    throw InputError("no parameter file was given. Run 'fissura FILE.prm', or see 'fissura --help'.");
  return request;
}

/// Says how the input has been understood.
void introduce(const Model &model, Journal &journal) {
  if (const UnitSystem *units = model.scope.units)
    journal.say(fmt::format("Units: {}, {} and {}; K is in {}.", units->length, units->force, units->stress,
                            units->symbol(dimensions::intensity)));
  for (const auto &[file, summary] : model.scope.readings) {
    journal.notes["read from " + file] = summary;
    journal.say(fmt::format("Read from {}: {}.", file, summary));
  }
  for (std::size_t l = 0; l < model.resultants.size(); ++l)
    if (model.resultants[l].size > 0)
      journal.say(model.loads[l].origin->title() + ": " + describe(model.resultants[l], model.notation()) + ".");
  for (const std::string &warning : model.warnings)
    journal.warn(warning);
}

/// What --junit reports.
struct Verdict {
  std::vector<CheckResult> checks;
  std::vector<std::string> skipped;
  std::string failure;
};

void write_junit(const Request &request, const Verdict &verdict, double seconds, const Communicator &communicator) {
  if (request.junit.empty())
    return;
  communicator.on_root([&] {
    if (!may_hold_junit_report(request.junit))
      throw InputError("--junit: " + request.junit + " is another file, which would be lost. Give a new name.");
    try {
      std::error_code ignored;
      std::filesystem::create_directories(std::filesystem::path(request.junit).parent_path(), ignored);
      write_atomically(request.junit,
                       junit_report(request.file, verdict.checks, verdict.skipped, verdict.failure, seconds));
    } catch (const ComputationError &) {
      throw InputError("--junit: " + request.junit + " cannot be written. Give a file in a folder that can be.");
    }
  });
}

int run(const Request &request, const Communicator &communicator, const MpiSession &session, Journal &journal,
        Verdict &verdict) {
  Model model(communicator);
  {
    const Journal::Phase phase(journal, "input");
    read_model(request.file, request.overrides, request.validate, model);
  }
  const Parameters &top = model.top_level();
  const std::filesystem::path folder =
      !request.output.empty() ? std::filesystem::path(request.output)
      : top.has("Output directory")
          ? top.path("Output directory")
          : std::filesystem::path(std::filesystem::path(request.file).stem().string() + ".results");
  for (const Parameters *check : model.blocks_of("Check"))
    verdict.skipped.push_back(check->block.name);
  if (request.validate) {
    introduce(model, journal);
    validate(model, journal, folder);
    journal.say(request.file + " is valid.");
    return 0;
  }

  journal.say(fmt::format("Fissura {}: {}", FISSURA_VERSION, top.has("Title") ? top.text("Title") : request.file));
  Results results(model, folder, request.resume, journal);
  catch_keyboard_interrupt();
  introduce(model, journal);
  try {
    if (model.body && model.analysis->needs_mesh() && model.analysis->load_level() != 0)
      check_residual_stress(model, journal);
    model.analysis->run(model, results, journal);
  } catch (const ComputationError &error) {
    const int status = session.fail(verdict.failure = error.what(), 1);
    try {
      results.finish(error.what());
    } catch (const ComputationError &) { // the disk is full, most likely, which the first message has said
    }
    return status;
  }
  const int status = results.finish("");
  verdict.checks = results.checks;
  verdict.skipped.resize(verdict.skipped.size() - verdict.checks.size());
  return status;
}

int run_and_report(const Request &request, const Communicator &communicator, const MpiSession &session) {
  // A run that is killed must not leave an earlier one's passes.
  write_junit(request, {{}, {}, "The run has not ended."}, 0, communicator);
  Journal journal(communicator);
  reserve_blas_memory();
  Verdict verdict;
  int status = 0;
  try {
    status = run(request, communicator, session, journal, verdict);
  } catch (const InputError &error) {
    status = session.fail(verdict.failure = error.what(), 2);
  }
  write_junit(request, verdict, journal.elapsed(), communicator);
  return status;
}

int run_with_mpi(int argc, char **argv) {
  const MpiSession session;
  const Communicator communicator(MPI_COMM_WORLD);
  catch_crashes();
  try {
    std::string text;
    if (const std::optional<Request> request = parse_command_line(argc, argv, text))
      return run_and_report(*request, communicator, session);
    if (communicator.rank == 0)
      std::cout << text << std::flush;
    return 0;
  } catch (const InputError &error) {
    return session.fail(error.what(), 2);
  } catch (const std::exception &error) {
    return session.fail(error.what(), 1);
  }
}

} // namespace

int run_program(int argc, char **argv) {
  // Each advance frees and takes the same memory, which would fault its pages in anew if it went back to the system.
  const int megabyte = 1 << 20;
  mallopt(M_MMAP_THRESHOLD, 31 * megabyte);
  mallopt(M_TRIM_THRESHOLD, 256 * megabyte);
  mallopt(M_TOP_PAD, 16 * megabyte);
  const int status = run_with_mpi(argc, argv);
  pass_on_keyboard_interrupt();
  return status;
}

} // namespace fissura
