#include "simulator/growth/load_case_table.h"

#include "base/sets.h"
#include "simulator/input/text_table.h"

namespace fissura {
namespace {

const std::vector<std::string> cycling_names{"cyclic", "steady", "solved"};

/// The columns of numbers.
enum Column { advance, front, s, x, y, z, k1, k2, k3, temperature, length, size, last_advance, leap, doubt, scale };
const std::vector<std::string> number_names{
    "advance",    "front",        "s",    "x",       "y",      "z", "K1", "K2", "K3", "temperature", "front_length",
    "crack_size", "last_advance", "leap", "K_doubt", "K_scale"};

bool have_same_points(const LoadCase &a, const LoadCase &b) {
  return std::equal(a.fronts.begin(), a.fronts.end(), b.fronts.begin(), b.fronts.end(),
                    [](const FrontResult &f, const FrontResult &g) { return f.points.size() == g.points.size(); });
}

void add_station(const std::vector<double> &row, unsigned crack, bool starts_front, RecordedAdvance &recorded) {
  if (starts_front)
    recorded.fronts.push_back({crack, static_cast<unsigned>(row[front]), false, row[length], row[size]});
  GrowingFront &own = recorded.fronts.back();
  Station &station = own.stations.emplace_back(Station{row[s], vec(row[x], row[y], row[z])});
  station.k_doubt = row[doubt];
  station.trend.advance = row[last_advance];
  own.closed = row[s] < (1 - 1e-6) * row[length];
  recorded.has_leapt = row[leap] != 0;
}

} // namespace

std::vector<std::string> load_case_columns() {
  std::vector<std::string> columns = number_names;
  columns.insert(columns.begin() + temperature, "cycling");
  columns.insert(columns.begin() + front, {"load", "crack"});
  return columns;
}

std::vector<Row> load_case_rows(const Model &model, const std::vector<LoadCase> &cases,
                                const std::vector<GrowingFront> &fronts, unsigned number) {
  std::vector<Row> rows;
  for (const LoadCase &load : cases)
    for (std::size_t f = 0; f < fronts.size(); ++f)
      for (std::size_t i = 0; i < fronts[f].stations.size(); ++i) {
        const GrowingFront &own = fronts[f];
        const Station &station = own.stations[i];
        const Vec &place = station.point, k = load.fronts[f].points[i].k / load.level;
        rows.push_back({static_cast<double>(number), load.name, model.cracks[own.crack].name,
                        static_cast<double>(own.number), station.s, place[0], place[1], place[2], k[0], k[1], k[2],
                        cycling_names[static_cast<unsigned>(load.cycling)],
                        model.temperature(load.factors, place) / load.level, own.length, own.size,
                        station.trend.advance, number > 0 && !own.has_trend ? 1. : 0., station.k_doubt,
                        load.fronts[f].scale / std::abs(load.level)});
      }
  return rows;
}

std::vector<RecordedAdvance> parse_load_cases(const std::string &text, const std::string &place,
                                              const Elasticity &material) {
  const TextTable table(text, place,
                        [](const Heading &heading) { return contains(load_case_columns(), heading.text); });
  const auto column = [&](const std::string &name) {
    const std::vector<unsigned> found = table.find([&](const Heading &heading) { return heading.text == name; });
    if (found.size() != 1)
      throw table.error("it needs one column '" + name +
                        "'. Give the load_cases.csv of a fatigue run, as it was written.");
    return found[0];
  };
  std::vector<unsigned> columns;
  for (const std::string &name : number_names)
    columns.push_back(column(name));
  const NumberTable numbers = table.complete_numbers(columns);
  const std::vector<std::string> loads = table.texts(column("load")), cracks = table.texts(column("crack")),
                                 cyclings = table.texts(column("cycling"));
  const auto disorder = [&](std::size_t r) {
    return table.error(numbers.lines[r],
                       "rows are missing, changed or out of order. Give the file as the run wrote it.");
  };

  std::vector<RecordedAdvance> advances;
  std::vector<std::string> crack_names;
  for (std::size_t r = 0; r < numbers.rows.size(); ++r) {
    const std::vector<double> &row = numbers.rows[r];
    const bool starts_advance = r == 0 || row[advance] != numbers.rows[r - 1][advance];
    const bool starts_case = starts_advance || loads[r] != loads[r - 1], starts_front = row[s] == 0;
    if (row[advance] != static_cast<double>(advances.size()) - (starts_advance ? 0 : 1) ||
        (starts_case && !starts_front) || (!starts_front && !(row[s] > numbers.rows[r - 1][s])) || !(row[size] > 0) ||
        !(row[s] <= (1 + 1e-6) * row[length]) || !(row[front] >= 0 && row[front] < 1e6) || row[last_advance] < 0 ||
        !contains(cycling_names, cyclings[r]))
      throw disorder(r);
    if (cyclings[r] == "solved")
      throw table.error(numbers.lines[r],
                        "that run had an Interface, or a modulus that depends on temperature, so its K "
                        "is not in proportion to the loads. That cannot be combined with the analysis "
                        "'life'. Run 'fatigue' again.");
    RecordedAdvance &recorded = starts_advance ? advances.emplace_back() : advances.back();
    if (starts_case) {
      recorded.cases.push_back(
          {loads[r], 1, {}, cyclings[r] == "steady" ? LoadCase::Cycling::steady : LoadCase::Cycling::cyclic});
      recorded.temperatures.emplace_back();
    }
    if (starts_front) {
      recorded.cases.back().fronts.push_back({{}, {}, row[scale]});
      recorded.temperatures.back().emplace_back();
    }
    FrontPoint &point = recorded.cases.back().fronts.back().points.emplace_back();
    point.k = vec(row[k1], row[k2], row[k3]);
    point.elasticity = material;
    recorded.temperatures.back().back().push_back(row[temperature]);
    if (recorded.cases.size() == 1)
      add_station(row, find_or_append(crack_names, cracks[r]), starts_front, recorded);

    if (r + 1 < numbers.rows.size() && numbers.rows[r + 1][advance] == row[advance])
      continue;
    const std::vector<LoadCase> &first = advances[0].cases;
    if (!std::equal(first.begin(), first.end(), recorded.cases.begin(), recorded.cases.end(),
                    [&](const LoadCase &a, const LoadCase &b) {
                      return a.name == b.name && have_same_points(b, recorded.cases[0]);
                    }) ||
        std::any_of(recorded.fronts.begin(), recorded.fronts.end(),
                    [](const GrowingFront &own) { return (own.stations.size() == 1) != (own.length == 0); }))
      throw disorder(r);
  }
  if (advances.size() < 2)
    throw table.error("that run made no advance, so there are no fronts to follow.");
  return advances;
}

} // namespace fissura
