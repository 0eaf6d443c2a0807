#pragma once

#include "simulator/plugin.h"

namespace fissura {

/// A kind of block, with the entries that all its types share.
struct Kind {
  std::string name;
  bool named;
  std::string default_type;
  std::string description;
  std::vector<Entry> entries;

  /// All the entries of a block of this type, which may be null.
  std::vector<Entry> entries_of(const PluginType *type) const;
};

const std::vector<Kind> &kinds();
const Kind &kind_named(const std::string &name);
/// In the order of their names. A Boundary, a Solver or a Check has none.
std::vector<const PluginType *> registered_types(const std::string &kind);
const std::vector<Entry> &top_level_entries();

/// The reference of all entries, of one kind's, or of one type's, in Markdown.
std::string describe(const std::vector<std::string> &kind_and_type);

} // namespace fissura
