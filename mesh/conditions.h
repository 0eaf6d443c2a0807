#pragma once

#include "base/tensors.h"

#include <functional>
#include <optional>

namespace [[gnu::visibility("default")]] fissura {

/// A formula in x, y and z, or a component of a field. It throws an InputError where it has no value.
class Function {
public:
  using Values = std::function<double(const Vec &)>;
  explicit Function(const Values &values) : Function(values, values, false) {}
  Function(Values checked, Values unchecked, bool is_constant)
      : unchecked(std::move(unchecked)), checked(std::move(checked)), constant(is_constant) {}

  double operator()(const Vec &x) const { return checked(x); }
  bool is_constant() const { return constant; }
  /// As `operator()`, but a formula may give a value that is not finite.
  Values unchecked;

private:
  Values checked;
  bool constant;
};

using VectorFunction = std::function<Vec(const Vec &)>;

/// Where a load is not smooth. A Gauss rule would miss a step by a whole point, and a narrow patch altogether.
struct Switch {
  enum Kind {
    /// The load, or its slope, jumps where the level is 0.
    step,
    kink,
    /// The load changes as exp(level) or tanh(level) does.
    steep
  };
  Kind kind;
  std::function<double(const Vec &x)> level;
};
/// A switch that depends on another comes after it.
using Switches = std::vector<Switch>;

/// A load at factor 1. A plugin sets the members that it has a use for.
struct Loading {
  /// Force per area on these boundaries and on both lips of these cracks; `normal` points out of the material.
  std::function<Vec(const Vec &x, const Vec &normal)> traction;
  std::vector<std::string> boundaries, cracks;

  /// Whether the traction is a pressure. A fluid does not by itself enter a crack on whose lips one acts already.
  bool is_pressure = false;
  /// Set if the traction is the pressure of a fluid. The fluid enters the cracks that open on the boundaries: where its
  /// pressure is positive, or everywhere with `always_enters`.
  std::function<double(const Vec &x)> fluid_pressure;
  bool always_enters = false;

  /// Force per volume, and per mass.
  VectorFunction body_force, acceleration;

  /// The rise in temperature above the stress-free state.
  std::function<double(const Vec &x)> temperature;

  /// The stress before any strain. Such a load is always steady.
  std::function<Mat(const Vec &x)> initial_stress;

  /// Whether the load stands for other loads by superposition, which plasticity rules out.
  bool is_superposed = false;

  /// Where the load is not smooth. The switches of the block's formulas are added to these.
  Switches switches;
};

/// Displacements imposed at factor 1. A plugin sets the members that it has a use for.
struct SupportCondition {
  /// Where: on boundaries or groups of nodes, on the whole body, or at a point.
  std::vector<std::string> boundaries;
  bool everywhere = false;
  std::optional<Vec> point;

  std::vector<unsigned> components;
  /// One for each component, or none for 0.
  std::vector<Function> values;

  /// If set, `components` is unused, and the one value is the displacement along the boundaries' outward normal.
  bool is_normal = false;
  /// Whether the values stand for the rest of a larger model, which the crack must not disturb.
  bool is_cut_face = false;

  bool moves() const {
    return std::any_of(values.begin(), values.end(),
                       [](const Function &value) { return !value.is_constant() || value(Vec()) != 0; });
  }

  /// If set, the support imposes no values, but removes the rigid motions that the other supports leave free.
  bool rigid_modes = false;
};

} // namespace fissura
