#pragma once

#include "simulator/plugin.h"

namespace fissura {

/// Displacements imposed at factor 1. A plugin sets the members that it has a use for.
struct Restraint {
  /// Where: on boundaries or groups of nodes, on the whole body, or at a point.
  std::vector<std::string> boundaries;
  bool everywhere = false;
  std::optional<Vec> point;

  std::vector<unsigned> components;
  /// One for each component, or none for 0.
  std::vector<Function> values;

  /// Instead of components, the one value is the displacement along the outward normal of the boundaries.
  bool is_normal = false;
  /// Whether the values stand for the rest of a larger model, which the crack must not disturb.
  bool is_cut_face = false;

  bool moves() const;

  /// Instead, remove the rigid motions that the other supports leave free.
  bool rigid_modes = false;

  /// The entries `Components` and `Value`, which most supports have.
  static std::vector<Entry> with_value_entries(const Entry &where);
  void read_values(const Parameters &parameters);
};

/// A plugin fills in `restraint` when it is built.
class SupportPlugin : public Plugin {
public:
  static constexpr const char *kind = "Support";
  Restraint restraint;
};

} // namespace fissura
