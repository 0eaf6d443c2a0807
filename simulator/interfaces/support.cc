#include "simulator/interfaces/support.h"

#include <fmt/format.h>

namespace fissura {

std::vector<Entry> Restraint::with_value_entries(const Entry &where) {
  return {where, Entry("Components", Entry::Type::components, "The directions that are held.").optional("all"),
          Entry("Value", Entry::Type::functions, "The displacement, one for each listed component.").by_default("0")};
}

void Restraint::read_values(const Parameters &parameters) {
  components = parameters.components("Components");
  values = parameters.functions("Value");
  if (values.size() == 1 && values[0].is_constant() && values[0](Vec()) == 0)
    values.clear();
  else if (values.size() != components.size())
    throw parameters.error("Value",
                           fmt::format("there are {} values for {} components. Give one for each, with decimal points.",
                                       values.size(), components.size()));
}

} // namespace fissura
