#include "equilibrium/loads/loads.h"

#include "base/assertions.h"
#include "equilibrium/loads/wet_lips.h"

namespace fissura {

Loads::Loads(const Problem &problem, std::vector<double> given, const WetLips *wet_lips)
    : factors(std::move(given)), loaded_labels(problem.body->face_labels.size(), false),
      loaded_cracks(problem.cracks.size(), false), problem(&problem), on_label(loaded_labels.size()),
      on_crack(loaded_cracks.size()), wet_lips(wet_lips), wet_crack(loaded_labels.size(), invalid) {
  FISSURA_ASSERT(factors.size() == problem.loads.size() + problem.supports.size());
  for (unsigned l = 0; l < problem.loads.size(); ++l) {
    const Problem::Load &load = problem.loads[l];
    if (factors[l] == 0)
      continue;
    has_body_force = has_body_force || load.body_force || load.acceleration;
    has_temperature = has_temperature || load.temperature;
    has_initial_stress = has_initial_stress || load.initial_stress;
    if (load.traction || load.initial_stress)
      surface_switches.insert(surface_switches.end(), load.switches.begin(), load.switches.end());
    if (load.body_force || load.acceleration || load.temperature || load.initial_stress)
      volume_switches.insert(volume_switches.end(), load.switches.begin(), load.switches.end());
    std::vector<std::string> boundaries = load.boundaries;
    for (const std::string &name : load.cracks) {
      const unsigned c = problem.crack_index(name);
      on_crack[c].push_back(l);
      loaded_cracks[c] = true;
      for (const auto *lip : {&problem.cracks[c].upper_lip, &problem.cracks[c].lower_lip})
        boundaries.insert(boundaries.end(), lip->begin(), lip->end());
    }
    const std::vector<bool> labels = problem.body->labels_of(boundaries);
    for (unsigned label = 0; label < labels.size(); ++label)
      if (labels[label] && problem.body->face_labels[label].exterior) {
        on_label[label].push_back(l);
        loaded_labels[label] = true;
      }
  }
  for (unsigned c = 0; wet_lips != nullptr && c < problem.cracks.size(); ++c) {
    const std::vector<unsigned> &fluids = wet_lips->loads_in(c);
    if (std::none_of(fluids.begin(), fluids.end(), [&](unsigned l) { return factors[l] != 0; }))
      continue;
    loaded_cracks[c] = true;
    for (const auto *lip : {&problem.cracks[c].upper_lip, &problem.cracks[c].lower_lip}) {
      const std::vector<bool> labels = problem.body->labels_of(*lip);
      for (unsigned label = 0; label < labels.size(); ++label)
        if (labels[label]) {
          wet_crack[label] = c;
          loaded_labels[label] = true;
        }
    }
  }
}

Vec Loads::traction(unsigned label, const Vec &x, const Vec &normal) const {
  const double fluid = wet_crack[label] != invalid ? wet_lips->pressure(wet_crack[label], x, factors) : 0;
  return sum(on_label[label], x, normal) - fluid * normal;
}

Vec Loads::lip_traction(unsigned crack, const Vec &x, const Vec &normal) const {
  const double fluid = wet_lips != nullptr ? wet_lips->pressure(crack, x, factors) : 0;
  return sum(on_crack[crack], x, normal) - fluid * normal;
}

Vec Loads::sum(const std::vector<unsigned> &loads, const Vec &x, const Vec &normal) const {
  Vec total;
  for (const unsigned l : loads)
    total += factors[l] * problem->loads[l].traction(x, normal);
  return total;
}

Vec Loads::body_force(const Vec &x, double density) const {
  Vec total;
  for (unsigned l = 0; has_body_force && l < problem->loads.size(); ++l) {
    if (problem->loads[l].body_force)
      total += factors[l] * problem->loads[l].body_force(x);
    if (problem->loads[l].acceleration)
      total += factors[l] * density * problem->loads[l].acceleration(x);
  }
  return total;
}

double Loads::temperature(const Vec &x) const { return has_temperature ? problem->temperature(factors, x) : 0; }

Mat Loads::initial_stress(const Vec &x) const {
  Mat total;
  for (unsigned l = 0; has_initial_stress && l < problem->loads.size(); ++l)
    if (problem->loads[l].initial_stress)
      total += factors[l] * problem->loads[l].initial_stress(x);
  return total;
}

} // namespace fissura
