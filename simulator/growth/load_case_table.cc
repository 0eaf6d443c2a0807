#include "simulator/growth/load_case_table.h"

#include "base/sets.h"
#include "base/text.h"
#include "input/tables/text_table.h"

#include <fmt/format.h>

#include <sstream>

namespace fissura {
namespace {

const std::vector<std::string> cycling_names{"cyclic", "steady", "solved", "contact"};

/// The columns of numbers.
enum Column { advance, front, s, x, y, z, k1, k2, k3, temperature, length, size, last_advance, leap, doubt, scale };
const std::vector<std::string> number_names{
    "advance",    "front",        "s",    "x",       "y",      "z", "K1", "K2", "K3", "temperature", "front_length",
    "crack_size", "last_advance", "leap", "K_doubt", "K_scale"};

/// Each of these is a list of numbers, in the first row of a load case. A table need not have them.
const std::vector<std::string> list_names{"factor", "lip_slip", "lip_openings", "contact_works"};

/// These are the same in all rows of a front. A table need not have them.
std::vector<std::string> length_names() {
  std::vector<std::string> names{"ligament"};
  names.insert(names.begin(), GaugeSizes::names.begin(), GaugeSizes::names.end());
  return names;
}

/// In brackets, so that no spreadsheet takes it for a formula.
std::string list_text(std::vector<double> values, double divisor) {
  for (double &value : values)
    value /= divisor;
  return values.empty() ? "" : fmt::format("[{:.10g}]", fmt::join(values, " "));
}

/// Nothing if it is no list of numbers.
std::optional<std::vector<double>> parse_list(std::string text) {
  std::replace(text.begin(), text.end(), ',', '.'); // a spreadsheet may have saved it
  const bool has_brackets = text.size() > 1 && text.front() == '[' && text.back() == ']';
  std::istringstream stream(has_brackets ? text.substr(1, text.size() - 2) : text);
  const std::vector<double> values{std::istream_iterator<double>(stream), {}};
  return stream.eof() ? std::optional(values) : std::nullopt;
}

/// Without the apostrophe that keeps a spreadsheet from taking "-Fz" for a formula.
std::vector<std::string> names_in(const TextTable &table, unsigned column) {
  std::vector<std::string> names = table.texts(column);
  for (std::string &name : names)
    if (name.size() > 1 && name[0] == '\'' && name.find_first_of("=+-@") == 1)
      name.erase(0, 1);
  return names;
}

std::vector<std::string> names_of_loads(const std::vector<LoadCase> &cases) {
  std::vector<std::string> names;
  for (const LoadCase &own : cases)
    if (own.cycling != LoadCase::Cycling::contact && (own.cycling != LoadCase::Cycling::solved || names.empty()))
      names.push_back(own.name);
  return names;
}

/// Whether the contact cases come last, with all that the others need to make use of them.
bool has_whole_contact(const std::vector<LoadCase> &cases) {
  const auto is_free = [](const LoadCase &own) { return own.cycling != LoadCase::Cycling::contact; };
  const auto n_free = static_cast<std::size_t>(std::count_if(cases.begin(), cases.end(), is_free));
  for (std::size_t c = 0; c < cases.size(); ++c)
    if (is_free(cases[c]) != (c < n_free) || cases[c].openings.size() != cases[0].openings.size() ||
        cases[c].works.size() != cases.size() - n_free || (c >= n_free && !(cases[c].works[c - n_free] > 0)))
      return false;
  return n_free > 0;
}

bool have_same_points(const LoadCase &a, const LoadCase &b) {
  return std::equal(a.fronts.begin(), a.fronts.end(), b.fronts.begin(), b.fronts.end(),
                    [](const FrontResult &f, const FrontResult &g) { return f.points.size() == g.points.size(); });
}

void add_station(const std::vector<double> &row, unsigned crack, bool starts_front, RecordedAdvance &recorded) {
  if (starts_front)
    recorded.fronts.push_back({crack, static_cast<unsigned>(row[front]), false, row[length], row[size]});
  GrowingFront &own = recorded.fronts.back();
  Station &station = own.stations.emplace_back(Station{row[s], vec(row[x], row[y], row[z])});
  station.k_uncertainty = row[doubt];
  station.trend.advance = row[last_advance];
  own.closed = row[s] < (1 - 1e-6) * row[length];
  recorded.has_leapt = row[leap] != 0;
}

/// For a table without sizes: the first depth, plus the greatest distance from the first fronts of the crack.
void estimate_sizes(std::vector<RecordedAdvance> &advances) {
  const std::vector<GrowingFront> &first = advances[0].fronts;
  for (RecordedAdvance &recorded : advances)
    for (GrowingFront &front : recorded.fronts) {
      front.gauge = {};
      for (const Station &station : front.stations) {
        double length = infinity;
        for (const GrowingFront &start : first)
          for (const Station &from : start.stations)
            if (start.crack == front.crack)
              length = std::min(length, start.size + (station.point - from.point).norm());
        front.gauge.values[0] = std::fmax(front.gauge.values[0], length < infinity ? length : front.size);
      }
    }
}

} // namespace

std::vector<std::string> load_case_columns() {
  std::vector<std::string> columns = number_names;
  columns.insert(columns.begin() + temperature, "cycling");
  columns.insert(columns.begin() + front, {"load", "crack"});
  columns.insert(columns.end(), list_names.begin(), list_names.end());
  for (const std::string &name : length_names())
    columns.push_back(name);
  columns.emplace_back("units");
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
        const bool is_solved = load.cycling == LoadCase::Cycling::solved;
        const double level = is_solved ? 1 : load.level;
        const Vec &place = station.point, k = load.fronts[f].points[i].k / level;
        rows.push_back({static_cast<double>(number), load.name, model.cracks[own.crack].name,
                        static_cast<double>(own.number), station.s, place[0], place[1], place[2], k[0], k[1], k[2],
                        cycling_names[static_cast<unsigned>(load.cycling)], load.temperatures[f][i] / level, own.length,
                        own.size, station.trend.advance, number > 0 && !own.has_trend ? 1. : 0., station.k_uncertainty,
                        load.fronts[f].scale / std::abs(level)});
        const bool is_first = f == 0 && i == 0, has_lips = is_first && !load.openings.empty();
        rows.back().insert(rows.back().end(), {is_first && is_solved ? load.level : std::nan(""),
                                               has_lips ? load.slip / std::abs(level) : std::nan(""),
                                               is_first ? list_text(load.openings, level) : "",
                                               is_first ? list_text(load.works, level) : ""});
        rows.back().insert(rows.back().end(), own.gauge.values.begin(), own.gauge.values.end());
        rows.back().emplace_back(own.ligament < infinity ? own.ligament : std::nan(""));
        rows.back().emplace_back(rows.size() == 1 && model.scope.units ? model.scope.units->name() : "");
      }
  return rows;
}

std::vector<RecordedAdvance> parse_load_cases(const std::string &text, const std::string &place,
                                              const Elasticity &material, const UnitSystem *units) {
  const TextTable table(
      text, place, [](const Heading &heading) { return find_name(heading.text, load_case_columns()).has_value(); });
  const auto column = [&](const std::string &name) {
    const std::vector<unsigned> found =
        table.find([&](const Heading &heading) { return fold(heading.text) == fold(name); });
    if (found.size() != 1)
      throw table.error("it needs one column '" + name +
                        "'. Give the load_cases.csv of a fatigue run, as it was written.");
    return found[0];
  };
  std::vector<unsigned> columns;
  for (const std::string &name : number_names)
    columns.push_back(column(name));
  const NumberTable numbers = table.complete_numbers(columns);
  const std::vector<std::string> loads = names_in(table, column("load")), cracks = names_in(table, column("crack")),
                                 cyclings = table.texts(column("cycling"));
  const auto optional_columns = [&](const std::vector<std::string> &names) {
    std::vector<std::vector<std::string>> texts;
    texts.reserve(names.size());
    for (const std::string &name : names)
      texts.push_back(table.find([&](const Heading &heading) { return fold(heading.text) == fold(name); }).empty()
                          ? std::vector<std::string>(loads.size())
                          : table.texts(column(name)));
    return texts;
  };
  const std::vector<std::vector<std::string>> lists = optional_columns(list_names),
                                              lengths = optional_columns(length_names());
  if (const std::string own = optional_columns({"units"})[0][0]; units && !own.empty() && own != units->name())
    throw table.error(
        fmt::format("that run was in '{}', but the 'Units' here are '{}'. Use that run's. A Growth law may "
                    "have its own.",
                    excerpt(own), units->name()));
  const auto disorder = [&](std::size_t r) {
    return table.error(numbers.lines[r],
                       "rows are missing, changed or out of order. Give the file as the run wrote it.");
  };

  const auto list_in = [&](const std::vector<std::string> &texts, std::size_t r) {
    std::optional<std::vector<double>> values = parse_list(texts[r]);
    if (!values)
      throw disorder(r);
    return *values;
  };
  const auto length_in = [&](std::size_t l, std::size_t r, double otherwise) {
    const std::vector<double> values = list_in(lengths[l], r);
    return values.empty() ? otherwise : values[0];
  };

  bool has_sizes = true;
  std::vector<RecordedAdvance> advances;
  std::vector<std::string> crack_names;
  for (std::size_t r = 0; r < numbers.rows.size(); ++r) {
    const std::vector<double> &row = numbers.rows[r];
    const bool starts_advance = r == 0 || row[advance] != numbers.rows[r - 1][advance];
    const bool starts_case =
                   starts_advance || loads[r] != loads[r - 1] || cyclings[r] != cyclings[r - 1] || !lists[0][r].empty(),
               starts_front = row[s] == 0;
    if (row[advance] != static_cast<double>(advances.size()) - (starts_advance ? 0 : 1) ||
        (starts_case && !starts_front) || (!starts_front && !(row[s] > numbers.rows[r - 1][s])) || !(row[size] > 0) ||
        !(row[s] <= (1 + 1e-6) * row[length]) || !(row[front] >= 0 && row[front] < 1e6) || row[last_advance] < 0 ||
        !contains(cycling_names, cyclings[r]))
      throw disorder(r);
    RecordedAdvance &recorded = starts_advance ? advances.emplace_back() : advances.back();
    if (starts_case) {
      std::array<std::vector<double>, 4> own;
      for (std::size_t l = 0; l < own.size(); ++l)
        own[l] = list_in(lists[l], r);
      auto &[factor, slip, openings, works] = own;
      if (cyclings[r] == "solved" && factor.empty())
        throw table.error(numbers.lines[r],
                          "in that run K did not follow from the loads alone, because of friction, another law between "
                          "the lips, or a modulus that changes in a mission. That cannot be combined with the analysis "
                          "'life'. Run 'fatigue' again.");
      const auto cycling = static_cast<LoadCase::Cycling>(
          std::find(cycling_names.begin(), cycling_names.end(), cyclings[r]) - cycling_names.begin());
      recorded.cases.push_back({loads[r],
                                cycling,
                                factor.empty() ? 1 : factor[0],
                                {},
                                {},
                                std::move(openings),
                                slip.empty() ? 0 : slip[0],
                                std::move(works)});
    }
    if (starts_front) {
      recorded.cases.back().fronts.push_back({{}, {}, row[scale]});
      recorded.cases.back().temperatures.emplace_back();
    }
    FrontPoint &point = recorded.cases.back().fronts.back().points.emplace_back();
    point.k = vec(row[k1], row[k2], row[k3]);
    point.elasticity = material;
    recorded.cases.back().temperatures.back().push_back(row[temperature]);
    if (recorded.cases.size() == 1)
      add_station(row, find_or_append(crack_names, cracks[r]), starts_front, recorded);
    if (recorded.cases.size() == 1 && starts_front) {
      GrowingFront &own = recorded.fronts.back();
      for (std::size_t l = 0; l < own.gauge.values.size(); ++l)
        own.gauge.values[l] = length_in(l, r, GaugeSizes::none);
      own.ligament = length_in(own.gauge.values.size(), r, infinity);
      has_sizes = has_sizes && own.gauge.values[0] > 0;
    }

    if (r + 1 < numbers.rows.size() && numbers.rows[r + 1][advance] == row[advance])
      continue;
    if (names_of_loads(recorded.cases) != names_of_loads(advances[0].cases) || !has_whole_contact(recorded.cases) ||
        !std::all_of(recorded.cases.begin(), recorded.cases.end(),
                     [&](const LoadCase &own) { return have_same_points(own, recorded.cases[0]); }) ||
        std::any_of(recorded.fronts.begin(), recorded.fronts.end(),
                    [](const GrowingFront &own) { return (own.stations.size() == 1) != (own.length == 0); }))
      throw disorder(r);
  }
  if (advances.size() < 2)
    throw table.error("that run made no advance, so there are no fronts to follow.");
  if (!has_sizes)
    estimate_sizes(advances);
  return advances;
}

} // namespace fissura
