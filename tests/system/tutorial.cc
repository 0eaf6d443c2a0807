#include "tests/system/run.h"

#include <sstream>

namespace {

/// The lines of the tutorial that start with "$ ", joined where they end in a backslash.
Strings tutorial_commands() {
  Strings commands;
  std::istringstream page(read_file(source("doc/tutorial.md")));
  for (std::string line; std::getline(page, line);)
    if (!commands.empty() && commands.back().back() == '\\')
      commands.back() += "\n" + line;
    else if (line.rfind("    $ ", 0) == 0)
      commands.push_back(line.substr(6));
  return commands;
}

} // namespace

TEST_CASE("The Debian package runs the tutorial and every other example, outside the checkout") {
  const Folder folder;
  shell(folder, "cpack --config '" FISSURA_BUILD_DIR "/CPackConfig.cmake' -B . && dpkg-deb -x fissura_*.deb root && "
                "cp -r root/usr/share/fissura/parameter_files examples")
      .ok();
  const auto in_examples = [&](const std::string &command) {
    INFO(command);
    return shell(folder, "PATH=\"$PWD/root/usr/bin:$PATH\" && cd examples && " + command).ok().out;
  };
  std::string all, out;
  for (const std::string &command : tutorial_commands()) {
    if (command.rfind("cd lug", 0) != 0 || has_calculix())
      out += in_examples(command);
    all += command + "\n";
  }
  CHECK_THAT(out, Contains("A view of the model") && Contains("Reason: toughness") && Contains("The critical size"));
  for (const auto &entry : fs::directory_iterator(folder.path / "examples"))
    if (const std::string name = entry.path().filename(); entry.path().extension() == ".prm") {
      if (all.find("fissura " + name) == std::string::npos)
        in_examples("fissura " + name);
      CAPTURE(name);
      CHECK(fs::file_size(folder.path / "examples" / (entry.path().stem().string() + ".results") / "report.html") <
            10'000'000);
    }
}
