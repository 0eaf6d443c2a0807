#include "simulator/model/model.h"

#include "base/sets.h"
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

std::vector<const Parameters *> Model::blocks_of(const std::string &kind) const {
  std::vector<const Parameters *> found;
  for (const Parameters &parameters : blocks)
    if (parameters.block.kind == kind)
      found.push_back(&parameters);
  return found;
}

void Model::require_only(const Parameters &analysis_block, const std::string &postprocess_type) const {
  const std::string type = analysis_block.text("Type");
  for (const Parameters &parameters : blocks) {
    const std::string &kind = parameters.block.kind;
    if (kind == "Mesh" || kind == "Boundary" || kind == "Field" || kind == "Load" || kind == "Support" ||
        kind == "Interface" || (kind == "Postprocess" && fold(parameters.text("Type")) != postprocess_type) ||
        (kind == "Material" && (&parameters != materials[0].origin || has_plasticity())))
      throw parameters.error(fmt::format("it cannot be combined with the analysis '{}', which takes one linear elastic "
                                         "Material and '{}' blocks. Remove it.",
                                         type, postprocess_type));
  }
}

bool Model::is_adapted() const {
  const Parameters &own = *blocks_of("Analysis")[0];
  if (std::none_of(own.entries.begin(), own.entries.end(),
                   [](const Entry &entry) { return entry.name == "K tolerance"; }) ||
      !own.has("K tolerance"))
    return false;
  if (own.block.find("K tolerance") != nullptr)
    return true;
  const Block &mesh = blocks_of("Mesh")[0]->block;
  return mesh.find("Degree") == nullptr && mesh.find("Global refinements") == nullptr && !front_refinements &&
         !(has_plasticity() && analysis->needs_k()) &&
         std::none_of(cracks.begin(), cracks.end(), std::mem_fn(&Crack::cohesive)) &&
         (analysis->needs_k() || has_plasticity() ||
          std::any_of(postprocessors.begin(), postprocessors.end(),
                      [](const Postprocessor &block) { return contains(block.plugin->columns(), "K_error"); }));
}

std::string Model::as_parameter_file() const {
  std::string text = "# Every value that this run used.\n";
  for (const Parameters &parameters : blocks) {
    const bool top = parameters.block.kind.empty();
    std::size_t width = 0;
    for (const Entry &entry : parameters.entries)
      width = std::max(width, entry.name.size());
    text += top ? "" : "\nsubsection " + escaped(parameters.block.title()) + "\n";
    const bool is_steady =
        std::any_of(loads.begin(), loads.end(), [&](const Load &l) { return l.origin == &parameters && l.is_steady; });
    for (const Entry &entry : parameters.entries)
      text += fmt::format("{}set {:<{}} = {}\n", top ? "" : "  ", entry.name, width,
                          is_steady && entry.name == "Cycling"           ? "steady"
                          : entry.name == "K tolerance" && !is_adapted() ? "none"
                                                                         : value_used(parameters, entry));
    text += top ? "" : "end\n";
  }
  return text;
}

} // namespace fissura
