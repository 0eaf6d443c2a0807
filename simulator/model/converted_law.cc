#include "simulator/model/model_reader.h"

namespace fissura {
namespace {

class ConvertedLaw : public GrowthLawPlugin {
public:
  ConvertedLaw(std::shared_ptr<const GrowthLawPlugin> law, const UnitSystem &own, const UnitSystem &model)
      : law(std::move(law)), k_unit(own.size(dimensions::intensity) / model.size(dimensions::intensity)),
        length_unit(own.size(dimensions::length) / model.size(dimensions::length)) {}

  double rate(const Cycle &cycle) const override { return length_unit * law->rate(in_own_units(cycle)); }
  double threshold_peak(const Cycle &cycle) const override { return k_unit * law->threshold_peak(in_own_units(cycle)); }
  std::optional<double> opening(const Cycle &cycle) const override {
    const std::optional<double> k = law->opening(in_own_units(cycle));
    return k ? std::optional(k_unit * *k) : k;
  }

  bool includes_closure() const override { return law->includes_closure(); }
  bool depends_on_size() const override { return law->depends_on_size(); }
  bool depends_on_temperature() const override { return law->depends_on_temperature(); }
  std::vector<std::string> doubts(const Cycle &cycle) const override { return law->doubts(in_own_units(cycle)); }

  std::vector<Data> data() const override {
    std::vector<Data> all = law->data();
    for (Data &own : all)
      for (auto *points : {&own.points, &own.curve})
        for (std::array<double, 2> &point : *points)
          point = {k_unit * point[0], length_unit * point[1]};
    return all;
  }

private:
  Cycle in_own_units(const Cycle &cycle) const {
    return {cycle.k_max / k_unit, cycle.k_min / k_unit, cycle.range / k_unit, cycle.size / length_unit,
            cycle.temperature};
  }

  std::shared_ptr<const GrowthLawPlugin> law;
  /// The law's units, in the model's.
  double k_unit, length_unit;
};

} // namespace

std::shared_ptr<const GrowthLawPlugin> in_model_units(std::shared_ptr<const GrowthLawPlugin> law,
                                                      const Parameters &parameters) {
  if (!parameters.has("Units"))
    return law;
  if (!parameters.scope.units)
    throw parameters.error("Units",
                           "the model has no units to convert the law to. Set 'Units' at the top of the file too.");
  return std::make_shared<ConvertedLaw>(std::move(law), *parameters.units(), *parameters.scope.units);
}

} // namespace fissura
