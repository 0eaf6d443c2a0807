#include "base/sets.h"
#include "base/text.h"
#include "input/tables/displacement_table.h"
#include "input/tables/hardening_table.h"
#include "input/tables/load_history.h"
#include "input/tables/point_table.h"
#include "input/tables/rate_table.h"
#include "tests/helpers.h"
#include "tests/input/tables/dress.h"

namespace {

using Rows = std::vector<std::vector<double>>;
using Column = PlainTable::Column;

// The sizes are those of handbooks.
const PlainTable::Units stresses{{"MPa", 1},           {"N/mm2", 1}, {"N/mm\u00B2", 1},
                                 {"ksi", 6.894757293}, {"Pa", 1e-6}, {"psi", 6.894757293e-3}},
    forces{{"N", 1}, {"kN", 1e3}, {"lbf", 4.448221615}, {"kip", 4448.221615}},
    lengths{{"mm", 1}, {"m", 1e3}, {"in", 25.4}, {"\u00B5m", 1e-3}}, times{{"s", 1}, {"ms", 1e-3}, {"min", 60}},
    shares{{"-", 1}, {"%", 0.01}, {"percent", 0.01}},
    intensities{{"MPa mm^0.5", 1},
                {"MPa\u221Am", 31.6227766},
                {"MPa*sqrt(m)", 31.6227766},
                {"ksi in^1/2", 34.74848},
                {"N/mm^1.5", 1}},
    rates{{"mm/cycle", 1}, {"m/cycle", 1e3}, {"in/cyc", 25.4}};

/// A kind of table: what is written, what must be read, and how.
struct Trial {
  PlainTable table;
  Rows expected;
  std::function<Rows(const std::string &, const TableOptions &)> read;
};

Rows sorted(Rows rows) {
  std::sort(rows.begin(), rows.end(), [&](const auto &a, const auto &b) {
    for (std::size_t c = 0; c < a.size(); ++c)
      if (std::abs(a[c] - b[c]) > 1e-5 * std::abs(a[c]))
        return a[c] < b[c];
    return false;
  });
  return rows;
}

Rows rows_of(const std::vector<std::vector<double>> &columns) {
  Rows rows(columns[0].size());
  for (const std::vector<double> &column : columns)
    for (std::size_t r = 0; r < rows.size(); ++r)
      rows[r].push_back(column[r]);
  return rows;
}

class Trials {
public:
  explicit Trials(std::mt19937 &random) : random(random), n(6 + 2 * (random() % 12)) {}

  Trial series() {
    const std::vector<double> loads = drawn(-50, 200);
    return {{{time(), {{"Load", "Axial Force", "factor", "P"}, loads, forces}},
             {{{"Displacement (mm)"}, drawn(0, 2)}, {{"Strain"}, drawn(0, 1)}},
             true},
            rows_of({loads}),
            [](const std::string &text, const TableOptions &options) {
              return rows_of({parse_load_history(text, "t", options).series});
            }};
  }

  Trial cycles() {
    const std::vector<double> low = drawn(-40, 40), high = drawn(50, 200), counts = whole(5, 900);
    const auto combined = [&](double on_high, double on_low) {
      return each([&](std::size_t r) { return on_high * high[r] + on_low * low[r]; });
    };
    const Column maximum{{"max", "Smax", "Max stress", "Peak"}, high, stresses},
        minimum{{"min", "Smin", "Min stress", "Valley"}, low, stresses},
        range{{"range", "rng", "Stress range"}, combined(1, -1), stresses},
        mean{{"mean", "Mean stress", "Sm"}, combined(0.5, 0.5), stresses},
        amplitude{{"amplitude", "Sa", "Stress amplitude"}, combined(0.5, -0.5), stresses},
        ratio{{"R", "Stress ratio"}, each([&](std::size_t r) { return low[r] / high[r]; })},
        from{{"from", "S0 at t1"}, low, stresses}, to{{"to", "S0 at t2"}, high, stresses};
    const std::vector<std::vector<Column>> forms{{maximum, minimum}, {range, mean},
                                                 {amplitude, mean},  {maximum, ratio},
                                                 {from, to},         {maximum, minimum, range, mean, ratio}};
    PlainTable table{forms[random() % forms.size()],
                     {{{"i_start"}, whole(0, 99)}, {{"Damage"}, drawn(0, 1)}, {{"Block"}, whole(1, 3)}},
                     true};
    table.columns.push_back({{"count", "Cycles", "Frequency", "n", "Number of cycles", "Occurrences"}, counts});
    return {table, sorted(rows_of({low, high, counts})), [](const std::string &text, const TableOptions &options) {
              const LoadHistory history = parse_load_history(text, "t", options);
              Rows rows;
              for (std::size_t c = 0; c < history.cycles.size(); ++c)
                rows.push_back({history.cycles[c].low, history.cycles[c].high, history.counts[c]});
              return sorted(rows);
            }};
  }

  Trial mission() {
    const std::vector<double> pull = drawn(0, 2), bend = drawn(-1, 1);
    return {{{time(), {{"pull", "Pull"}, pull, shares}, {{"wing bend", "wing_bend"}, bend, shares}},
             {{{"Step"}, rising(1, 1)}},
             true},
            rows_of({pull, bend}),
            [](const std::string &text, const TableOptions &options) {
              return parse_mission(text, "t", {"pull", "wing bend"}, options).factors.rows;
            }};
  }

  Trial growth() {
    const std::vector<double> k = drawn(100, 2000), rate = drawn(1e-7, 1e-3),
                              ratio = each([&](std::size_t r) { return r < n / 2 ? 0.1 : 0.5; });
    return {{{{{"dK", "Delta K", "\u0394K", "deltaK", "K range"}, k, intensities},
              {{"da/dN", "dadN", "Growth rate"}, rate, rates},
              {{"R", "Stress ratio"}, ratio}},
             {{{"Cycles"}, rising(1000, 500)}, {{"Crack length"}, rising(5, 0.25)}, {{"Specimen"}, whole(1, 3)}},
             true,
             2,
             "R = "},
            sorted(rows_of({k, rate, ratio})),
            [](const std::string &text, const TableOptions &options) {
              Rows rows;
              for (const RateData::Point &point : parse_rate_table(text, "t", options).points)
                rows.push_back({point.range, point.rate, point.ratio});
              return sorted(rows);
            }};
  }

  Trial hardening() {
    const std::vector<double> strain = rising(0, 0.0125), stress = rising(400, 12.5);
    return {{{{{"Plastic strain", "eps_p", "PEEQ", "True plastic strain"}, strain, shares},
              {{"Stress", "True stress", "Yield stress", "sigma"}, stress, stresses}},
             {{{"Total strain"}, rising(0.002, 0.0126)}, {{"Temperature"}, rising(20, 0)}},
             true},
            rows_of({strain, stress}),
            [](const std::string &text, const TableOptions &options) {
              return parse_hardening(text, "t", options).points.rows;
            }};
  }

  Trial field() {
    const std::vector<double> x = drawn(1, 90), y = drawn(1, 90), sxx = drawn(-300, 300), syy = drawn(-300, 300);
    return {{{{{"x", "X Location", "COOR_X", "Points:0"}, x, lengths},
              {{"y", "Y Location", "COOR_Y", "Points:1"}, y, lengths},
              {{"SXX", "sxx"}, sxx, stresses},
              {{"SYY", "syy"}, syy, stresses}},
             {{{"Node Number"}, rising(1, 1)}, {{"z"}, rising(0, 0)}, {{"Time"}, rising(1, 0)}},
             true},
            sorted(rows_of({x, y, sxx, syy})),
            [](const std::string &text, const TableOptions &options) {
              const PointCloud cloud = parse_points(text, "t", 2, {"sxx, syy"}, options).cloud;
              Rows rows;
              for (std::size_t p = 0; p < cloud.points.size(); ++p)
                rows.push_back({cloud.points[p][0], cloud.points[p][1], cloud.values[2 * p], cloud.values[2 * p + 1]});
              return sorted(rows);
            }};
  }

  Trial displacements() {
    const std::vector<double> x = drawn(1, 90), y = drawn(1, 90), u = drawn(0.01, 1), v = drawn(0.01, 1);
    return {{{{{"x", "x_undef", "X coordinate"}, x, lengths},
              {{"y", "y_undef", "Y coordinate"}, y, lengths},
              {{"ux", "u", "Displacement X", "U1"}, u, lengths},
              {{"uy", "v", "Displacement Y", "U2"}, v, lengths}},
             {{{"ID"}, rising(1, 1)}, {{"exx"}, drawn(0, 1)}},
             true},
            sorted(rows_of({x, y, u, v})),
            [](const std::string &text, const TableOptions &options) {
              return sorted(parse_displacements(text, "t", {2, options, {}, {}, true}).numbers.rows);
            }};
  }

private:
  std::vector<double> each(const std::function<double(std::size_t)> &value) const {
    std::vector<double> values;
    while (values.size() < n)
      values.push_back(value(values.size()));
    return values;
  }
  std::vector<double> drawn(double low, double high) {
    return each([&](std::size_t) { return low + (high - low) * static_cast<double>(random() % 100003) / 100003; });
  }
  std::vector<double> whole(unsigned low, unsigned high) {
    return each([&](std::size_t) { return static_cast<double>(low + random() % (high - low + 1)); });
  }
  std::vector<double> rising(double first, double step) const {
    return each([=](std::size_t r) { return first + step * static_cast<double>(r); });
  }
  Column time() const { return {{"time", "Time", "t", "Elapsed time"}, rising(0, 0.25), times}; }

  std::mt19937 &random;
  std::size_t n;
};

bool are_same(const Rows &a, const Rows &b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const auto &x, const auto &y) {
    return std::equal(x.begin(), x.end(), y.begin(), y.end(),
                      [](double p, double q) { return p == Approx(q).epsilon(1e-5); });
  });
}

} // namespace

TEST_CASE("A table in random dress gives the clean result, or a refusal that names the cause") {
  constexpr unsigned n_tables = 5000;
  const std::array kinds{&Trials::series,    &Trials::cycles, &Trials::mission,      &Trials::growth,
                         &Trials::hardening, &Trials::field,  &Trials::displacements};
  unsigned n_read = 0;
  for (unsigned t = 0; t < n_tables; ++t) {
    std::mt19937 random(Catch::rngSeed() * n_tables + t);
    Trials trials(random);
    const Trial trial = (trials.*kinds[t % kinds.size()])();
    const DressedTable table = dress(trial.table, random);
    CAPTURE(t, table.has_units, table.ignored);
    INFO(table.bytes);
    try {
      const TableOptions options{{}, table.ignored, table.has_units ? &UnitSystem::all()[0] : nullptr};
      const Rows rows = trial.read(decode_text(table.bytes, "t"), options);
      CHECK(are_same(rows, trial.expected));
      ++n_read;
    } catch (const InputError &error) {
      CHECK_THAT(error.what(), Catch::Contains(table.cause.empty() ? "no refusal" : table.cause));
    }
  }
  WARN(n_read << " of " << n_tables << " tables gave the result");
  CHECK(n_read >= 0.8 * n_tables);
}
