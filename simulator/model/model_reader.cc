#include "simulator/model/model_reader.h"

#include "base/sets.h"
#include "base/text.h"
#include "input/parameters/formula_switches.h"
#include "input/parameters/parameter_file.h"
#include "mesh/coarse_edits.h"
#include "mesh/mesh_file.h"
#include "simulator/interfaces/crack.h"
#include "simulator/interfaces/enrichment.h"
#include "simulator/interfaces/field.h"
#include "simulator/interfaces/interface.h"
#include "simulator/interfaces/load.h"
#include "simulator/interfaces/material.h"
#include "simulator/interfaces/mesh.h"
#include "simulator/interfaces/support.h"
#include "simulator/mechanics/discretization.h"
#include "simulator/model/contracts.h"
#include "simulator/model/kinds.h"
#include "simulator/output/checks.h"

#include <fmt/format.h>

#include <dlfcn.h>

namespace fissura {
namespace {

class DefaultContact : public InterfacePlugin {
  Action action() const override { return Action::contact; }
  LipResponse respond(const LipTrial &trial) const override { return coulomb_contact(trial, 0); }
};

class ModelReader {
public:
  ModelReader(ParameterFile &file, Model &model) : file(file), model(model), errors(file.errors) {}

  void read() {
    model.scope.constants = file.constants();
    const Parameters &top = model.blocks.emplace_back(file.blocks[0], top_level_entries(), model.scope);
    model.origin = &top;
    if (is_valid(top))
      attempt([&] { read_top_level(top); });
    stop_at_errors(); // after these, every block would be misread
    for (const Block &block : file.blocks)
      if (block.kind == "Crack")
        model.scope.cracks.push_back(block.name);
    model.default_contact = std::make_shared<DefaultContact>();
    model.interfaces.assign(model.scope.cracks.size(), model.default_contact);

    for (const std::string kind : {"Analysis", "Solver"})
      if (!has_block(kind))
        file.blocks.push_back({kind, "", top.block.place, {}});
    read_blocks("Analysis", [&](const Parameters &p) { model.analysis = create<AnalysisPlugin>(p); });
    const bool needs_mesh = model.analysis && model.analysis->needs_mesh();
    for (const std::string kind : {"Mesh", "Material"})
      if (!has_block(kind) && (needs_mesh || kind == "Material"))
        errors.push_back(
            fmt::format("{}: there is no {} block. Add 'subsection {}'; 'fissura --describe {}' lists its entries.",
                        top.block.place, kind, kind, kind));
    if (model.analysis)
      add_implied_parts(top.block.place);
    read_blocks("Mesh", [&](const Parameters &p) { read_mesh(p); });
    const std::vector<std::string> groups = body ? body->boundary_names() : std::vector<std::string>();
    read_blocks("Boundary", [&](const Parameters &p) { read_boundary(p, groups); });
    if (body)
      model.scope.body = (model.body = std::move(body)).get();
    read_blocks("Material", [&](const Parameters &p) {
      model.materials.push_back(read_material(p, create<MaterialPlugin>(p), model));
    });
    read_blocks("Crack", [&](const Parameters &p) { read_crack(p); });
    read_blocks("Interface", [&](const Parameters &p) { read_interface(p); });
    read_blocks("Field", [&](const Parameters &p) {
      const auto field = create<FieldPlugin>(p);
      model.scope.fields.emplace(p.block.name, field);
      require_of_plugin(!field->components.empty(), p, "it must have `components`");
    });
    if (model.scope.fields.size() < model.blocks_of("Field").size())
      stop_at_errors(); // every block that names it would be reported too
    read_blocks("Load", [&](const Parameters &p) { read_load(p); });
    read_blocks("Support", [&](const Parameters &p) {
      model.supports.push_back({create<SupportPlugin>(p)->restraint, &p, {p.pairs("Load curve")}, is_steady(p, false)});
      check_contract(p, model.supports.back());
    });
    read_blocks("Growth law",
                [&](const Parameters &p) { model.growth_law = in_model_units(create<GrowthLawPlugin>(p), p); });
    read_blocks("Retardation", [&](const Parameters &p) {
      model.retardation = create<RetardationPlugin>(p);
      if (model.analysis && !model.analysis->takes_retardation())
        throw p.error("it cannot be combined with an Analysis other than 'fatigue' or 'life'. Remove it.");
    });
    read_blocks("Solver", [&](const Parameters &p) { read_solver(p); });
    read_blocks("Postprocess", [&](const Parameters &p) {
      model.postprocessors.push_back({&p, create<PostprocessPlugin>(p)});
    });
    const bool tables_known = errors.empty();
    read_blocks("Check", [&](const Parameters &p) {
      if (tables_known)
        verify_check(p, model);
    });
    stop_at_errors();

    attempt([&] { assign_materials(model); });
    stop_at_errors();
    for (unsigned c = 0; model.body && c < model.cracks.size(); ++c)
      attempt([&] { complete_crack(c); });
    attempt([&] { verify_table_names(model); });
    for (const Parameters *field : model.blocks_of("Field"))
      if (!contains(model.scope.used_fields, field->block.name))
        model.warnings.push_back(field->block.title() +
                                 " does nothing, since no Load or Support names it in its 'Field'.");
    attempt([&] { model.analysis->check(model); });
    stop_at_errors();
    weld_meshed_lips();
    shorten_long_cells();
    model.warnings.insert(model.warnings.end(), model.scope.warnings.begin(), model.scope.warnings.end());
    if (model.body && needs_mesh)
      review();
  }

private:
  void attempt(const std::function<void()> &work) {
    try {
      work();
    } catch (const InputError &error) {
      errors.emplace_back(error.what());
    }
  }

  void stop_at_errors() const {
    if (!errors.empty())
      throw InputError(join(errors, "\n"));
  }

  bool is_valid(const Parameters &parameters) {
    const std::vector<std::string> found = parameters.find_errors();
    errors.insert(errors.end(), found.begin(), found.end());
    return found.empty();
  }

  bool has_block(const std::string &kind) const {
    return std::any_of(file.blocks.begin(), file.blocks.end(), [&](const Block &block) { return block.kind == kind; });
  }

  static const PluginType *find_type(const Kind &kind, const Block &block) {
    const std::vector<const PluginType *> types = registered_types(kind.name);
    if (types.empty())
      return nullptr;
    std::vector<std::string> names;
    names.reserve(types.size());
    for (const PluginType *type : types)
      names.push_back(type->type);
    const Setting *setting = block.find("Type");
    if (setting == nullptr && kind.default_type.empty())
      throw InputError(fmt::format("{}: {} has no Type. Add 'set Type = ...' with one of: {}.{}", block.place,
                                   block.title(), join(names),
                                   block.place == "--set" ? " The file has no such block: check the name." : ""));
    const std::string typed = setting != nullptr ? setting->value : kind.default_type;
    if (const auto match = find_name(typed, names))
      return types[*match];
    throw InputError(fmt::format("{}: {}: Type = {}: there is no such type. {}",
                                 setting != nullptr ? setting->place : block.place, block.title(), excerpt(typed),
                                 suggest(typed, names)));
  }

  void read_blocks(const std::string &name, const std::function<void(const Parameters &)> &use) {
    const Kind &kind = kind_named(name);
    for (const Block &block : file.blocks)
      if (block.kind == name)
        attempt([&] {
          if (kind.named == block.name.empty())
            throw InputError(fmt::format("{}: a {} block {}. Write 'subsection {}{}'.", block.place, name,
                                         kind.named ? "needs a name" : "takes no name", name,
                                         kind.named ? " <name>" : ""));
          current_type = find_type(kind, block);
          if (const Parameters &parameters =
                  model.blocks.emplace_back(block, kind.entries_of(current_type), model.scope);
              is_valid(parameters))
            use(parameters);
        });
  }

  template <typename Interface>
  std::shared_ptr<const Interface> create(const Parameters &parameters) const {
    return std::dynamic_pointer_cast<Interface>(current_type->create(parameters));
  }

  void add_implied_parts(const std::string &place) {
    if (const std::string type = model.analysis->default_interface();
        !type.empty() && has_block("Crack") && !has_block("Interface"))
      file.blocks.push_back({"Interface", "lips", place, {{"Type", type, place, {}}}});
    if (std::optional<CoarseMesh> window = model.analysis->window()) {
      model.body = std::make_unique<Body>(std::move(*window));
      model.scope.body = model.body.get();
    }
  }

  void read_top_level(const Parameters &top) {
    model.scope.units = top.units();
    const std::string hypothesis = top.choice("Model");
    model.scope.dim = hypothesis == "3d" ? 3 : 2;
    model.plane_stress = model.scope.plane_stress = hypothesis == "plane stress";
    model.axisymmetric = model.scope.axisymmetric = hypothesis == "axisymmetric";
    for (const std::filesystem::path &path : top.paths("Plugin libraries"))
      if (dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_GLOBAL) == nullptr)
        throw top.error(
            "Plugin libraries",
            fmt::format("it cannot be loaded ({}). Check the path, and build it against this Fissura.", dlerror()));
    std::set<std::string> seen;
    for (const PluginType &type : plugin_types())
      if (!seen.insert(type.kind + "/" + fold(type.type)).second)
        throw top.error("Plugin libraries",
                        fmt::format("the {} type '{}' is registered twice. Rename yours.", type.kind, type.type));
    for (const PluginType *type : registered_types(EnrichmentPlugin::kind))
      for (const PluginType *shape : registered_types("Crack"))
        check_entries(*type, kind_named("Crack").entries_of(shape));
  }

  void read_mesh(const Parameters &parameters) {
    model.degree = parameters.integer("Degree");
    model.global_refinements = parameters.integer("Global refinements");
    model.front_refinements = parameters.optional_integer("Front refinements");
    const auto plugin = create<MeshPlugin>(parameters);
    std::optional<CoarseMesh> mesh;
    model.communicator.on_root([&] {
      const auto *aware = dynamic_cast<const CrackAwareMesh *>(plugin.get());
      mesh = aware != nullptr ? aware->generate_for([&](const CoarseMesh &trial) { return front_points(trial); })
                              : plugin->generate();
      require_of_plugin(mesh || model.scope.validating, parameters, "`generate` must give a mesh");
      if (mesh)
        check_contract(parameters, *mesh);
    });
    if (!model.communicator.any(mesh.has_value())) {
      model.warnings.emplace_back("The mesh script was not run, so names of boundaries and regions are unchecked.");
      return;
    }
    broadcast(model.communicator, mesh ? *mesh : mesh.emplace());
    if (mesh->n_cells() * std::pow(2., mesh->dim * model.global_refinements) > limits::cells)
      throw parameters.error("Global refinements",
                             fmt::format("the mesh would pass the limit of {:g} cells. Lower it.", limits::cells));
    if (has_block("Boundary") ||
        (has_block("Crack") && (has_block("Interface") || (model.analysis && model.analysis->needs_k()) ||
                                (mesh->element().n_vertices == 8 && !model.front_refinements))))
      coarse_mesh = mesh;
    try {
      body = std::make_unique<Body>(std::move(*mesh));
    } catch (const InputError &error) {
      throw parameters.error(error.what());
    }
    if (!body->remarks.empty())
      model.warnings.push_back("In the mesh, " + join(body->remarks, "; ") + ".");
    if (model.axisymmetric && body->bounds.lower[0] < -1e-9 * body->bounds.diagonal())
      throw parameters.error("the mesh reaches x < 0, but in axisymmetry x is the radius. Keep it at x >= 0.");
  }

  /// A faulty Crack block gives none, and is reported when it is read in earnest.
  FrontPoints front_points(const CoarseMesh &trial) const try {
    constexpr unsigned n_points = 16;
    const Body rough(trial);
    Scope scope = model.scope;
    scope.body = &rough;
    const Kind &kind = kind_named("Crack");
    std::list<Parameters> blocks;
    std::vector<Crack> cracks;
    for (const Block &block : file.blocks)
      if (block.kind == kind.name) {
        const PluginType *type = find_type(kind, block);
        const auto plugin = type->create(blocks.emplace_back(block, kind.entries_of(type), scope));
        dynamic_cast<const CrackPlugin &>(*plugin).shape(rough, cracks.emplace_back());
      }
    FrontPoints points;
    for (const Front &front : CrackSet(rough, cracks).fronts)
      for (unsigned i = 0; i <= n_points; ++i)
        points.emplace_back(front.at(front.length() * i / n_points).point,
                            rough.dim == 3 ? front.length() : 2 * front.clearance(0));
    return points;
  } catch (const InputError &) {
    return {};
  }

  void read_boundary(const Parameters &p, const std::vector<std::string> &groups) {
    check_boundary(p);
    if (!body)
      return;
    const std::vector<unsigned> faces = picked_faces(p, groups, model.degree == 2, *coarse_mesh, body);
    body->name_faces(p.block.name, faces);
    for (const unsigned f : faces)
      coarse_mesh->boundaries[p.block.name].push_back(body->face_vertices(body->surface[f]));
  }

  void review() {
    for (const Extent &extent : cell_extents(*model.body))
      model.volume += model.axisymmetric ? extent.first_moment[0] : extent.measure;
    model.load_level = model.analysis->load_level();
    model.highest_factors = model.analysis->highest_factors(model);
    avoid_locking(model);
    model.resultants = find_resultants(model);
    for (const std::string &warning : model_warnings(model))
      model.warnings.push_back(warning);
  }

  void read_crack(const Parameters &p) {
    Crack &crack = model.cracks.emplace_back(Crack{p.block.name, p.block.place});
    crack.enrichment_radius = p.optional_number("Enrichment radius");
    if (p.has("Joins") != p.has("Side point"))
      throw p.error("'Joins' and 'Side point' go together. Give both, or neither.");
    if (contains(p.names("Joins"), p.block.name))
      throw p.error("Joins", "a crack cannot join itself. Name the crack that it ends on.");
    const auto plugin = create<CrackPlugin>(p);
    if (!model.body)
      return;
    plugin->shape(*model.body, crack);
    require_of_plugin(crack.surface != nullptr, p, "`shape` must give the crack a surface");
  }

  /// What depends on the other cracks, the materials and the interface laws.
  void complete_crack(unsigned c) {
    const Parameters &p = *model.blocks_of("Crack")[c];
    Crack &crack = model.cracks[c];
    for (const std::string &name : p.names("Joins")) {
      const Vec x = p.vector("Side point");
      const double level = model.cracks[model.crack_index(name)].surface->level(x).distance(x);
      if (!(std::abs(level) > 1e-9 * model.body->bounds.diagonal()))
        throw p.error("Side point",
                      "it lies on the crack '" + name + "'. Move it to the side where this crack exists.");
      crack.junctions.push_back({model.crack_index(name), level > 0 ? 1 : -1});
    }
    crack.has_interface = model.interfaces[c] != nullptr;
    crack.cohesive = model.interfaces[c] && model.interfaces[c]->is_cohesive();
    if (crack.half_model() && is_welded(crack))
      throw p.error(fmt::format("{} cannot be combined with a half model, which has one lip. Mesh both halves.",
                                reason_to_weld(crack)));
    if (!crack.meshed() || is_welded(crack))
      crack.tip_functions = read_tip_functions(p);
  }

  std::shared_ptr<const TipFunctions> read_tip_functions(const Parameters &crack) {
    std::vector<EnrichmentPlugin::Medium> media;
    for (const Material &material : model.materials)
      media.push_back({material.constants, material.law.get()});
    std::shared_ptr<const TipFunctions> functions;
    for (const PluginType *type : registered_types(EnrichmentPlugin::kind))
      if (type->type == crack.choice("Tip enrichment")) {
        functions = std::dynamic_pointer_cast<EnrichmentPlugin>(type->create(crack))->functions(media);
        check_contract(*type, functions.get());
      } else
        for (const Entry &entry : type->entries)
          if (crack.has(entry.name) && fold(crack.text(entry.name)) != fold(entry.default_value))
            crack.warn(fmt::format("{}: '{}' does nothing unless 'Tip enrichment = {}'.", crack.title(), entry.name,
                                   type->type));
    return functions;
  }

  void read_interface(const Parameters &p) {
    const auto law = create<InterfacePlugin>(p);
    if (p.names("Crack").empty())
      throw p.error("there is no crack for it to act on. Add a Crack block.");
    for (const std::string &name : p.names("Crack"))
      if (std::exchange(model.interfaces[*find_name(name, model.scope.cracks)],
                        law->action() == LipLaw::Action::none ? nullptr : law) != model.default_contact)
        throw p.error("Crack", "another Interface already acts on '" + name + "'. Give each its own 'Crack'.");
  }

  /// A meshed crack that is to open beyond its front is joined, and cut open again like any other.
  bool is_welded(const Crack &crack) const { return crack.meshed() && (crack.cohesive || model.analysis->needs_k()); }
  static const char *reason_to_weld(const Crack &crack) { return crack.cohesive ? "a cohesive Interface" : "growth"; }

  void weld_meshed_lips() {
    bool has_welded = false;
    for (Crack &crack : model.cracks) {
      if (!model.body || !is_welded(crack))
        continue;
      if (!weld(*coarse_mesh, crack.upper_lip, crack.lower_lip))
        throw InputError(fmt::format("{}: Crack {}: {} cannot be combined with lips whose nodes do not match. "
                                     "Mesh them alike, or describe the crack by level sets.",
                                     crack.origin, crack.name, reason_to_weld(crack)));
      for (Model::Load &load : model.loads)
        move_onto_crack(load, crack);
      crack.upper_lip.clear();
      crack.lower_lip.clear();
      has_welded = true;
    }
    if (has_welded)
      rebuild_body();
  }

  /// The lips are no boundaries once they are welded.
  void move_onto_crack(Model::Load &load, const Crack &crack) const {
    std::vector<std::string> lips = crack.upper_lip;
    lips.insert(lips.end(), crack.lower_lip.begin(), crack.lower_lip.end());
    const std::vector<bool> is_lip = model.body->labels_of(lips), is_loaded = model.body->labels_of(load.boundaries);
    std::array<bool, 2> has_lips{}; // without the load, and with it
    for (unsigned label = 0; label < is_lip.size(); ++label)
      has_lips[is_loaded[label] ? 1 : 0] |= is_lip[label];
    if (has_lips[0] && has_lips[1])
      throw load.origin->error("Boundary", fmt::format("a load on a part of the lips of Crack {} cannot be combined "
                                                       "with {}. Use a 'lip pressure'.",
                                                       crack.name, reason_to_weld(crack)));
    if (has_lips[1])
      load.cracks.push_back(crack.name);
  }

  void shorten_long_cells() {
    if (coarse_mesh && !model.front_refinements && has_long_hexahedra(*model.body) &&
        std::none_of(model.cracks.begin(), model.cracks.end(), std::mem_fn(&Crack::meshed)) &&
        shorten_cells_at_fronts(*coarse_mesh, CrackSet(*model.body, model.cracks), model.degree))
      rebuild_body();
  }

  void rebuild_body() {
    model.earlier_bodies.push_back(std::exchange(model.body, std::make_unique<Body>(*coarse_mesh)));
    model.scope.body = model.body.get();
    assign_materials(model);
  }

  static bool is_steady(const Parameters &p, bool must_be) {
    const bool is_chosen = p.choice("Cycling") == "steady";
    if (must_be && !is_chosen && p.block.find("Cycling") != nullptr)
      throw p.error("Cycling", "a residual stress is always steady. Remove it.");
    if ((is_chosen || must_be) && p.has("Load curve"))
      throw p.error("Load curve", "it cannot be combined with a steady load. Remove it.");
    return is_chosen || must_be;
  }

  void read_load(const Parameters &p) {
    Model::Load &load =
        model.loads.emplace_back(Model::Load{create<LoadPlugin>(p)->loading, &p, {p.pairs("Load curve")}});
    check_contract(p, load);
    load.is_steady = is_steady(p, load.initial_stress != nullptr);
    if (load.is_superposed && model.has_plasticity())
      throw p.error("it rests on superposition, which cannot be combined with plasticity. Use a submodel, or a "
                    "'residual stress'.");
    for (const Switch &found : formula_switches(p))
      load.switches.push_back(found);
    for (const Parameters *material : model.blocks_of("Material"))
      for (const auto &[needed, entry] : {std::pair(load.acceleration != nullptr, "Density"),
                                          std::pair(load.temperature != nullptr, "Thermal expansion")})
        if (needed && !material->has(entry))
          throw p.error(fmt::format("it needs the '{}' of {}. Set it there.", entry, material->title()));
    for (const std::string &name : model.body ? load.boundaries : std::vector<std::string>()) {
      if (!contains(model.body->boundary_names(), name))
        throw p.error("'" + name +
                      (model.body->has_group(name) ? "' is a group of points or edges, which has no area."
                                                   : "' is not in the mesh.") +
                      " Name a group of faces.");
      for (const Body::FaceLabel &label : model.body->face_labels)
        if (!label.exterior && contains(label.names, name))
          throw p.error("'" + name + "' lies inside the body. Load its surface, or a crack's lips.");
    }
  }

  void read_solver(const Parameters &p) {
    const std::string method = p.choice("Type");
    const bool uses_ml = p.choice("Preconditioner") == "ml";
    if (uses_ml && method == "direct")
      throw p.error("Preconditioner",
                    "it cannot be combined with 'Type = direct', which needs none. Remove one of them.");
    model.solver = {method == "direct"                 ? SolverOptions::Method::direct
                    : method == "iterative" || uses_ml ? SolverOptions::Method::iterative
                                                       : SolverOptions::Method::automatic,
                    p.number("Tolerance"), uses_ml ? Multigrid::Kind::ml : Multigrid::Kind::own};
  }

  ParameterFile &file;
  Model &model;
  std::vector<std::string> &errors;
  const PluginType *current_type = nullptr;
  std::optional<CoarseMesh> coarse_mesh;
  /// The model's, while Boundary blocks may still divide and name its faces.
  std::unique_ptr<Body> body;
};

} // namespace

void read_model(const std::filesystem::path &path, const std::vector<std::string> &overrides, bool validating,
                Model &model) {
  std::vector<std::string> names, unnamed;
  for (const Kind &kind : kinds()) {
    names.push_back(kind.name);
    if (!kind.named)
      unnamed.push_back(kind.name);
  }
  ParameterFile file(names, unnamed);
  model.communicator.together([&] { file.read(path); });
  for (const std::string &assignment : overrides)
    file.override_entry(assignment);
  model.scope.validating = validating;
  ModelReader(file, model).read();
}

} // namespace fissura
