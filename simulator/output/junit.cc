#include "simulator/output/checks.h"

#include "base/text.h"

#include <pugixml.hpp>

#include <sstream>

namespace fissura {

std::string junit_report(const std::string &suite, const std::vector<CheckResult> &checks,
                         const std::vector<std::string> &skipped, const std::string &failure, double seconds) {
  // XML has no way to write most control characters.
  const auto set = [](pugi::xml_node node, const char *attribute, const std::string &given) {
    std::string text = to_utf8(given);
    for (const char *banned : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) // U+FFFE and U+FFFF
      for (std::size_t at = 0; (at = text.find(banned, at)) != std::string::npos;)
        text.replace(at, 3, " ");
    std::replace_if(
        text.begin(), text.end(), [](unsigned char c) { return c < ' ' && c != '\n'; }, ' ');
    node.append_attribute(attribute) = text.c_str();
  };
  pugi::xml_document document;
  pugi::xml_node tests = document.append_child("testsuites").append_child("testsuite");
  set(tests, "name", suite);
  tests.append_attribute("tests") = 1 + checks.size() + skipped.size();
  tests.append_attribute("failures") =
      std::count_if(checks.begin(), checks.end(), [](const CheckResult &check) { return !check.passed; });
  tests.append_attribute("errors") = failure.empty() ? 0 : 1;
  tests.append_attribute("skipped") = skipped.size();
  tests.append_attribute("time").set_value(seconds, 6);
  const auto add = [&](const std::string &name) {
    pugi::xml_node test = tests.append_child("testcase");
    set(test, "classname", suite);
    set(test, "name", name);
    return test;
  };
  pugi::xml_node run = add("The run");
  run.append_attribute("time").set_value(seconds, 6);
  if (!failure.empty())
    set(run.append_child("error"), "message", failure);
  for (const CheckResult &check : checks)
    if (pugi::xml_node test = add(check.name); !check.passed)
      set(test.append_child("failure"), "message", check.sentence());
  for (const std::string &name : skipped)
    add(name).append_child("skipped");
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

bool may_hold_junit_report(const std::filesystem::path &path) {
  std::error_code ignored;
  pugi::xml_document document;
  document.load_file(path.c_str());
  return !std::filesystem::is_regular_file(path, ignored) || std::filesystem::file_size(path, ignored) == 0 ||
         std::string_view(document.document_element().name()).rfind("testsuite", 0) == 0;
}

} // namespace fissura
