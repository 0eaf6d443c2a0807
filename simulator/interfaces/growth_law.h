#pragma once

#include "simulator/plugin.h"

namespace [[gnu::visibility("default")]] fissura {

/// One load cycle at one point of a front.
struct Cycle {
  double k_max, k_min;
  /// The range that drives growth: from where the crack opens, if closure is modelled, or else from K_min or 0.
  /// Shear counts even where it is reversed, so this may exceed K_max - max(K_min, 0): in pure reversed shear, K_max is
  /// K, K_min is -K and the range is 2 K.
  double range;
  /// `size` is the crack's depth or half its width, and `temperature` the highest rise at the point. They are set only
  /// for a law that `depends_on_size` or `depends_on_temperature`.
  double size = infinity, temperature = 0;

  /// The load ratio R.
  double ratio() const { return k_min / k_max; }

  /// For a law that works from K_max and R: the cycle of plain opening that has this range. It is raised by as much
  /// as shear adds to the range, so pure reversed shear goes from 0 to 2 K, and a cycle without shear stays as it is.
  /// Whether growth is unstable is still decided by the true `k_max`.
  Cycle as_opening() const {
    const double floor = std::max(k_min, 0.), added = std::max(range - (k_max - floor), 0.);
    return {k_max + added, std::min(k_min + added, floor), range, size, temperature};
  }
};

/// C ΔK^m above a threshold, on which most laws build.
struct PowerLaw {
  static std::vector<Entry> entries(const std::vector<Entry> &further = {}) {
    std::vector<Entry> all{
        Entry("Coefficient", Entry::Type::number, "C.").above(0), Entry("Exponent", Entry::Type::number, "m.").above(0),
        Entry("Threshold", Entry::Type::number, "No growth at or below this range of K.").by_default("0").at_least(0)};
    all.insert(all.end(), further.begin(), further.end());
    return all;
  }
  explicit PowerLaw(const Parameters &parameters)
      : coefficient(parameters.number("Coefficient")), exponent(parameters.number("Exponent")),
        threshold(parameters.number("Threshold")) {}

  double operator()(double range) const { return range > threshold ? coefficient * std::pow(range, exponent) : 0; }

  double coefficient, exponent, threshold;
};

class GrowthLawPlugin : public Plugin {
public:
  static constexpr const char *kind = "Growth law";

  /// da/dN. It is asked only where `k_max` and `range` are positive.
  virtual double rate(const Cycle &cycle) const = 0;

  /// The K_max up to which cycles cause no growth; 0 if all cause some. A Retardation may ask for it. By default it is
  /// found from `rate` at R = 0, at this cycle's size and temperature.
  virtual double threshold_peak(const Cycle &cycle) const;

  /// Whether the law itself accounts for the load ratio, so that it must not be combined with a closure model.
  virtual bool includes_closure() const { return false; }
  /// For a law with a closure model of its own: the K at which the crack opens in that model.
  virtual std::optional<double> opening(const Cycle & /*cycle*/) const { return {}; }

  virtual bool depends_on_size() const { return false; }
  virtual bool depends_on_temperature() const { return false; }

  /// Why the rate may be wrong for this cycle, as warnings. Each is given once, so it should quote no value of K.
  virtual std::vector<std::string> doubts(const Cycle & /*cycle*/) const { return {}; }

  /// For the report: the data that the law was made from, and the curve in use, as pairs of ΔK and rate.
  struct Data {
    std::string name;
    std::vector<std::array<double, 2>> points, curve;
  };
  virtual std::vector<Data> data() const { return {}; }

private:
  /// The last result of `threshold_peak`, and the size and temperature that it was found for.
  mutable std::optional<double> found_threshold;
  mutable std::array<double, 2> searched_surroundings{};
};

} // namespace fissura
