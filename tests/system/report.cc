#include "tests/system/run.h"

namespace {

const std::string fatigue = plate + block("Growth law", {"Type = paris", "Coefficient = 1e-27", "Exponent = 3"}) +
                            block("Analysis", {"Type = fatigue", "Toughness = 2e7"});
const std::string penny =
    block("Mesh", {"Type = box", "Lower corner = 0, 0, 0", "Upper corner = 6, 8, 6", "Subdivisions = 3, 5, 3",
                   "Front refinements = 2"}) +
    steel + block("Crack c", {"Type = ellipse", "Center = 0, 4, 0", "First axis = 2, 0, 0", "Second axis = 0, 0, 2"}) +
    block("Load pull", {"Type = pressure", "Boundary = y max", "Value = -1e6"}) +
    block("Support base", {"Type = displacement", "Boundary = y min"});

/// The page as it is once its script has run, and `extra` after that.
std::string in_browser(const Folder &folder, const std::string &page, const std::string &extra = "") {
  folder.write("page.html", page + "<script>" + extra + "</script>");
  const std::string dom =
      shell(
          folder,
          "timeout 120 chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
          "--disable-component-update --disable-sync --user-data-dir=profile "
          "$([ \"$(id -u)\" = 0 ] && echo --no-sandbox) --dump-dom \"file://$PWD/page.html\"")
          .ok()
          .out;
  return dom.substr(0, dom.find("<script>"));
}

std::size_t count(const std::string &text, const std::string &word) {
  std::size_t n = 0;
  for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1))
    ++n;
  return n;
}

void check_all_drawn(const std::string &dom, std::size_t n_pictures) {
  CHECK(count(dom, "<canvas") == n_pictures);
  CHECK(count(dom, "data-drawn=") == n_pictures);
  CHECK_THAT(dom, !Contains("data-drawn=\"0\""));
}

std::string last_line(const std::string &text) { return text.substr(text.rfind('\n', text.size() - 2) + 1); }

} // namespace

TEST_CASE("The report renders in a browser, needs no network, and users' text stays text") {
  const Folder folder;
  const std::string name = "<img src=x onerror=document.title='run'>";
  const Run result =
      run_in(folder,
             folder.write("case.prm",
                          plate + block("Load " + name, {"Type = pressure", "Boundary = x min, x max", "Value = 1"})),
             {"Title=<script>document.title='run'</script> & co"});
  const std::string &page = result.ok().files.at("report.html"), dom = in_browser(folder, page);
  CHECK_THAT(dom, Contains("<title>&lt;script&gt;") && Contains("<h1>&lt;script&gt;") &&
                      Contains("Largest K: K1 = 1.119") && !Contains("<img"));
  CHECK(count(page, "<script") == 1);
  CHECK_THAT(page, !Contains("://"));
  CHECK_THAT(dom, !Contains("<svg")); // one point makes no chart
  CHECK_THAT(dom, Contains("The cells at the cracks"));
  check_all_drawn(dom, 5);
}

TEST_CASE("The report of a life opens with it, then the warnings, the audit and the model") {
  const Run result = run(fatigue, {}, 2);
  const std::string &page = result.ok().files.at("report.html");
  std::size_t at = 0;
  for (const char *next : {"Life: ", "Reason: toughness", "<h2>Warnings", "<h2>Audit", "<h2>Model", "Resultant",
                           "Size against cycles", "Residual strength", "<h2>Stress", "<h2>growth"}) {
    CAPTURE(next);
    REQUIRE((at = page.find(next, at)) != std::string::npos);
  }
  CHECK_THAT(last_line(result.out), Catch::StartsWith("Life: "));
  CHECK(count(result.out, "\nAdvance ") == result.column("growth", "advance").size());
  CHECK(count(result.out, "K = ") == result.column("growth", "advance").size());
}

TEST_CASE("A 3D crack can be turned and zoomed, and its fronts are drawn flat") {
  const Folder folder;
  const Run result = run_in(
      folder,
      folder.write("case.prm", penny + block("Analysis", {"Type = propagation", "Advances = 1", "Increment = 0.3"})));
  const std::string dom = in_browser(folder, result.ok().files.at("report.html"), R"(
    requestAnimationFrame = draw => frames_due.push(draw);
    var frames_due = [];
    const view = document.querySelectorAll("canvas")[1], seen = [view.toDataURL()];
    const send = (...events) => {
      events.forEach(event => view.dispatchEvent(event));
      frames_due.splice(0).forEach(draw => draw());
      seen.push(view.toDataURL());
    };
    send(new PointerEvent("pointerdown", {clientX: 100}), new PointerEvent("pointermove", {clientX: 160}), new PointerEvent("pointerup"));
    send(new WheelEvent("wheel", {deltaY: -1}));
    send(new MouseEvent("dblclick"));
    document.title = "views " + seen.map(picture => seen.indexOf(picture)).join("");)");
  CHECK_THAT(dom, Contains("<title>views 0120") && Contains("Beach marks") && Contains("K_max along") &&
                      Contains("Support base"));
  check_all_drawn(dom, 5);
  CHECK_THAT(read_file(folder.path / "out/solution/body-0001.vtu"),
             Contains("ComponentName5=\"xz\"") && Contains("ComponentName2=\"z\""));
}

TEST_CASE("--validate draws the model, and leaves results alone") {
  const Folder folder;
  const fs::path file = folder.write("case.prm", penny);
  const Run view = run_in(folder, file, {"--validate"}, 2);
  CHECK(view.ok().files.size() == 1);
  const std::string dom = in_browser(folder, view.files.at("model.html"));
  CHECK_THAT(dom, Contains("Nothing has been solved") && Contains("Load pull") && Contains("force (0, 3.6e+07, 0)"));
  check_all_drawn(dom, 3);

  folder.write("case.prm", plate);
  const std::string table = run_in(folder, file).ok().files.at("sif.csv");
  const Run wrong = run_in(folder, file, {"--validate", "Crack edge/Points=20, 15; 25, 15"});
  CHECK(wrong.files.at("sif.csv") == table);
  CHECK_THAT(wrong.files.at("model.html"), Contains("cuts no cell"));
  folder.write("out/model.html", "mine");
  CHECK(run_in(folder, file, {"--validate"}).ok().files.at("model.html") == "mine");
}

TEST_CASE("The console shows round-off as 0, and ends with the answer") {
  const Run result = run(plate, {"Analysis/Load curve=0, 0; 1, 1; 2, 0.5"});
  CHECK_THAT(last_line(result.ok().out), Contains("Largest K: K1 = 1.119") && Contains("K2 = 0, each within about") &&
                                             Contains("at (5, 15)") && Contains("in step 1"));
  CHECK_THAT(result.files.at("report.html"), Contains("at the peak load, in step 1"));
}

TEST_CASE("Ctrl-C leaves a report, and --resume says from where it goes on") {
  const Folder folder;
  const fs::path file = folder.write("case.prm", fatigue + block("Analysis", {"Increment = 0.03"}));
  // A shell's background jobs ignore the signal.
  const Run stopped = shell(
      folder, "env --default-signal=INT " + command(file) +
                  " & until [ -e out/checkpoint.bin ] || ! kill -0 $!; do sleep 0.01; done; kill -INT $!; wait $!");
  CHECK(stopped.status == 130);
  CHECK_THAT(stopped.files.at("report.html"),
             Contains("Status: interrupted") && Contains("Life: incomplete") && Contains("<h2>Stress"));
  const Run resumed = run_in(folder, file, {"--resume", "Analysis/Maximum extension=0.3"});
  CHECK_THAT(resumed.ok().out,
             Contains(fmt::format("Resuming after advance {} and", stopped.column("growth", "advance").back())));
}

TEST_CASE("--junit has a test for the run and for each Check") {
  const Folder folder;
  const auto check = [](const std::string &name, const std::string &reference) {
    return block("Check " + name, {"Quantity = sif/K1", "Reference = " + reference, "Relative tolerance = 0.01"});
  };
  const fs::path file =
      folder.write("case.prm", plate + check("right", "11.19e6") + check("<wrong> & \"high\"", "12e6"));
  const auto tests = [&](Strings settings, int status, unsigned ranks = 1) {
    settings.push_back("--junit ci/tests.xml");
    CHECK(run_in(folder, file, settings, ranks).status == status);
    return shell(folder,
                 "python3 -c \"import xml.etree.ElementTree as e\nfor t in e.parse('ci/tests.xml').iter('testcase'): "
                 "print(t.get('name'), *(c.tag for c in t), end='; ')\"")
        .ok()
        .out;
  };
  CHECK(tests({}, 3, 2) == "The run; right; <wrong> & \"high\" failure; ");
  CHECK(tests({"Crack edge/Points=20, 15; 25, 15"}, 2) == "The run error; right skipped; <wrong> & \"high\" skipped; ");
  CHECK(tests({"Mesh/Degree=7"}, 2) == "The run error; ");
  CHECK(run_in(folder, file, {"--junit case.prm/below.xml"}).status == 2);
}

TEST_CASE("The report prints the digits that the error supports") {
  const Run result = run(plate, {"Mesh/Subdivisions=5,15", "Mesh/Degree=1", "Mesh/Front refinements=0"}).ok();
  REQUIRE(std::floor(std::log10(result.value("sif", "K_error"))) == 5);
  const std::string k = fmt::format("{:.4g}", result.value("sif", "K1"));
  CHECK_THAT(result.files.at("report.html"), Contains("K1 = " + k + ",") && Contains("<td>" + k + "</td>"));
}
