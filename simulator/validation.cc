#include "simulator/validation.h"

#include "base/sets.h"
#include "base/text.h"
#include "equilibrium/loads/balance.h"
#include "output/directory.h"
#include "simulator/mechanics/discretization.h"
#include "simulator/model/model_reader.h"
#include "simulator/output/report.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Global refinements beyond this many cells are not made, only counted.
constexpr double most_cells = 1e5;
/// On one rank, for the trial of the Postprocess blocks.
constexpr double most_unknowns = 2e6;

void list_parts(const Model &model, Journal &journal) {
  const Body &body = *model.body;
  const auto describe = [&](const std::vector<Extent> &extents, const std::function<bool(unsigned)> &belongs,
                            unsigned dim) {
    Extent sum;
    for (unsigned label = 0; label < extents.size(); ++label)
      if (belongs(label))
        sum = {sum.measure + extents[label].measure, sum.first_moment + extents[label].first_moment};
    Vec centre = sum.centre();
    for (unsigned d = 0; d < 3; ++d)
      centre[d] = std::abs(centre[d]) > 1e-10 * body.bounds.diagonal() ? centre[d] : 0;
    return fmt::format("{} {:.7g}{}, centre {}", std::array{"length", "area", "volume"}[dim - 1], sum.measure,
                       unit_suffix(model.scope.units, {static_cast<double>(dim)}), to_text(centre, body.dim));
  };
  const std::vector<Extent> cells = cell_extents(body), faces = face_extents(body);
  journal.say(fmt::format("Body: {} cells from {} to {}; {}", body.n_cells(), to_text(body.bounds.lower, body.dim),
                          to_text(body.bounds.upper, body.dim),
                          describe(
                              cells, [](unsigned) { return true; }, body.dim)));
  for (const std::string &name : body.region_names())
    journal.say(
        fmt::format("  Region '{}': {}", name,
                    describe(
                        cells, [&](unsigned label) { return contains(body.cell_labels[label], name); }, body.dim)));
  for (const std::string &name : body.boundary_names())
    journal.say(fmt::format(
        "  Boundary '{}': {}", name,
        describe(
            faces, [&](unsigned label) { return contains(body.face_labels[label].names, name); }, body.dim - 1)));
  for (const auto &[name, items] : body.node_groups) {
    std::vector<Vec> places;
    for (const auto *groups : {&body.node_groups, &body.mid_node_groups})
      for (const std::vector<unsigned> &item : groups->count(name) != 0 ? groups->at(name) : decltype(items)())
        places.push_back(0.5 * (body.vertices[item.front()] + body.vertices[item.back()]));
    journal.say(fmt::format("  Nodes '{}': {} points and edges, centre {}", name, places.size(),
                            to_text(mean(places), body.dim)));
  }
}

void warn_of_units(const Model &model, Journal &journal) {
  const double level = model.analysis->load_level();
  for (unsigned l = 0; l < model.loads.size(); ++l)
    if (const double strain = level * model.resultants[l].strain;
        strain > large_strain && model.loads[l].curve.points.empty())
      journal.warn(large_strain_warning(model.loads[l].origin->title() + " over Young's modulus is", strain));
  const Body &body = *model.body;
  for (const Model::Support &support : model.supports)
    for (const Function &value : support.values)
      if (const double share = value.is_constant() ? level * std::abs(value(Vec())) / body.bounds.diagonal() : 0;
          share > large_strain && !support.everywhere && support.curve.points.empty())
        journal.warn(large_strain_warning(support.origin->title() + " over the size of the body is", share));
}

class DryRun {
public:
  DryRun(const Model &model, Journal &journal) : model(model), journal(journal), n_global(model.global_refinements) {
    while (n_global > 0 && cells_after(n_global) > most_cells)
      --n_global;
    if (!attempt([&] { discretise(model.cracks); })) // the supports can still be judged
      attempt([&] { discretise({}); });
    if (!discretization)
      return;
    const auto has_cracks = [&] { return discretization->cracks.cracks.size() == model.cracks.size(); };
    if (has_cracks()) {
      sketch = make_sketch(discretization->space);
      estimate_size();
      attempt([&] { model.analysis->check_cracks(model, discretization->cracks); });
    }
    if (static_cast<double>(journal.n_dofs) > most_unknowns * model.communicator.size && !model.cracks.empty()) {
      journal.warn("The model is large, so its Postprocess blocks are not tried. Validate on more ranks for that.");
      discretise({});
    }
    attempt([&] { try_unloaded_state(discretization->space, has_cracks()); });
  }

  std::vector<std::string> errors;
  Sketch sketch;

private:
  bool attempt(const std::function<void()> &work) {
    try {
      work();
      return true;
    } catch (const InputError &error) {
      find_or_append(errors, std::string(error.what()));
    } catch (const ComputationError &error) {
      journal.warn(std::string("The run is likely to fail: ") + error.what());
    }
    return false;
  }

  double cells_after(unsigned n_halvings) const {
    return model.body->n_cells() * std::pow(2., model.scope.dim * n_halvings);
  }

  void discretise(const std::vector<Crack> &cracks) {
    Discretization::Adjustment fewer;
    if (n_global < model.global_refinements)
      fewer = [&](Refinement &refinement) { refinement.global = n_global; };
    discretization.emplace(model, model.presumed_open(cracks), journal, fewer);
  }

  void estimate_size() const {
    const Lagrange &element = discretization->mesh.element;
    const double nodes_per_cell = std::pow(element.degree, element.dim) / (!element.simplex   ? 1
                                                                           : element.dim == 2 ? 2
                                                                                              : 5.5);
    const double n = static_cast<double>(journal.n_dofs) +
                     element.dim * nodes_per_cell * (cells_after(model.global_refinements) - cells_after(n_global));
    journal.say(
        fmt::format("The first solve has about {:.0f} unknowns, and needs about {:.0f} MB of memory over all ranks.", n,
                    estimate_megabytes(model, n)));
  }

  /// The Postprocess blocks refuse on a state of rest what they would refuse on any.
  void try_unloaded_state(const Space &space, bool has_cracks) {
    Journal silent;
    const Loads loads(model);
    const LinearSystem system(model, space, loads, {}, silent, LinearSystem::Matrix::left_out);
    if (model.analysis->load_level() != 0)
      attempt([&] { system.require_supports(); });
    const SolvedState rest(system, loads, Vector(system.layout.local_size(), 0), Vector(system.layout.owned_size(), 0));
    for (std::size_t p = 0; has_cracks && p < model.postprocessors.size(); ++p)
      attempt([&] { model.postprocessors[p].plugin->evaluate({model, rest}, silent); });
    for (unsigned f = 0; model.analysis->needs_k() && f < space.cracks.fronts.size(); ++f)
      attempt([&] { rest.front_result(f, {}); });
  }

  const Model &model;
  Journal &journal;
  unsigned n_global;
  std::optional<Discretization> discretization;
};

/// It is no result, so it leaves those of a run in the folder as they are. A folder that cannot be written is no error.
void write_view(const Model &model, const DryRun &run, const std::filesystem::path &folder, Journal &journal) {
  const std::filesystem::path path = folder / "model.html";
  if (model.communicator.rank != 0)
    return;
  try {
    std::filesystem::create_directories(folder);
    if (std::filesystem::exists(path) &&
        read_bytes(path, limits::table_bytes).find(page_signature) == std::string::npos)
      return journal.warn(path.string() +
                          " was not written by Fissura, so the model is not drawn. Move it, or use --output.");
    write_atomically(path, html_model(model, journal, run.sketch, join(run.errors, "\n")));
    journal.say("A view of the model is in " + path.string() + ".");
  } catch (const std::runtime_error &) {
    journal.warn(path.string() + " cannot be written, so the model is not drawn. Choose another folder with --output.");
  }
}

} // namespace

void validate(const Model &model, Journal &journal, const std::filesystem::path &folder) {
  if (!model.body || !model.analysis->needs_mesh())
    return;
  list_parts(model, journal);
  warn_of_units(model, journal);
  const DryRun run(model, journal);
  if (!folder.empty())
    write_view(model, run, folder, journal);
  if (!run.errors.empty())
    throw InputError(join(run.errors, "\n"));
}

} // namespace fissura
