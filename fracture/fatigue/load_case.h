#pragma once

#include "fracture/intensity/g_theta.h"

namespace fissura {

/// K on every front under one load, at the factor `level`.
struct LoadCase {
  enum class Cycling {
    cyclic,
    steady,
    /// A whole state, which cannot be scaled or added to others.
    solved,
    /// What the pressure between the lips adds in one state. It adds to other states too, with a weight of 0 or more.
    contact
  };

  std::string name;
  Cycling cycling = Cycling::solved;
  /// For a solved state: the factor on its one cyclic load, or NaN if K is no function of such a factor.
  double level = 1;
  std::vector<FrontResult> fronts;
  /// By front and point: the rise in temperature.
  std::vector<std::vector<double>> temperatures;

  /// The mean openings of some patches of the lips, and the largest slip, each as the K that would cause it. There are
  /// none if the lips are free.
  std::vector<double> openings;
  double slip = 0;
  /// For each contact case, the work of its pressure on the opening of this case.
  std::vector<double> works;

  /// Adds a multiple of a case that has the same points. G does not add up, but its misfit carries over.
  void add(double weight, const LoadCase &other) { combine(weight, other, 1); }
  /// Takes off what `add` would add.
  void subtract(double weight, const LoadCase &other) { combine(weight, other, -1); }

private:
  void combine(double weight, const LoadCase &other, double sign);
};

/// By load case and by state: K in a state is the sum of the cases with these weights.
using CaseWeights = std::vector<std::vector<double>>;

/// K at one point in one state, with the contact cases or without.
Vec k_in_state(const std::vector<LoadCase> &cases, const CaseWeights &weights, std::size_t state, std::size_t front,
               std::size_t point, bool with_contact = true);

/// The weights on solved states that give K at these factors, which must lie among their levels, by straight lines.
CaseWeights interpolating_weights(const std::vector<LoadCase> &states, const std::vector<double> &factors);

/// The K1 that a growth law is to see. Contact holds K1 at 0 where the tip is shut, which would hide the compression
/// that laws are fitted with: there it is K1 of free lips. `largest` is the point's largest K in the cycle.
double k1_with_compression(double with_contact, double without, double largest, unsigned dim);

} // namespace fissura
