#include "base/sets.h"
#include "base/text.h"
#include "plasticity/material_point.h"
#include "simulator/model/model_reader.h"

#include <fmt/format.h>

namespace fissura {

namespace {

bool respond_alike(const Model &model, unsigned a, unsigned b) {
  const Parameters &p = *model.blocks_of("Material")[a], &q = *model.blocks_of("Material")[b];
  const bool is_heated = std::any_of(model.loads.begin(), model.loads.end(),
                                     [](const Loading &load) { return load.temperature != nullptr; });
  const auto is_same = [&](const Entry &entry) {
    const std::string &name = entry.name;
    if (name == "Type" || name == "Region" || name == "Density" || (name == "Thermal expansion" && !is_heated))
      return true;
    if (!p.has(name) || !q.has(name))
      return p.has(name) == q.has(name);
    const bool is_number = entry.type == Entry::Type::number ||
                           (name == "Young modulus" && !model.materials[a].young && !model.materials[b].young);
    return is_number ? p.number(name) == q.number(name) : p.text(name) == q.text(name);
  };
  return fold(p.text("Type")) == fold(q.text("Type")) && std::all_of(p.entries.begin(), p.entries.end(), is_same);
}

unsigned material_of(const Model &model, unsigned label) {
  const std::vector<const Parameters *> blocks = model.blocks_of("Material");
  const std::vector<std::string> &regions = model.body->cell_labels[label];
  std::vector<unsigned> named, general;
  for (unsigned m = 0; m < blocks.size(); ++m)
    if (const auto own = blocks[m]->names("Region"); own.empty())
      general.push_back(m);
    else if (std::find_first_of(own.begin(), own.end(), regions.begin(), regions.end()) != own.end())
      named.push_back(m);
  const std::vector<unsigned> &found = named.empty() ? general : named;
  const std::string where = regions.empty() ? "the cells that are in no region" : "the region '" + regions[0] + "'";
  if (found.size() != 1 && contains(model.body->cell_label, label))
    throw found.empty() ? model.top_level().error("no Material covers " + where + ". Add one, or leave out a 'Region'.")
                        : blocks[found[1]]->error(fmt::format("{} also covers {}. Give each its own 'Region'.",
                                                              blocks[found[0]]->title(), where));
  return found.empty() ? 0 : found[0];
}

} // namespace

Material read_material(const Parameters &p, std::shared_ptr<const MaterialLaw> law, const Model &model) {
  Material material{&p,
                    std::move(law),
                    {0, p.number("Poisson ratio"), model.plane_stress},
                    p.optional_number("Density").value_or(0),
                    p.optional_number("Thermal expansion").value_or(0)};
  if (const Expression young = p.of_temperature("Young modulus"); !young.is_constant())
    material.young = [young](double temperature) { return young.unchecked(&temperature); };
  material.constants.young = material.young ? material.elasticity(0).young : p.number("Young modulus");
  material.is_hookean = follows_hooke(*material.law, material.constants);
  if (!material.is_hookean && material.young)
    throw p.error("Young modulus",
                  "a modulus that depends on temperature cannot be combined with plasticity. Give a number.");
  if (!material.is_hookean && model.body && model.body->element.simplex && model.degree == 1 && !model.plane_stress)
    throw p.error(
        "plasticity cannot be combined with triangles or tetrahedra of degree 1, which lock. Set 'Degree = 2'.");
  return material;
}

void assign_materials(Model &model) {
  model.material_of_label.clear();
  for (unsigned label = 0; model.body && label < model.body->cell_labels.size(); ++label)
    model.material_of_label.push_back(material_of(model, label));
  for (unsigned m = 0; m < model.materials.size(); ++m)
    for (unsigned &first = model.materials[m].first_alike; first < m && !respond_alike(model, first, m);)
      ++first;
}

} // namespace fissura
