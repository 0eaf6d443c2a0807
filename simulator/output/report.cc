#include "simulator/output/report.h"

#include "base/text.h"
#include "simulator/output/svg.h"

#include <fmt/format.h>

namespace fissura {
namespace {

const char *const style =
    R"(body{font:15px/1.45 system-ui,sans-serif;color:#1c2430;max-width:1120px;margin:2em auto;padding:0 1em}
h1{margin-bottom:.1em}h2{border-bottom:1px solid #ccd3dc;margin-top:1.6em}
table{border-collapse:collapse;font-variant-numeric:tabular-nums;margin:.6em 0;display:block;overflow-x:auto}
td,th{padding:.15em .7em;text-align:left;vertical-align:top;border-bottom:1px solid #e8ecf1}
figure{display:inline-block;width:520px;max-width:100%;margin:.6em 1em .6em 0;vertical-align:top}
figcaption,.quiet{color:#55606e;font-size:.92em}svg text{font-size:12px;fill:#333}.grid{stroke:#e3e7ec}.error{fill:none}
.numbers{white-space:nowrap;font-size:.9em}.good{color:#0d6b3f}.bad{color:#b3202c;font-weight:600})";

using Rows = std::vector<const Row *>;

std::map<std::string, Rows> group(const Table &table, const std::vector<std::string> &columns) {
  std::map<std::string, Rows> groups;
  for (const Row &row : table.rows) {
    std::vector<std::string> parts;
    parts.reserve(columns.size());
    for (const std::string &column : columns)
      parts.push_back(column + " " + table.text(row, column));
    groups[join(parts)].push_back(&row);
  }
  return groups;
}

Series series_of(const Table &table, const Rows &rows, const std::string &x, const std::string &y,
                 const std::string &name) {
  Series series{name};
  for (const Row *row : rows) {
    series.points.push_back({table.number(*row, x), table.number(*row, y)});
    if (y[0] == 'K' && table.has("K_error"))
      series.errors.push_back(table.number(*row, "K_error"));
  }
  return series;
}

Table last_step(const Table &table) {
  Table last{table.columns};
  std::copy_if(table.rows.begin(), table.rows.end(), std::back_inserter(last.rows), [&](const Row &row) {
    return !(table.has("step") || table.has("cycle")) || row[0] == table.rows.back()[0];
  });
  return last;
}

std::string html_table(const Table &table) {
  const std::size_t n_shown = std::min<std::size_t>(table.rows.size(), 15);
  std::string html = "<table class=\"numbers\"><tr>";
  for (const std::string &column : table.columns)
    html += "<th>" + escape_html(column) + "</th>";
  for (std::size_t i = 0; i < n_shown; ++i) {
    html += "</tr>\n<tr>";
    for (const Value &value : table.rows[n_shown == 1 ? 0 : i * (table.rows.size() - 1) / (n_shown - 1)])
      if (const double *number = std::get_if<double>(&value))
        html += std::isnan(*number) ? "<td></td>" : fmt::format("<td>{:.6g}</td>", *number + 0.);
      else
        html += "<td>" + escape_html(std::get<std::string>(value)) + "</td>";
  }
  html += "</tr></table>\n";
  return html + (n_shown < table.rows.size()
                     ? fmt::format("<p class=\"quiet\">{} of {} rows.</p>\n", n_shown, table.rows.size())
                     : "");
}

std::string k_charts(const Table &table, unsigned dim) {
  const Table last = last_step(table);
  std::string html;
  for (const auto &[front, rows] : group(last, {"crack", "front"})) {
    Chart chart{"K along the front at the last step: " + front, "arc length s", "K"};
    for (const char *mode : {"K1", "K2", "K3"})
      chart.series.push_back(series_of(last, rows, "s", mode, mode));
    html += dim == 3 ? chart.figure() : "";
  }
  for (const auto &[front, rows] : group(table, {"crack", "front"})) {
    std::map<double, const Row *> strongest;
    for (const Row *row : rows)
      if (const Row *&best = strongest[table.number(*row, "step")];
          best == nullptr || table.number(*row, "G") > table.number(*best, "G"))
        best = row;
    Rows history;
    for (const auto &entry : strongest)
      history.push_back(entry.second);
    if (history.size() > 1 || dim == 2)
      html += Chart{"K by step, where G is largest: " + front,
                    "step",
                    "K",
                    {series_of(table, history, "step", "K1", "K1"), series_of(table, history, "step", "K2", "K2")}}
                  .figure();
  }
  return html;
}

std::string growth_charts(const Table &table, unsigned dim) {
  Chart path{"The path of each tip", "x", "y"}, length{"Extension against cycles", "cycles", "extension"};
  Chart rate{"Growth rate against the range of K", "effective range of K", "da/dN"},
      opening{"K at the peak and at opening", "extension", "K"};
  path.equal_scales = rate.logarithmic = true;
  for (const auto &[front, rows] : group(table, {"crack", "front"})) {
    path.series.push_back(series_of(table, rows, "x", "y", front));
    length.series.push_back(series_of(table, rows, "cycles", "extension", front));
    rate.series.push_back(series_of(table, rows, "delta_K_eff", "rate", front));
    for (const char *column : {"K_max", "K_open"})
      opening.series.push_back(series_of(table, rows, "extension", column, column));
  }
  const bool is_fatigue = table.number(table.rows.back(), "cycles") > 0;
  return (dim == 2 ? path.figure() : "") + (is_fatigue ? length.figure() + rate.figure() + opening.figure() : "");
}

std::string law_chart(const GrowthLawPlugin &law) {
  Chart chart{"The growth table's points, and the curves in use", "range of K", "da/dN"};
  chart.logarithmic = true;
  for (const GrowthLawPlugin::Data &data : law.data()) {
    chart.series.push_back({data.name, data.points, {}, false});
    chart.series.push_back({"", data.curve});
  }
  return chart.figure();
}

std::string lip_charts(const Table &last) {
  std::string html;
  for (const auto &[crack, rows] : group(last, {"crack"})) {
    Box box;
    for (const Row *row : rows)
      box.extend(vec(last.number(*row, "x"), last.number(*row, "y"), last.number(*row, "z")));
    const Vec extent = box.upper - box.lower;
    const std::string along = extent[0] >= std::max(extent[1], extent[2]) ? "x" : extent[1] >= extent[2] ? "y" : "z";
    for (const std::string quantity : {"pressure", "opening"}) {
      Chart chart{fmt::format("Lip {} at the last step: {}", quantity, crack),
                  along,
                  quantity,
                  {series_of(last, rows, along, quantity, quantity)}};
      chart.series[0].joined = false;
      html += chart.figure();
    }
  }
  return html;
}

std::string table_section(const std::string &name, const Table &table, unsigned dim) {
  std::string html = "<h2>" + escape_html(name) + "</h2>\n";
  if (table.rows.empty())
    return html + "<p class=\"quiet\">No rows.</p>\n";
  if (table.has("G_irwin"))
    html += k_charts(table, dim);
  if (table.has("delta_K_eff"))
    html += growth_charts(table, dim);
  if (table.has("point") && table.has("syy"))
    for (const auto &[point, rows] : group(table, {"point"}))
      html +=
          Chart{"Stress against strain at " + point, "eyy", "syy", {series_of(table, rows, "eyy", "syy", "")}}.figure();
  if (table.has("opening") && table.has("pressure"))
    html += lip_charts(last_step(table));
  if (table.has("frequency"))
    html +=
        Chart{"Natural frequencies", "mode", "Hz", {series_of(table, group(table, {}).at(""), "mode", "frequency", "")}}
            .figure();
  return html + html_table(table.has("crack") ? last_step(table) : table);
}

std::vector<std::vector<Vec>> fronts_in(const Tables &tables) {
  std::vector<std::vector<Vec>> fronts;
  for (const auto &[name, table] : tables)
    if (table.has("G_irwin") && fronts.empty())
      for (const auto &entry : group(table, {"step", "crack", "front"})) {
        std::vector<Vec> &front = fronts.emplace_back();
        for (const Row *row : entry.second)
          front.push_back(vec(table.number(*row, "x"), table.number(*row, "y"), table.number(*row, "z")));
        if (front.size() > 3 && (front.back() - front[0]).norm() < 1.2 * (front[1] - front[0]).norm())
          front.push_back(front[0]);
      }
  return fronts;
}

std::string model_section(const Model &model) {
  std::string html = "<h2>Model</h2>\n<table>";
  for (const Parameters &parameters : model.blocks) {
    std::vector<std::string> settings;
    for (const Setting &setting : parameters.block.settings)
      settings.push_back(setting.name + " = " + setting.value);
    if (!settings.empty() && parameters.block.kind != "Check")
      html += fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", escape_html(parameters.block.title()),
                          escape_html(join(settings, " \u00B7 ")));
  }
  return html + "</table>\n";
}

std::string audit_section(const std::vector<AuditCheck> &audit) {
  if (audit.empty())
    return "";
  std::string html = "<h2>Audit</h2>\n<table><tr><th>Check</th><th>Worst value</th><th>Limit</th><th></th></tr>\n";
  for (const AuditCheck &check : audit)
    html += fmt::format("<tr><th>{}</th><td>{:.2g}</td><td>{:.2g}</td><td class=\"{}\">{}</td></tr>\n",
                        escape_html(check.name), check.value, check.limit, check.passed() ? "good" : "bad",
                        check.passed() ? "passed" : "failed");
  return html + "</table>\n";
}

} // namespace

std::string html_report(const ReportContent &content) {
  const Model &model = content.model;
  const Journal &journal = content.journal;
  const std::string title =
      escape_html(model.top_level().has("Title") ? model.top_level().text("Title") : "Fissura run");
  std::string html =
      fmt::format("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" "
                  "content=\"width=device-width\"><title>{0}</title><style>{1}</style></head><body>\n<h1>{0}</h1>\n",
                  title, style);
  const bool is_cut_short = journal.life && !journal.life->is_complete;
  html += fmt::format("<p><span class=\"{}\">Status: {}.</span> {} cells, {} unknowns, {} rank(s), {:.1f} s, {} "
                      "warning(s). Fissura {}.</p>\n",
                      content.status == "done" && !is_cut_short ? "good" : "bad",
                      content.status + (content.status == "done" && is_cut_short ? ", but the life is incomplete" : ""),
                      journal.n_cells, journal.n_dofs, model.communicator.size, journal.elapsed(),
                      journal.warnings.size(), FISSURA_VERSION);
  if (!content.failure.empty())
    html += "<p class=\"bad\">" + escape_html(content.failure) + "</p>\n";
  if (journal.life)
    html += fmt::format("<p class=\"{}\">{}</p>\n", journal.life->is_complete ? "good" : "bad",
                        escape_html(journal.life->sentence()));
  for (const auto &[subject, note] : journal.notes)
    html += fmt::format("<p><b>{}</b>: {}</p>\n", escape_html(subject), escape_html(note));
  html += model_section(model);
  for (std::size_t l = 0; l < model.resultants.size(); ++l)
    if (model.resultants[l].size > 0)
      html += fmt::format("<p><b>{}</b>: {}</p>\n", escape_html(model.loads[l].parameters->block.title()),
                          model.resultants[l].describe(model.scope.dim));
  for (const bool close_up : {false, true})
    html += sketch_figure(content.sketch, fronts_in(content.tables), model.scope.dim, close_up);
  html += model.growth_law && !model.growth_law->data().empty()
              ? "<h2>Growth data</h2>\n" + law_chart(*model.growth_law)
              : "";
  for (const auto &[name, table] : content.tables)
    html += table_section(name, table, model.scope.dim);

  html += content.checks.empty() ? "" : "<h2>Checks</h2>\n";
  for (const CheckResult &check : content.checks)
    html += fmt::format("<div class=\"{}\">{}</div>\n", check.passed ? "good" : "bad", escape_html(check.sentence()));
  html += journal.warnings.empty() ? "<h2>Warnings</h2>\n<p class=\"quiet\">None.</p>\n" : "<h2>Warnings</h2>\n";
  for (const std::string &warning : journal.warnings)
    html += "<p>" + escape_html(warning) + "</p>\n";
  html += audit_section(journal.audit) + "<h2>Timings</h2>\n<table>";
  for (const auto &[phase, seconds] : journal.seconds)
    html += fmt::format("<tr><th>{}</th><td>{:.2f} s</td></tr>", phase, seconds);
  return html + "</table>\n</body></html>\n";
}

} // namespace fissura
