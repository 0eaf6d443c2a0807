#include "simulator/model/model_reader.h"

namespace fissura {
namespace {

void warn_of_idle_loads(const Model &model, std::vector<std::string> &warnings) {
  bool is_loaded = std::any_of(model.supports.begin(), model.supports.end(), std::mem_fn(&SupportCondition::moves));
  for (unsigned l = 0; l < model.loads.size(); ++l) {
    const Model::Load &load = model.loads[l];
    const Resultant &resultant = model.resultants[l];
    const std::string title = load.origin->title();
    is_loaded = true;
    if (load.temperature || load.initial_stress || !load.cracks.empty())
      continue;
    if (resultant.size == 0)
      warnings.push_back(title + " is 0 wherever it acts, so it is no load. Check its value and its place.");
    else if (resultant.free_size <= 1e-9 * resultant.size)
      warnings.push_back(title + " sits wholly on a support, so it strains nothing. Check the 'Boundary' and the "
                                 "'Components' of both.");
  }
  if (!is_loaded)
    warnings.emplace_back("There is no load and no imposed displacement, so every result is 0. Add a Load block.");
}

} // namespace

std::vector<std::string> model_warnings(const Model &model) {
  std::vector<std::string> warnings;
  model.communicator.on_root([&] { warnings = warn_of_seams(*model.body, model.cracks); });
  broadcast(model.communicator, warnings);
  if (model.analysis->load_level() != 0)
    warn_of_idle_loads(model, warnings);
  return warnings;
}

} // namespace fissura
