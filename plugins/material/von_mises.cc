#include "base/roots.h"
#include "base/text.h"
#include "input/tables/hardening_table.h"
#include "input/tables/table_entries.h"
#include "simulator/interfaces/material.h"
#include <fmt/format.h>

namespace fissura {
namespace {

/// The flow stress, as a function of y = p^(1/n): in y even a power law has a finite slope at p = 0.
class Hardening {
public:
  explicit Hardening(const Parameters &parameters) {
    if (parameters.has("Hardening coefficient") != parameters.has("Hardening exponent"))
      throw parameters.error("'Hardening coefficient' and 'Hardening exponent' go together. Give both, or neither.");
    if (parameters.has("Hardening curve") && parameters.has("Hardening exponent"))
      throw parameters.error("Hardening curve", "a power law is given as well. Keep one of the two.");
    if (parameters.has("Yield stress"))
      curve.push_back({0, parameters.number("Yield stress")});
    if (parameters.has("Hardening curve"))
      read_curve(parameters);
    else
      refuse_table_entries(parameters);
    if (curve.empty() || curve[0][0] > 0)
      throw parameters.error("Yield stress",
                             "a value is required. Give it, or a hardening curve that starts at zero plastic strain.");
    exponent = parameters.optional_number("Hardening exponent").value_or(1);
    final_slope = parameters.optional_number("Hardening coefficient").value_or(0);
    if (parameters.block.find("Hardening form") == nullptr && exponent > 1 && final_slope > first_stress())
      throw parameters.error("Hardening coefficient",
                             "K exceeds the yield stress, so the flow stress may be K p^(1/n), as in handbooks, or the "
                             "yield stress plus that. Set 'Hardening form' to 'total' or to 'added'.");
    if (parameters.choice("Hardening form") != "total")
      return;
    if (final_slope == 0)
      throw parameters.error("Hardening form", "'total' needs a power law. Give a 'Hardening coefficient' above 0.");
    curve.push_back({curve[0][1] / final_slope, curve[0][1]});
  }

  /// The stress, and its slope in y.
  std::array<double, 2> operator()(double y) const {
    const auto after = std::upper_bound(curve.begin() + 1, curve.end(), y,
                                        [](double value, const auto &point) { return value < point[0]; });
    const auto &[start, stress] = *(after - 1);
    const double slope = after == curve.end() ? final_slope : ((*after)[1] - stress) / ((*after)[0] - start);
    return {stress + slope * (y - start), slope};
  }

  /// The integral of the stress over p.
  double work(double p) const {
    if (final_slope > 0) {
      const double start = power_start(), flat = std::min(std::pow(start, exponent), p), power = 1 + 1 / exponent;
      return curve[0][1] * p +
             final_slope * ((std::pow(p, power) - std::pow(flat, power)) / power - start * (p - flat));
    }
    double sum = 0;
    for (std::size_t i = 0; i < curve.size() && curve[i][0] < p; ++i) {
      const bool is_last = i + 1 == curve.size();
      const double end = is_last ? p : std::min(p, curve[i + 1][0]);
      sum += (end - curve[i][0]) * (is_last ? curve[i][1] : (curve[i][1] + (*this)(end)[0]) / 2);
    }
    return sum;
  }

  double first_stress() const { return curve[0][1]; }
  /// The y from which the stress rises by `final_slope`.
  double power_start() const { return curve.back()[0]; }

  double exponent, final_slope;

private:
  void read_curve(const Parameters &parameters) {
    const std::filesystem::path path = parameters.path("Hardening curve");
    const auto [table, summary] =
        parse_hardening(read_text(path, limits::table_bytes), path.string(), table_options(parameters));
    parameters.report_reading("Hardening curve",
                              fmt::format("{}; strains up to {:g}, and stresses from {:g} to {:g}", summary,
                                          table.rows.back()[0], table.rows[0][1], table.rows.back()[1]));
    for (std::size_t r = 0; r < table.rows.size(); ++r) {
      const std::array<double, 2> point{table.rows[r][0], table.rows[r][1]};
      const std::string place = fmt::format("{}:{}: ", path.string(), table.lines[r]);
      if (r == 0 && point[0] == 0 && !curve.empty()) {
        if (std::abs(point[1] / curve[0][1] - 1) > 1e-3)
          throw InputError(place + "the stress at zero plastic strain is not the 'Yield stress'. The curve gives the "
                                   "whole flow stress: make them agree.");
        continue;
      }
      if (!(point[1] > 0) || point[0] < 0 ||
          (!curve.empty() && (point[0] <= curve.back()[0] || point[1] < curve.back()[1])))
        throw InputError(place +
                         "the plastic strain must rise from row to row, and the stress must be positive and not fall.");
      curve.push_back(point);
    }
  }

  std::vector<std::array<double, 2>> curve;
};

class VonMises : public MaterialPlugin {
public:
  static std::vector<Entry> entries() {
    using Type = Entry::Type;
    return with_table_entries(
        {Entry("Yield stress", Type::number, "Required, unless the hardening curve starts with it.")
             .optional("from the curve")
             .above(0),
         Entry("Hardening coefficient", Type::number, "K of a power law in the plastic strain p.")
             .optional("none")
             .at_least(0),
         Entry("Hardening exponent", Type::number, "n.").optional("none").at_least(1).at_most(100),
         Entry("Hardening form", {"added", "total"},
               "The power law's flow stress: yield stress + K p^(1/n); or the larger of the two, as in handbooks. "
               "It must be given if n is above 1 and K exceeds the yield stress, where both make sense.")
             .by_default("added"),
         Entry("Hardening curve", Type::path, "A CSV table of plastic strain and flow stress; flat after its last row.")
             .optional("none"),
         Entry("Kinematic modulus", Type::number, "C in dX = 2/3 C d(plastic strain) - gamma X dp.")
             .by_default("0")
             .at_least(0),
         Entry("Kinematic recall", Type::number, "gamma.").by_default("0").at_least(0)},
        "`strain` and `stress`.");
  }

  explicit VonMises(const Parameters &parameters)
      : hardening(parameters), has_exponent(parameters.has("Hardening exponent")),
        modulus(parameters.number("Kinematic modulus")), recall(parameters.number("Kinematic recall")) {}

  unsigned n_state() const override { return n_slots; }
  bool has_symmetric_tangent() const override { return modulus * recall == 0; }
  double yield_stress() const override { return hardening(0)[0]; }
  std::optional<double> hardening_exponent() const override {
    return has_exponent ? std::optional(hardening.exponent) : std::nullopt;
  }

  bool stays_elastic(const Symmetric &stress, const double *state) const override {
    std::array<double, 6> s{};
    pack_symmetric(stress, s.data());
    const double *back = state + back_stress, mean = (s[0] + s[1] + s[2]) / 3;
    double sum = 0;
    for (unsigned i = 0; i < 3; ++i)
      sum += square(s[i] - mean - back[i]) + 2 * square(s[i + 3] - back[i + 3]);
    return 1.5 * sum <= square(hardening.first_stress()) || 1.5 * sum <= square(hardening(state[level])[0]);
  }

  void forget_cycles(double *state) const override {
    if (state[level] <= state[kept_level])
      return;
    const double net =
        std::pow(unpack_symmetric(state + plastic_strain).norm() / std::sqrt(1.5), 1 / hardening.exponent);
    state[level] = state[kept_level] = std::clamp(net, state[kept_level], state[level]);
  }

  /// Backward Euler. With Armstrong-Frederick recall the return is radial about the recalled back stress.
  MaterialResponse respond(const Elasticity &elasticity, const Symmetric &strain, double *state) const override {
    const double mu = elasticity.mu(), root = std::sqrt(1.5), n = hardening.exponent, start = state[level];
    Symmetric plastic = unpack_symmetric(state + plastic_strain);
    const Symmetric back = unpack_symmetric(state + back_stress);
    const Symmetric trial = 2 * mu * (deviator(strain) - plastic);
    MaterialResponse response{trial + elasticity.bulk() * trace(strain) * dealii::unit_symmetric_tensor<3>(),
                              {},
                              state[cumulated],
                              state[work]};
    const double excess = root * (trial - back).norm() - hardening(start)[0];
    if (excess <= 1e-10 * hardening(start)[0])
      return response;

    const double p_before = std::pow(start, n);
    double high = std::pow(p_before + (excess + 2 * root * back.norm()) / (3 * mu), 1 / n);
    if (hardening.final_slope > 0)
      high = std::min(high, std::max(start, hardening.power_start()) +
                                (excess + 2 * root * back.norm()) / hardening.final_slope);
    double y = high, dp = 0, fade = 1, slope = 0, rate = 1;
    Symmetric relative;
    find_root(high, start, high, [&](double guess) {
      const double p = std::pow(y = guess, n);
      dp = std::max(p - p_before, 0.);
      rate = n * p / y; // dp/dy
      fade = 1 / (1 + recall * dp);
      relative = trial - fade * back;
      const auto [flow_stress, flow_slope] = hardening(y);
      const double misfit = root * relative.norm() - (3 * mu + modulus * fade) * dp - flow_stress;
      slope =
          flow_slope + rate * (3 * mu + square(fade) * (modulus - root * recall * (relative * back) / relative.norm()));
      return std::pair(std::abs(misfit) <= 2e-15 * (relative.norm() + 3 * mu * n * p) ? 0 : -misfit, slope);
    });

    const Symmetric normal = relative / relative.norm(), flow = root * dp * normal;
    const Symmetric new_back = fade * (back + 2. / 3 * modulus * flow),
                    growth = 2 * mu * root * rate / slope * normal; // d(dp)/d(strain)
    const Symmetric turning = recall * square(fade) * (back - (back * normal) * normal);
    response.stress -= 2 * mu * flow;
    const double lost = 2 * mu * mu * root * dp / relative.norm();
    response.tangent = isotropic_tangent(elasticity.bulk(), mu - lost) + dyad(2 * lost * normal, normal) -
                       dyad(2 * mu * root * (normal + dp / relative.norm() * turning), growth);
    response.plastic_strain = state[cumulated] += dp;
    response.plastic_work = state[work] +=
        hardening.work(p_before + dp) - hardening.work(p_before) + 0.5 * (back + new_back) * flow;
    state[level] = y;
    plastic += flow;
    pack_symmetric(plastic, state + plastic_strain);
    pack_symmetric(new_back, state + back_stress);
    return response;
  }

private:
  enum Slot { plastic_strain = 0, back_stress = 6, cumulated = 12, level, work, kept_level, n_slots };

  Hardening hardening;
  bool has_exponent;
  double modulus, recall;
};

const Registration<VonMises> registration("von mises", "Small-strain plasticity with isotropic and Armstrong-Frederick "
                                                       "kinematic hardening; with neither, perfect plasticity.");

} // namespace
} // namespace fissura
