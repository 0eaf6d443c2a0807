#include "simulator/model/model.h"

#include "base/text.h"

#include <fmt/format.h>

namespace fissura {
namespace {

std::string escaped(const std::string &text) {
  std::string safe;
  for (const char c : text)
    safe += c == '#' ? "\\#" : std::string(1, c == '\n' ? ' ' : c);
  return safe;
}

std::string value_used(const Parameters &parameters, const Entry &entry) {
  if (!parameters.has(entry.name))
    return entry.absent_word;
  std::string value = parameters.text(entry.name);
  if (entry.type == Entry::Type::path || entry.type == Entry::Type::paths) {
    value.clear();
    for (const std::filesystem::path &path : parameters.paths(entry.name))
      value += (value.empty() ? "" : ", ") + std::filesystem::absolute(path).lexically_normal().string();
  }
  return escaped(value);
}

} // namespace

Elasticity Model::Material::elasticity(double temperature) const {
  if (young.is_constant())
    return constants;
  const double modulus = young(&temperature);
  if (!(modulus > 0))
    throw parameters->error(
        "Young modulus",
        fmt::format("it is {:g} at T = {:g}. Keep it positive at every temperature reached.", modulus, temperature));
  return {modulus, constants.poisson, constants.plane_stress};
}

std::vector<const Parameters *> Model::blocks_of(const std::string &kind) const {
  std::vector<const Parameters *> found;
  for (const Parameters &parameters : blocks)
    if (parameters.block.kind == kind)
      found.push_back(&parameters);
  return found;
}

unsigned Model::crack_index(const std::string &name) const {
  return std::find(scope.cracks.begin(), scope.cracks.end(), name) - scope.cracks.begin();
}

bool Model::has_interfaces() const {
  return std::any_of(interfaces.begin(), interfaces.end(),
                     [&](const auto &law) { return law && law != default_contact; });
}

InterfacePlugin::Action Model::lip_action() const {
  InterfacePlugin::Action most = InterfacePlugin::Action::none;
  for (const auto &law : interfaces)
    most = law ? std::max(most, law->action()) : most;
  return most;
}

std::vector<Crack> Model::presumed_open(std::vector<Crack> geometry) const {
  for (unsigned c = 0; c < geometry.size(); ++c)
    geometry[c].has_interface = geometry[c].has_interface && interfaces[c] != default_contact;
  return geometry;
}

bool Model::has_steady_loads() const {
  return std::any_of(loads.begin(), loads.end(), std::mem_fn(&Load::is_steady)) ||
         std::any_of(supports.begin(), supports.end(),
                     [](const Support &support) { return support.is_steady && support.moves(); });
}

bool Model::has_plasticity() const {
  return std::any_of(materials.begin(), materials.end(), [](const Material &material) { return !material.is_hookean; });
}

double Model::lowest_yield_stress() const {
  double lowest = infinity;
  for (const Material &material : materials)
    lowest = std::min(lowest, material.law->yield_stress());
  return lowest;
}

double Model::plastic_zone(double k) const { return square(k / lowest_yield_stress()) / (plane_stress ? pi : 3 * pi); }

std::vector<double> Model::factors(double time, double factor) const {
  std::vector<double> all;
  for (const Load &load : loads)
    all.push_back(load.is_steady ? 1 : load.curve.points.empty() ? factor : load.curve(time));
  for (const Support &support : supports)
    all.push_back(support.is_steady ? 1 : support.curve.points.empty() ? factor : support.curve(time));
  return all;
}

double Model::temperature(const std::vector<double> &factors, const Vec &x) const {
  double total = 0;
  for (std::size_t l = 0; l < loads.size(); ++l)
    total += loads[l].temperature ? factors[l] * loads[l].temperature(x) : 0;
  return total;
}

void Model::require_only(const Parameters &analysis_block, const std::string &postprocess_type) const {
  const std::string type = analysis_block.text("Type");
  for (const Parameters &parameters : blocks) {
    const std::string &kind = parameters.block.kind;
    if (kind == "Mesh" || kind == "Boundary" || kind == "Field" || kind == "Load" || kind == "Support" ||
        kind == "Interface" || (kind == "Postprocess" && fold(parameters.text("Type")) != postprocess_type) ||
        (kind == "Material" && (&parameters != materials[0].parameters || has_plasticity())))
      throw parameters.error(fmt::format("it cannot be combined with the analysis '{}', which takes one linear elastic "
                                         "Material and '{}' blocks. Remove it.",
                                         type, postprocess_type));
  }
}

std::string Model::as_parameter_file() const {
  std::string text = "# Every value that this run used.\n";
  for (const Parameters &parameters : blocks) {
    const bool top = parameters.block.kind.empty();
    std::size_t width = 0;
    for (const Entry &entry : parameters.entries)
      width = std::max(width, entry.name.size());
    text += top ? "" : "\nsubsection " + escaped(parameters.block.title()) + "\n";
    const bool is_steady = std::any_of(loads.begin(), loads.end(),
                                       [&](const Load &l) { return l.parameters == &parameters && l.is_steady; });
    for (const Entry &entry : parameters.entries)
      text += fmt::format("{}set {:<{}} = {}\n", top ? "" : "  ", entry.name, width,
                          is_steady && entry.name == "Cycling" ? "steady" : value_used(parameters, entry));
    text += top ? "" : "end\n";
  }
  return text;
}

} // namespace fissura
