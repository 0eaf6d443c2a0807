#include "simulator/interfaces/field.h"
#include "simulator/interfaces/load.h"

namespace fissura {
namespace {

class Temperature : public LoadPlugin {
public:
  static std::vector<Entry> entries() {
    return {Entry("Value", Entry::Type::function, "The rise above the stress-free state.").optional("none"),
            field_entry("Instead, a Field block of one component."),
            Entry("Reference", Entry::Type::number,
                  "What is taken off either: the temperature that is free of stress, on the scale of the Field's file.")
                .by_default("0")};
  }

  explicit Temperature(const Parameters &parameters) { loading.temperature = temperature_rise(parameters); }
};

const Registration<Temperature> registration("temperature",
                                             "A temperature field, which needs each material's thermal expansion.");

} // namespace
} // namespace fissura
