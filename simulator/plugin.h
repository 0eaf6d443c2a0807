#pragma once

#include "input/parameters/parameters.h"

namespace [[gnu::visibility("default")]] fissura {

/// The base of every plugin interface in simulator/interfaces.
class Plugin {
public:
  virtual ~Plugin() = default;
};

/// One `Type` of one kind of block.
struct PluginType {
  std::string kind, type, description;
  std::vector<Entry> entries;
  std::function<std::shared_ptr<Plugin>(const Parameters &)> create;
};

/// Every type that is built in or that a plugin library has added.
std::vector<PluginType> &plugin_types();

/// A static object of this type, at the end of a plugin's file, makes the plugin known. `Type` derives from one of
/// the interfaces, declares its entries in `static std::vector<Entry> entries()`, and is built from `Parameters`.
template <typename Type>
struct Registration {
  Registration(const std::string &type, const std::string &description) {
    plugin_types().push_back({Type::kind, type, description, Type::entries(),
                              [](const Parameters &parameters) { return std::make_shared<Type>(parameters); }});
  }
};

} // namespace fissura
