#include "simulator/output/report.h"

#include "base/text.h"
#include "output/console.h"
#include "output/report/charts.h"

#include <fmt/format.h>

namespace fissura {
namespace {

constexpr std::size_t most_rows = 15;

std::string html_table(const Table &table, const Notation &notation) {
  const std::size_t n_shown = std::min(table.rows.size(), most_rows);
  std::string html = "<table class=\"numbers\"><tr>";
  for (const std::string &column : table.columns)
    html += "<th>" + escape_html(with_unit(column, notation)) + "</th>";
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

std::string section(const std::string &title, const std::string &content) {
  return content.empty() ? "" : "<h2>" + escape_html(title) + "</h2>\n" + content;
}

std::string paragraph(const std::string &text, const std::string &kind = "") {
  return (kind.empty() ? "<p>" : "<p class=\"" + kind + "\">") + escape_html(text) + "</p>\n";
}

std::string page(const Model &model, const std::string &content) {
  const std::string title = model.top_level().has("Title") ? model.top_level().text("Title") : "Fissura run";
  return fmt::format(fmt::runtime(page_template), fmt::arg("title", escape_html(title)), fmt::arg("style", page_style),
                     fmt::arg("signature", page_signature), fmt::arg("content", content));
}

std::string growth_data(const Model &model) {
  std::vector<Series> series;
  for (const auto &data : model.growth_law ? model.growth_law->data() : std::vector<GrowthLawPlugin::Data>()) {
    series.push_back({data.name, data.points, {}, false});
    series.emplace_back(Series{"", data.curve}).is_companion = true;
  }
  return law_chart(std::move(series), model.notation());
}

std::string growth_section(const ReportContent &content, const std::vector<DrawnFront> &fronts) {
  const Model &model = content.model;
  const Parameters &analysis = *model.blocks_of("Analysis")[0];
  const auto is_given = [&](const char *entry) { return analysis.block.find(entry) != nullptr && analysis.has(entry); };
  const auto toughness = is_given("Toughness") && !is_given("Constant K") && content.tables.count("growth") != 0
                             ? analysis.optional_number("Toughness")
                             : std::nullopt;
  return section("Growth", life_charts(content.tables, toughness, model.notation()) +
                               (model.body ? front_charts(*model.body, content.sketch, fronts, model.notation()) : ""));
}

std::string answer_section(const ReportContent &content) {
  const Journal &journal = content.journal;
  const bool is_cut_short = journal.life && !journal.life->is_complete, is_done = content.status == "done";
  std::vector<std::string> lines = find_answer(content.model, journal, content.tables, true);
  if (!content.failure.empty())
    lines.insert(lines.begin(), {"The run has failed.", content.failure});
  if (const auto events = journal.notes.find("events"); events != journal.notes.end())
    lines.push_back(events->second);
  std::string html = fmt::format("<div class=\"answer{}\">\n", !is_done                                    ? " failed"
                                                               : is_cut_short || !journal.warnings.empty() ? " doubted"
                                                                                                           : "");
  for (const std::string &line : lines)
    html += paragraph(line);
  html += fmt::format("<p><span class=\"{}\">Status: {}{}.</span> {} warning(s).</p>\n",
                      is_done && !is_cut_short ? "good" : "bad", content.status,
                      is_done && is_cut_short ? ", but the life is incomplete" : "", journal.warnings.size());
  for (const CheckResult &check : content.checks)
    html += check.passed && content.checks.size() > 3 ? "" : paragraph(check.sentence(), check.passed ? "good" : "bad");
  return html + "</div>\n";
}

std::string warning_section(const Journal &journal) {
  std::string html;
  for (const std::string &warning : journal.warnings)
    html += "<li>" + escape_html(warning) + "</li>\n";
  return section("Warnings", html.empty() ? paragraph("None.", "quiet") : "<ul>\n" + html + "</ul>\n");
}

/// It is folded if all is well.
std::string audit_section(const std::vector<AuditCheck> &audit) {
  if (audit.empty())
    return "";
  const auto n_failed =
      std::count_if(audit.begin(), audit.end(), [](const AuditCheck &check) { return !check.passed(); });
  const auto n_made = std::count_if(audit.begin(), audit.end(), std::mem_fn(&AuditCheck::is_made));
  const auto n_left_out = static_cast<std::ptrdiff_t>(audit.size()) - n_made;
  const std::string left_out = n_left_out > 0 ? fmt::format(" {} more could not be made.", n_left_out) : "";
  std::string html = n_failed == 0
                         ? fmt::format("<details><summary class=\"good\">All {} checks "
                                       "have passed.{}</summary>",
                                       n_made, left_out)
                         : fmt::format("<details open><summary class=\"bad\">{} of {} checks have failed.{}</summary>",
                                       n_failed, n_made, left_out);
  html += "\n<table><tr><th>Check</th><th>Worst value</th><th>Limit</th><th></th></tr>\n";
  for (const AuditCheck &check : audit)
    html += !check.is_made()
                ? fmt::format("<tr><th>{}</th><td></td><td></td><td>not made: {}</td></tr>\n", escape_html(check.name),
                              escape_html(check.finding))
                : fmt::format("<tr><th>{}</th><td>{:.2g}</td><td>{:.2g}</td><td class=\"{}\">{}</td></tr>\n",
                              escape_html(check.name), check.value, check.limit, check.passed() ? "good" : "bad",
                              check.passed() ? "passed" : "failed");
  return section("Audit", html + "</table></details>\n");
}

std::string model_section(const Model &model, Views &views) {
  std::string html = model.analysis->needs_mesh() ? views.model(model) : "";
  html += views.cracks();
  if (!html.empty())
    html += paragraph(fmt::format("{} Scroll to zoom, and double-click to start again.",
                                  model.scope.dim == 3 ? "Drag a picture to turn it, or with Shift to move it."
                                                       : "Drag a picture to move it."),
                      "quiet");
  html += "<table>";
  const auto add_row = [&](const std::string &subject, const std::string &text, const std::string &finding) {
    html += fmt::format("<tr><th>{}</th><td>{}{}</td></tr>\n", escape_html(subject), escape_html(text),
                        finding.empty() ? "" : "<br><b>" + escape_html(finding) + "</b>");
  };
  for (const Parameters &parameters : model.blocks) {
    std::vector<std::string> settings;
    for (const Setting &setting : parameters.block.settings)
      if (setting.name != "Title")
        settings.push_back(setting.name + " = " + setting.value);
    std::string finding;
    for (std::size_t l = 0; l < model.resultants.size(); ++l)
      if (model.loads[l].origin == &parameters && model.resultants[l].size > 0)
        finding = "Resultant: " + describe(model.resultants[l], model.notation());
    if (parameters.block.kind == "Mesh" && model.body)
      finding = fmt::format("{} cells from {} to {}", model.body->n_cells(),
                            to_text(model.body->bounds.lower, model.scope.dim),
                            to_text(model.body->bounds.upper, model.scope.dim));
    if (!settings.empty() && parameters.block.kind != "Check")
      add_row(parameters.block.title(), join(settings, " \u00B7 "), finding);
  }
  for (const auto &[file, summary] : model.scope.readings)
    add_row("Read from " + file, summary, "");
  return section("Model", html + "</table>\n" + growth_data(model));
}

std::string run_section(const ReportContent &content) {
  const Journal &journal = content.journal;
  std::string html =
      paragraph(fmt::format("{} cells, {} unknowns, {} rank(s), {:.1f} s. Fissura {}.", journal.n_cells, journal.n_dofs,
                            content.model.communicator.size, journal.elapsed(), FISSURA_VERSION));
  for (const auto &[subject, note] : journal.notes)
    if (subject != "stop" && subject != "events" && subject.rfind("read from", 0) != 0)
      html += fmt::format("<p><b>{}</b>: {}</p>\n", escape_html(subject), escape_html(note));
  std::vector<std::string> phases;
  for (const auto &[phase, seconds] : journal.seconds)
    if (seconds >= 0.005)
      phases.push_back(fmt::format("{} {:.2f} s", phase, seconds));
  return section("Run", html + paragraph(join(phases), "quiet"));
}

} // namespace

std::string html_report(const ReportContent &content) {
  const Model &model = content.model;
  const std::vector<DrawnFront> fronts = fronts_in(content.tables, content.sketch);
  Views views(model.body.get(), model.notation(), content.sketch, fronts);
  std::string html = answer_section(content) + warning_section(content.journal) + audit_section(content.journal.audit);
  html += model_section(model, views);
  html += growth_section(content, fronts);
  html += section("Mesh", views.mesh());
  html += section("Stress", views.stress());
  for (const auto &[name, given] : content.tables) {
    const Table table = without_round_off(given);
    html += section(name, table.rows.empty()
                              ? paragraph("No rows.", "quiet")
                              : table_charts(table, content.sketch, model.notation()) +
                                    html_table(to_supported_digits(table.has("crack") ? last_step(table) : table),
                                               model.notation()));
  }
  std::string checks;
  for (const CheckResult &check : content.checks)
    checks += content.checks.size() > 3 ? paragraph(check.sentence(), check.passed ? "good" : "bad") : "";
  return page(model, html + section("Checks", checks) + run_section(content) + views.script());
}

std::string html_model(const Model &model, const Journal &journal, const Sketch &sketch, const std::string &errors) {
  Views views(model.body.get(), model.notation(), sketch, fronts_in({}, sketch));
  std::string html = fmt::format("<div class=\"answer{}\">\n", !errors.empty()            ? " failed"
                                                               : journal.warnings.empty() ? ""
                                                                                          : " doubted");
  html += paragraph(errors.empty() ? "The model is valid. Nothing has been solved." : "The model has errors.");
  for (const std::string_view error : split_lines(errors))
    html += paragraph(std::string(error));
  html += "</div>\n" + warning_section(journal) + audit_section(journal.audit);
  html += model_section(model, views) + section("Faces", views.faces()) + section("Mesh", views.mesh());
  return page(model, html + views.script());
}

} // namespace fissura
