#include "equilibrium/problem.h"

namespace fissura {

unsigned Problem::crack_index(const std::string &name) const {
  return std::find_if(cracks.begin(), cracks.end(), [&](const Crack &crack) { return crack.name == name; }) -
         cracks.begin();
}

bool Problem::has_interfaces() const {
  return std::any_of(interfaces.begin(), interfaces.end(),
                     [&](const auto &law) { return law && law != default_contact; });
}

LipLaw::Action Problem::lip_action() const {
  LipLaw::Action most = LipLaw::Action::none;
  for (const auto &law : interfaces)
    most = law ? std::max(most, law->action()) : most;
  return most;
}

std::vector<Crack> Problem::presumed_open(std::vector<Crack> geometry) const {
  for (unsigned c = 0; c < geometry.size(); ++c)
    geometry[c].has_interface = geometry[c].has_interface && interfaces[c] != default_contact;
  return geometry;
}

bool Problem::has_steady_loads() const {
  return std::any_of(loads.begin(), loads.end(), std::mem_fn(&Load::is_steady)) ||
         std::any_of(supports.begin(), supports.end(),
                     [](const Support &support) { return support.is_steady && support.moves(); });
}

bool Problem::has_plasticity() const {
  return std::any_of(materials.begin(), materials.end(), [](const Material &material) { return !material.is_hookean; });
}

bool Problem::has_changing_modulus() const {
  return std::any_of(materials.begin(), materials.end(),
                     [](const Material &material) { return material.young != nullptr; });
}

double Problem::lowest_yield_stress() const {
  double lowest = infinity;
  for (const Material &material : materials)
    lowest = std::min(lowest, material.law->yield_stress());
  return lowest;
}

double Problem::plastic_zone(double k) const {
  return square(k / lowest_yield_stress()) / (plane_stress ? pi : 3 * pi);
}

std::vector<double> Problem::factors(double time, double factor) const {
  std::vector<double> all;
  for (const Load &load : loads)
    all.push_back(load.is_steady ? 1 : load.curve.points.empty() ? factor : load.curve(time));
  for (const Support &support : supports)
    all.push_back(support.is_steady ? 1 : support.curve.points.empty() ? factor : support.curve(time));
  return all;
}

double Problem::temperature(const std::vector<double> &factors, const Vec &x) const {
  double total = 0;
  for (std::size_t l = 0; l < loads.size(); ++l)
    total += loads[l].temperature ? factors[l] * loads[l].temperature(x) : 0;
  return total;
}

} // namespace fissura
