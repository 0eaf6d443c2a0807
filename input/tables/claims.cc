#include "input/tables/claims.h"

#include "base/sets.h"
#include "base/text.h"

#include <fmt/format.h>

#include <cctype>
#include <cmath>

namespace fissura {
namespace {

constexpr auto npos = std::string::npos;
constexpr std::size_t most_listed = 8;

/// A title, as its words and its numbers.
struct Wording {
  std::string words;
  std::vector<double> numbers;
};

Wording wording_of(std::string_view title) {
  Wording wording;
  for (std::size_t i = 0; i < title.size(); ++i)
    if (std::isdigit(static_cast<unsigned char>(title[i])) != 0) {
      const std::size_t end = std::min(title.find_first_not_of("0123456789", i), title.size());
      wording.numbers.push_back(parse_number(title.substr(i, end - i)).value_or(0));
      i = end - 1;
    } else if (std::isalpha(static_cast<unsigned char>(title[i])) != 0)
      wording.words += title[i];
  return wording;
}

/// Such as "Scale factor: 100" or "Repeat 50 times", which change what the rows mean.
bool is_instruction(std::string_view title) {
  static const NamedValue after(R"(scaled?(?: factor| by)?|multipl[a-z]*(?: by)?|repe[at][a-z]*|x|\xC3\x97)");
  const std::vector<NamedValue::Found> found = after.all_in(title);
  const std::vector<double> numbers = wording_of(title).numbers;
  return (found.size() == 1 && numbers.size() <= 2 && found[0].value != 1 &&
          found[0].rest.find_first_of("0123456789") == npos && fold(title).find("x =") == npos &&
          fold(title).find("x=") == npos) ||
         (!numbers.empty() && Heading(title).has_word("times repeats repetitions"));
}

/// Such as "da/dN x 10^6" and "Cycles (x1000)".
bool hides_multiplier(const Heading &heading) {
  static const NamedValue pattern(R"(x|\xC3\x97|\*|10\^|1e)");
  const std::string &text = parse_unit(heading.unit) ? heading.name : heading.text;
  const std::vector<NamedValue::Found> found = pattern.all_in(text);
  return text.find("10^") != npos || Heading(text).has_word("thousands millions") ||
         std::any_of(found.begin(), found.end(),
                     [](const NamedValue::Found &own) { return own.value >= 10 && std::fmod(own.value, 10) == 0; });
}

std::string listed(std::vector<std::string> items) {
  if (items.size() > most_listed) {
    items[most_listed - 1] = fmt::format("and {} more", items.size() - most_listed + 1);
    items.resize(most_listed);
  }
  return join(items);
}

} // namespace

bool are_consecutive(const std::vector<double> &values) {
  return std::adjacent_find(values.begin(), values.end(), [](double a, double b) { return b != a + 1; }) ==
         values.end();
}

Claims::Claims(const TextTable &table, TableOptions given, std::vector<std::string> roles, const RoleOf &role_of)
    : table(table), options(std::move(given)), roles(std::move(roles)), role_of(role_of), stated(stated_units(table)),
      columns(table.headings.size()) {
  read_choices();
  for (const std::string &name : options.ignored) {
    const std::vector<unsigned> found = table.all_named(name);
    for (const unsigned c : found.empty() ? std::vector{table.named(name)} : found) {
      if (columns[c].is_chosen)
        throw table.error(table.describe(c) + " is in both 'Columns' and 'Ignored columns'. Remove it from one.");
      columns[c].is_ignored = true;
    }
  }
  std::vector<std::string> chosen;
  for (const Column &column : columns)
    if (column.is_chosen)
      chosen.push_back(column.role);
  for (unsigned c = 0; c < columns.size(); ++c)
    if (!columns[c].is_chosen && !columns[c].is_ignored && table.has_header)
      if (const std::string role = role_of(table.headings[c]); !contains(chosen, role) && (!has_list || role == "time"))
        columns[c].role = role;
}

void Claims::choose(const std::string &role, std::string name) {
  const bool is_turned =
      name.substr(0, 1) == "-" && table.find([&](const Heading &h) { return h.name == name; }).empty();
  name = trim(name.substr(is_turned ? 1 : 0));
  Column &column = columns[table.named(name)];
  if (column.is_chosen || !candidates(role).empty())
    throw table.error(fmt::format("'Columns' names '{}' or its role twice. Name each once.", excerpt(name)));
  column = {role, "", true, is_turned};
}

void Claims::read_choices() {
  const auto role_in = [&](const std::string &item) {
    const std::size_t sign = item.find_first_of(":=");
    return sign != npos && table.all_named(item).empty() ? find_name(trim(item.substr(0, sign)), roles) : std::nullopt;
  };
  const std::vector<std::string> &items = options.columns;
  const auto all = [&](const auto &test) { return !items.empty() && std::all_of(items.begin(), items.end(), test); };
  // A list of roles heads the columns from the left.
  const bool heads_columns = items.size() <= columns.size() &&
                             all([&](const std::string &item) { return find_name(item, roles); }) &&
                             !all([&](const std::string &item) { return !table.all_named(item).empty(); });
  has_list = !items.empty() && !all(role_in);
  for (std::size_t i = 0; i < items.size(); ++i)
    if (heads_columns)
      choose(roles[*find_name(items[i], roles)], std::to_string(i + 1));
    else if (const auto role = role_in(items[i]))
      choose(roles[*role], trim(items[i].substr(items[i].find_first_of(":=") + 1)));
    else if (i >= roles.size() || (items[i].find_first_of(":=") != npos && table.all_named(items[i]).empty()))
      throw table.error(
          fmt::format("'{}' in 'Columns' is not understood. Write 'role: heading', with a role among: {}.",
                      excerpt(items[i]), join(roles)));
    else
      choose(roles[i], items[i]);
}

bool Claims::is_open(unsigned c) const {
  return table.holds_numbers(c) && !columns[c].is_taken && !columns[c].is_waived && !columns[c].is_ignored;
}

std::vector<unsigned> Claims::candidates(const std::string &role) const {
  std::vector<unsigned> found;
  for (unsigned c = 0; c < columns.size(); ++c)
    if (columns[c].role == role && !columns[c].is_ignored && !columns[c].is_waived)
      found.push_back(c);
  return found;
}

std::optional<unsigned> Claims::take(const std::string &role) {
  const std::vector<unsigned> found = candidates(role);
  const auto column =
      table.only(found, "the " + role, found.empty() ? "" : "Choose one: " + how_to_choose(role, found[0]) + ".");
  return column ? std::optional(take(*column, role)) : std::nullopt;
}

unsigned Claims::require(const std::string &role) {
  if (const std::optional<unsigned> column = take(role))
    return *column;
  throw table.error(
      fmt::format("no column is the {0}. {1} Head one so, or set 'Columns = {0}: ...' with its heading or "
                  "its number.",
                  role, table.list_columns()));
}

unsigned Claims::take(unsigned column, const std::string &role) {
  columns[column].role = role;
  columns[column].is_taken = true;
  return column;
}

void Claims::drop_role(const std::string &role, const std::function<bool(unsigned)> &test) {
  for (const unsigned c : candidates(role))
    if (!columns[c].is_chosen && test(c))
      columns[c].role.clear();
}

void Claims::waive(const std::function<bool(unsigned)> &test) {
  for (unsigned c = 0; c < columns.size(); ++c)
    if (is_open(c) && !columns[c].is_chosen && test(c))
      columns[c].is_waived = true;
}

void Claims::waive_labels() {
  waive([&](unsigned c) {
    const Heading &heading = table.headings[c];
    if (heading.has_word("note notes record comment comments remark remarks description name label specimen id") ||
        (!table.is_numeric(c) && heading.has_word("phase event condition segment state case")))
      return true;
    if (!table.has_header || !table.is_numeric(c) ||
        !(heading.words.empty() ||
          heading.has_word("index idx step point row line sample scan block segment segments flight state phase event "
                           "node element unnamed") ||
          heading.is("i no nr num level seq sequence order case loadcase bin")))
      return false;
    std::vector<double> values;
    for (const std::string &text : table.texts(c))
      values.push_back(parse_number(text).value_or(0));
    // Without a name it may be anything, unless it counts the rows.
    if (std::sort(values.begin(), values.end()); heading.text.empty())
      return are_consecutive(values);
    return std::all_of(values.begin(), values.end(), [](double value) { return value == std::floor(value); });
  });
}

bool Claims::is_constant(unsigned column) const {
  std::vector<std::string> texts = table.texts(column);
  texts.erase(std::remove(texts.begin(), texts.end(), ""), texts.end());
  return std::adjacent_find(texts.begin(), texts.end(), std::not_equal_to()) == texts.end();
}

std::string Claims::unit_of(unsigned column, const std::optional<Dimension> &dimension) const {
  if (!table.headings[column].unit.empty())
    return table.headings[column].unit;
  // What is said of this very column comes first, and what is said of another does not count.
  std::vector<const StatedUnit *> found;
  for (const bool is_of_own : {true, false})
    for (std::size_t s = 0, n_own = found.size(); s < stated.size() && n_own == 0; ++s) {
      const Heading &heading = stated[s].heading;
      const std::string role = heading.name == "unit" ? "" : role_of(heading);
      const bool fits = dimension ? heading.has_unit_of(*dimension)
                                  : heading.has_unit_of(dimensions::stress) || heading.has_unit_of(dimensions::force);
      const bool is_general = !dimension || heading.name == "unit" ||
                              heading.has_word("all values lengths dimensions coordinates stresses");
      if (fits && (is_of_own ? role == columns[column].role : is_general || *dimension != dimensions::length))
        found.push_back(&stated[s]);
    }
  const auto size_of = [](const StatedUnit *own) { return parse_unit(own->heading.unit)->size; };
  for (const StatedUnit *own : found) {
    const Dimension kind = parse_unit(own->heading.unit)->dimension;
    const bool differs = size_of(own) != size_of(found[0]) && (options.units || found[0]->heading.has_unit_of(kind));
    if (differs || (!own->is_sure && options.units && !is_same_factor(size_of(own), options.units->size(kind))))
      throw table.error(own->line,
                        fmt::format("by this line, {} may be in '{}', or in another unit. Put its unit into its "
                                    "heading, with one unit for all rows.",
                                    table.describe(column), excerpt(own->heading.unit)));
  }
  return found.empty() || !found[0]->is_sure ? "" : found[0]->heading.unit;
}

std::vector<double> Claims::factors(const std::vector<unsigned> &group, const std::optional<Dimension> &dimension,
                                    const Scale &scale) {
  // A column with no unit has that of the others.
  const auto named =
      std::find_if(group.begin(), group.end(), [&](unsigned c) { return !table.headings[c].unit.empty(); });
  const unsigned lead = named != group.end() ? *named : group[0];
  const std::string lead_name = unit_of(lead, dimension);
  const std::optional<Unit> lead_unit = parse_unit(lead_name);
  std::vector<double> found;
  for (const unsigned c : group) {
    const std::string name = table.headings[c].unit.empty() ? lead_name : table.headings[c].unit;
    const std::optional<Unit> unit = parse_unit(name);
    const bool is_pure = unit && unit->dimension == dimensions::number; // the table has taken care of per cent
    const bool is_of_one_kind = unit && lead_unit && unit->dimension == lead_unit->dimension;
    if (fold(name) != fold(lead_name) &&
        !(is_of_one_kind && (options.units || is_pure || unit->size == lead_unit->size)))
      throw table.error(fmt::format("{} is in '{}' and {} in '{}'{}", table.describe(lead), excerpt(lead_name),
                                    table.describe(c), excerpt(name),
                                    is_of_one_kind ? ". Set the model's 'Units', so that both are converted."
                                                   : ", which cannot be converted. Give both in one unit."));
    const bool fits = unit && (!dimension || unit->dimension == *dimension);
    if (unit && !fits && !scale.value && !is_pure && (options.units || unit->dimension != dimensions::pixels))
      throw table.error(fmt::format("{} is in '{}', but the {} is {}. Correct the heading, or {}.", table.describe(c),
                                    excerpt(name), columns[c].role, dimension->name(),
                                    scale.entry.empty() ? "choose another column" : "set '" + scale.entry + "'"));
    if (options.units && !unit && !name.empty() && !scale.value)
      throw table.error(fmt::format("'{}' in {} is no unit that can be converted to the 'Units'. Spell it as in "
                                    "'N/mm2' or 'MPa m^0.5', or take it out of the heading.",
                                    excerpt(name), table.describe(c)));
    if (unit && unit->multiplier != 1 && !is_pure && (scale.value || table.headings[c].unit.empty()))
      throw table.error(
          fmt::format("{} is in '{}', whose power of ten may be counted twice or not at all. Put that unit into "
                      "its heading, and give no scale.",
                      table.describe(c), excerpt(name)));
    double factor = scale.value.value_or(1);
    if (options.units && fits && !is_pure) {
      factor = unit->size / options.units->size(unit->dimension);
      if (scale.value && !is_same_factor(*scale.value, factor))
        throw table.error(fmt::format("{} is in '{}', which is {:g} {}, but '{}' is {:g}. Remove that entry, since "
                                      "'Units' converts the column.",
                                      table.describe(c), excerpt(name), factor, options.units->symbol(unit->dimension),
                                      scale.entry, *scale.value));
    }
    if (!is_same_factor(factor, 1))
      columns[c].conversion = fmt::format(" times {:g}", factor) +
                              (options.units && fits ? " to" + unit_suffix(options.units, unit->dimension) : "");
    found.push_back(columns[c].is_turned ? -factor : factor);
  }
  return found;
}

void Claims::check_titles(bool words_may_differ, const std::function<bool(std::string_view)> &is_read) const {
  std::map<std::string, std::vector<double>> last_numbers;
  for (const TextTable::Block &block : table.blocks)
    for (const TextTable::Title &title : block.titles) {
      if (title.is_comment || (is_read && is_read(title.text)))
        continue;
      const Wording own = wording_of(title.text);
      const auto [last, is_new] = last_numbers.emplace(own.words, own.numbers);
      bool counts_on = own.numbers.size() == last->second.size();
      for (std::size_t n = 0; counts_on && n < own.numbers.size(); ++n)
        counts_on = own.numbers[n] == last->second[n] || own.numbers[n] == last->second[n] + 1;
      last->second = own.numbers;
      const Heading heading(title.text);
      const bool is_label = words_may_differ ? (is_new && own.numbers.empty()) || heading.has_word("time date")
                                             : heading.has_word("specimen sample test");
      const bool is_plain = is_new ? &block == table.blocks.data() : counts_on;
      if (is_instruction(title.text) ||
          !(is_plain || is_label || (is_new && own.numbers == std::vector{1.} && words_may_differ)))
        throw table.error(title.line, fmt::format("'{}' says something of the rows below it that is not read. Put that "
                                                  "into a column, or make the line a comment with '#'.",
                                                  excerpt(trim(title.text))));
    }
}

std::string Claims::name_of(unsigned column) const {
  const std::string &name = table.headings[column].name;
  return table.all_named(name) == std::vector{column} && name.find_first_of(",#'") == npos && name == excerpt(name)
             ? name
             : std::to_string(column + 1);
}

std::string Claims::how_to_choose(const std::string &role, unsigned column) const {
  return fmt::format("set 'Columns = {}: {}'", role, name_of(column));
}

std::string Claims::how_to_ignore(unsigned column) const {
  std::vector<std::string> names = options.ignored;
  names.push_back(name_of(column));
  return fmt::format("set 'Ignored columns = {}'", join(names));
}

std::string Claims::settle() const {
  std::vector<std::string> taken, left_out, open, ignored = options.ignored, free_roles = roles;
  for (unsigned c = 0; c < columns.size(); ++c) {
    const Column &column = columns[c];
    if (column.is_chosen && !column.is_taken)
      throw table.error(fmt::format("'Columns' makes {} the {}, which has no use beside the others. Remove it there.",
                                    table.describe(c), column.role));
    if (column.is_taken && hides_multiplier(table.headings[c]))
      throw table.error(fmt::format("{} may be multiplied or divided by the number in it. Write that as a unit, as in "
                                    "'[10^3 N]', or give the plain values.",
                                    table.describe(c)));
    if (column.is_taken) {
      taken.push_back(table.describe(c) +
                      (table.headings[c].key() == Heading(column.role).key() ? "" : " as " + column.role) +
                      column.conversion + (column.is_turned ? " with its sign turned" : ""));
      free_roles.erase(std::remove(free_roles.begin(), free_roles.end(), column.role), free_roles.end());
    } else if (is_open(c) && options.columns.empty()) {
      open.push_back(table.describe(c));
      ignored.push_back(name_of(c));
    } else if (table.holds_numbers(c))
      left_out.push_back(table.describe(c));
  }
  if (!open.empty())
    throw table.error(fmt::format(
        "{} {} numbers that would not be used. If that is meant, set 'Ignored columns = {}'.{}", listed(open),
        open.size() == 1 ? "holds" : "hold", join(ignored),
        free_roles.empty() ? ""
                           : fmt::format(" Else say what it is, as in 'Columns = role: {}', with a role among: {}.",
                                         ignored[options.ignored.size()], join(free_roles))));
  std::vector<std::string> clauses{fmt::format("{} rows of {}", table.n_rows(), join(taken))};
  if (table.has_decimal_commas())
    clauses.emplace_back("decimal commas");
  clauses.insert(clauses.end(), notes.begin(), notes.end());
  if (!left_out.empty())
    clauses.push_back("left out: " + listed(left_out));
  if (!table.total_lines.empty())
    clauses.push_back(fmt::format("{} line(s) that sum up the rows are left out", table.total_lines.size()));
  return join(clauses, "; ");
}

} // namespace fissura
