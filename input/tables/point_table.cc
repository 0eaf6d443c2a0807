#include "input/tables/point_table.h"

#include "base/sets.h"
#include "base/text.h"
#include "input/tables/axis_headings.h"
#include "mesh/readers/instants.h"

#include <fmt/format.h>

namespace fissura {
namespace {

/// Beside "sigma_x" or "SX", a shear stress may be "tau_xy" or "TXY".
bool names_shear(const Heading &heading) {
  for (const std::string symbol : {"tau", "t", "\u03C4"})
    for (const char *axes : {"xy", "yx", "yz", "zy", "xz", "zx", "12", "23", "13"})
      if (heading.is(symbol + axes))
        return true;
  return false;
}

/// Values at one place that differ by less than this share of the largest are the same.
constexpr double same_value = 0.01;

std::string role_of(const Heading &heading) {
  if (const std::optional<AxisMeaning> meaning = axis_meaning(heading); meaning && !meaning->is_displacement)
    return meaning->role();
  if (heading.name != "T" && names_time(heading))
    return "time";
  return heading.is("step frame increment substep loadstep loadcase case numeordre mode numemode freq") ? "step" : "";
}

const NamedValue &time_pattern() {
  static const NamedValue pattern("time ?[=:]|inst ?[=:]|t ?=");
  return pattern;
}

/// Ansys's "LOAD STEP= 2" and Abaqus's "Step: Step-2", whose times start again.
bool names_step(std::string_view title) {
  const std::string text = fold(title);
  return text.rfind("step:", 0) == 0 || text.rfind("load step", 0) == 0;
}

/// 0 if it has none.
long step_in(std::string_view text) {
  static const NamedValue pattern("step-|load step ?=");
  const std::vector<NamedValue::Found> found = pattern.all_in(text);
  return found.empty() || std::abs(found[0].value) > 1e9 ? 0 : static_cast<long>(found[0].value);
}

bool names_mode(std::string_view text) { return Heading(text).has_word("mode freq eigenvalue"); }

class PointReader {
public:
  PointReader(const std::string &text, const std::string &place, const FieldRequest &request,
              const TableOptions &options)
      : place(place), request(request),
        table(text, place, [](const Heading &h) { return axis_meaning(h).has_value(); }),
        claims(table, options, {"x", "y", "z", "time"}, role_of) {}

  PointTable read(unsigned dim, bool has_scale) {
    check_titles();
    PointTable result;
    const std::vector<unsigned> values = take_values(result);
    std::vector<unsigned> columns;
    for (unsigned d = 0; d < 3; ++d) {
      const std::string role(1, "xyz"[d]);
      claims.drop_role(role, [&](unsigned c) { return claims.is_taken(c); });
      if (const std::optional<unsigned> column = d < dim ? claims.take(role) : std::nullopt) {
        result.cloud.axes.push_back(d);
        columns.push_back(*column);
      }
    }
    const std::size_t n_axes = columns.size();
    if (n_axes == 0)
      throw table.error(
          fmt::format("no column is x{}. {} Head the coordinates so, or name them as in 'Columns = x: ...'.",
                      dim == 2 ? " or y" : ", y or z", table.list_columns()));
    std::vector<double> factors = claims.factors(columns, dimensions::length);
    const bool is_known = parse_unit(result.unit) || result.unit.empty();
    for (const double factor : claims.factors(values, dimension_of(values),
                                              {"Scale", has_scale && !is_known ? std::optional(1.) : std::nullopt}))
      factors.push_back(factor);
    result.conversion = factors[n_axes];
    columns.insert(columns.end(), values.begin(), values.end());

    NumberTable numbers = table.complete_numbers(columns);
    const std::vector<unsigned> rows = rows_of_instant(numbers, n_axes, result);
    numbers.select(rows);
    for (const std::vector<double> &row : numbers.rows) {
      Vec &x = result.cloud.points.emplace_back();
      for (std::size_t c = 0; c < row.size(); ++c)
        (c < n_axes ? x[result.cloud.axes[c]] : result.cloud.values.emplace_back()) = factors[c] * row[c];
    }
    merge(rows, dim, result);
    claims.waive([](unsigned) { return true; }); // the user has chosen the quantity
    result.summary = claims.settle();
    return result;
  }

private:
  void check_titles() const {
    for (const TextTable::Block &block : table.blocks)
      for (const TextTable::Title &title : block.titles)
        if (const std::string text = fold(title.text);
            text.find("values are in") != std::string::npos && text.find("global") == std::string::npos) // Ansys
          throw table.error(title.line, "these values are in local axes. List them in the global ones, with RSYS,0.");
    claims.check_titles(true, [](std::string_view title) {
      return !time_pattern().all_in(title).empty() || names_mode(title) || names_step(title);
    });
  }

  /// By their headings; or all that start with one name, as "S" does for "S-S11" and "S:0".
  std::vector<unsigned> take_values(PointTable &result) {
    std::vector<unsigned> columns;
    const std::vector<std::string> names = split(request.quantity, ',');
    if (names.size() == 1 && !names[0].empty() && table.all_named(names[0]).empty())
      columns = table.find([start = fold(names[0])](const Heading &heading) {
        const std::string name = fold(heading.name);
        if ((start[0] == 's' || start == "\u03C3") && names_shear(heading))
          return true;
        const std::size_t n = name.rfind(start, 0) == 0 ? start.size() : 0;
        return n > 0 && name.size() > n &&
               (contains(std::string_view(":.-_ "), name[n]) ||
                (name.size() <= n + 2 && name.find_first_not_of("xyz123", n) == std::string::npos));
      });
    for (const std::string &name : columns.empty() ? names : std::vector<std::string>())
      columns.push_back(table.named(name));
    for (const unsigned c : columns) {
      const Heading &heading = table.headings[c];
      result.components.push_back(heading.name);
      result.unit = result.unit.empty() ? heading.unit : result.unit;
      claims.take(c, heading.name.empty() ? "value" : heading.name);
    }
    return columns;
  }

  /// By their unit; or by their name, to find the unit in a title.
  Dimension dimension_of(const std::vector<unsigned> &columns) const {
    for (const unsigned c : columns)
      if (const std::optional<Unit> unit = parse_unit(table.headings[c].unit))
        return unit->dimension;
    const Heading &first = table.headings[columns[0]];
    return axis_meaning(first)                                          ? dimensions::length
           : first.is("t nt nt11") || first.key().rfind("temp", 0) == 0 ? dimensions::temperature
                                                                        : dimensions::stress;
  }

  /// For each row, the texts that tell its instant; and that instant.
  struct Marks {
    std::vector<std::string> keys;
    std::vector<Instant> instants;
  };

  Marks marks_in_titles() const {
    Marks marks;
    Instant now;
    std::string step;
    for (const TextTable::Block &block : table.blocks) {
      for (const TextTable::Title &title : block.titles) {
        if (names_step(title.text))
          std::tie(step, now.step) = std::pair(title.text, step_in(title.text));
        for (const NamedValue::Found &found : title_values(title))
          now = {names_mode(title.text) ? Instant::mode : Instant::state, now.step, found.value};
      }
      marks.keys.resize(block.end_row, fmt::format("{} {}", step, now.time));
      marks.instants.resize(block.end_row, now);
    }
    return marks;
  }

  static std::vector<NamedValue::Found> title_values(const TextTable::Title &title) {
    static const NamedValue frequency("freq ?=");
    const std::vector<NamedValue::Found> found = frequency.all_in(title.text);
    return found.empty() ? time_pattern().all_in(title.text) : found;
  }

  /// Abaqus writes the time into the name of a frame.
  void add_marks(unsigned column, bool is_time, Marks &marks) {
    const std::vector<std::string> texts = table.texts(column);
    const double factor = is_time && table.is_numeric(column) ? claims.factors({column}, dimensions::time)[0] : 1;
    const bool is_of_modes = names_mode(table.headings[column].text);
    for (std::size_t r = 0; r < texts.size(); ++r) {
      marks.keys[r] += "," + texts[r];
      Instant &instant = marks.instants[r];
      if (r > 0 && marks.keys[r] == marks.keys[r - 1]) {
        instant = marks.instants[r - 1];
        continue;
      }
      const std::optional<double> value = table.number(texts[r], column);
      const std::vector<NamedValue::Found> named = time_pattern().all_in(texts[r]);
      if (value && (is_time || table.headings[column].is("freq")))
        instant.time = factor * *value;
      else if (value && std::abs(*value) < 1e9)
        instant.step = static_cast<long>(*value);
      else if (!named.empty())
        instant.time = named[0].value;
      else if (step_in(texts[r]) != 0)
        instant.step = step_in(texts[r]);
      instant.kind = is_of_modes || names_mode(texts[r]) ? Instant::mode : instant.kind;
    }
  }

  /// A table may hold the same points at several instants. A time that differs from point to point is that of a scan.
  std::vector<unsigned> rows_of_instant(const NumberTable &numbers, std::size_t n_axes, PointTable &result) {
    Marks marks = marks_in_titles();
    std::vector<unsigned> columns = claims.candidates("time");
    const std::size_t n_times = columns.size();
    for (const unsigned c : claims.candidates("step"))
      columns.push_back(c);
    for (std::size_t c = 0; c < columns.size(); ++c)
      add_marks(columns[c], c < n_times, marks);
    std::map<std::string, std::size_t> known;
    std::vector<Instant> instants;
    std::vector<std::vector<unsigned>> members;
    for (unsigned r = 0; r < table.n_rows(); ++r) {
      const auto [entry, is_new] = known.emplace(marks.keys[r], instants.size());
      if (is_new) {
        instants.push_back(marks.instants[r]);
        members.emplace_back();
      }
      members[entry->second].push_back(r);
    }
    if (instants.size() > 1 && !have_same_points(numbers, n_axes, members[0], members[1])) {
      instants = {Instant()};
      members = {indices(table.n_rows())};
    } else
      for (std::size_t c = 0; c < columns.size(); ++c)
        claims.take(columns[c], c < n_times ? "time" : "step");

    std::vector<unsigned> order = indices(instants.size());
    const auto when = [&](unsigned i) {
      return std::pair(instants[i].step, std::isnan(instants[i].time) ? 0 : instants[i].time);
    };
    if (!columns.empty() && table.is_numeric(columns[0]))
      std::stable_sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return when(a) < when(b); });
    const bool has_steps =
        std::any_of(instants.begin(), instants.end(), [](const Instant &own) { return own.step != 0; });
    std::vector<Instant> sorted;
    for (const unsigned i : order)
      sorted.emplace_back(instants[i]).step += has_steps ? 0 : static_cast<long>(sorted.size()) + 1;
    const ChosenInstant chosen = choose_instant(sorted, request, place);
    if (instants.size() > 1)
      claims.note(fmt::format("the {} rows {}", members[order[chosen.position]].size(), chosen.summary));
    if (!chosen.remark.empty())
      result.remarks.push_back(chosen.remark);
    return members[order[chosen.position]];
  }

  /// Whether they are as many, though they may have moved; or most are at the same places.
  static bool have_same_points(const NumberTable &numbers, std::size_t n_axes, const std::vector<unsigned> &a,
                               const std::vector<unsigned> &b) {
    const auto place_of = [&](unsigned r) {
      return std::vector<double>(numbers.rows[r].begin(), numbers.rows[r].begin() + static_cast<long>(n_axes));
    };
    std::set<std::vector<double>> places;
    double size = 0, motion = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
      places.insert(place_of(a[i]));
      for (std::size_t d = 0; d < n_axes && a.size() == b.size(); ++d) {
        size = std::max(size, std::abs(numbers.rows[a[i]][d] - numbers.rows[a[0]][d]));
        motion = std::max(motion, std::abs(numbers.rows[a[i]][d] - numbers.rows[b[i]][d]));
      }
    }
    const auto n_same = std::count_if(b.begin(), b.end(), [&](unsigned r) { return places.count(place_of(r)) != 0; });
    constexpr double small_motion = 0.02;
    return motion < small_motion * size || 2 * static_cast<std::size_t>(n_same) > std::min(a.size(), b.size());
  }

  /// A plane model has no use for z, so the values must not depend on it.
  void merge(const std::vector<unsigned> &rows, unsigned dim, PointTable &result) {
    const PointCloud::Repeats repeats = result.cloud.merge_repeats();
    const bool differ = repeats.spread > same_value;
    for (const unsigned c : dim == 2 && !claims.is_listed() ? claims.candidates("z") : std::vector<unsigned>()) {
      NumberTable numbers = table.numbers({c});
      numbers.select(rows);
      const std::vector<double> z = numbers.column(0);
      const auto [low, high] = std::minmax_element(z.begin(), z.end());
      const double size = (result.cloud.points.back() - result.cloud.points[0]).norm();
      if (*high - *low > 1e-6 * size && (differ || repeats.n_places == 0))
        throw table.error(fmt::format(
            "{} varies, but the model is plane. If the values do not depend on it, {}. If it is the model's y, {}.",
            table.describe(c), claims.how_to_ignore(c), claims.how_to_choose("y", c)));
    }
    if (differ && repeats.are_even)
      throw table.error(
          fmt::format("every point comes several times, with other values. {} If one of them is a coordinate or "
                      "the time, say so as in 'Columns = y: ...'. Else give one result.",
                      table.list_columns()));
    if (result.cloud.points.front() == result.cloud.points.back())
      throw table.error("its points are all at one place. Give more, or use a 'Value'.");
    if (repeats.n_places > 0 && result.cloud.axes.size() > 1)
      claims.note(fmt::format(
          "{} points come more than once, and get the mean of values that differ by up to {:.2g} % of the largest",
          repeats.n_places, 100 * repeats.spread));
  }

  const std::string &place;
  const FieldRequest &request;
  const TextTable table;
  Claims claims;
};

} // namespace

PointTable parse_points(const std::string &text, const std::string &place, unsigned dim, const FieldRequest &request,
                        const TableOptions &options, bool has_scale) {
  return PointReader(text, place, request, options).read(dim, has_scale);
}

} // namespace fissura
