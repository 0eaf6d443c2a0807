#include "tests/system/run.h"

#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

namespace {

Strings split(const std::string &text, char separator) {
  Strings items;
  std::istringstream stream(text + separator);
  for (std::string item; std::getline(stream, item, separator);)
    items.push_back(item);
  return items;
}

std::string quoted(const std::string &text) {
  std::string safe = "'";
  for (const char c : text)
    safe += c == '\'' ? "'\\''" : std::string(1, c);
  return safe + "'";
}

} // namespace

Folder::Folder() {
  std::string pattern = (fs::temp_directory_path() / "fissura-test-XXXXXX").string();
  REQUIRE(mkdtemp(pattern.data()) != nullptr);
  path = pattern;
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

fs::path Folder::write(const std::string &name, const std::string &content) const {
  std::ofstream(path / name, std::ios::binary) << content;
  return path / name;
}

std::string read_file(const fs::path &path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

std::string source(const std::string &relative_path) { return FISSURA_SOURCE_DIR "/" + relative_path; }

std::vector<double> Run::column(const std::string &table, const std::string &name) const {
  INFO(out << err);
  REQUIRE(files.count(table + ".csv") == 1);
  const Strings lines = split(files.at(table + ".csv"), '\n'), header = split(lines[0], ',');
  const std::size_t position = std::find(header.begin(), header.end(), name) - header.begin();
  std::vector<double> values;
  for (std::size_t i = 1; i + 1 < lines.size(); ++i) {
    const std::string field = split(lines[i], ',').at(position);
    values.push_back(field.empty() ? std::nan("") : std::stod(field));
  }
  REQUIRE(!values.empty());
  return values;
}

double Run::summary(const std::string &key) const {
  const std::string &text = files.at("summary.json");
  return std::stod(text.substr(text.find('"' + key + "\":") + key.size() + 3));
}

const Run &Run::ok() const {
  INFO(out.substr(out.size() - std::min<std::size_t>(out.size(), 1000)) << err);
  REQUIRE(status == 0);
  return *this;
}

Run shell(const Folder &folder, const std::string &command) {
  const int status =
      std::system(fmt::format("cd {} && ({}) >stdout 2>stderr </dev/null", quoted(folder.path), command).c_str());
  Run run{WIFEXITED(status) ? WEXITSTATUS(status) : -1,
          read_file(folder.path / "stdout"),
          read_file(folder.path / "stderr"),
          {}};
  if (fs::is_directory(folder.path / "out"))
    for (const auto &entry : fs::directory_iterator(folder.path / "out"))
      if (entry.is_regular_file())
        run.files[entry.path().filename()] = read_file(entry.path());
  return run;
}

std::string command(const fs::path &file, const Strings &settings, unsigned ranks) {
  std::string line = ranks == 1
                         ? ""
                         : fmt::format("env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1 "
                                       "OMPI_MCA_btl=self,vader {} --oversubscribe -np {} ",
                                       FISSURA_MPIEXEC, ranks);
  line += quoted(FISSURA_BUILD_DIR "/fissura") + " " + quoted(file) + " --output out";
  for (const std::string &setting : settings)
    line += setting.rfind("--", 0) == 0 ? " " + setting : " --set " + quoted(setting);
  return line;
}

Run run_in(const Folder &folder, const fs::path &file, const Strings &settings, unsigned ranks) {
  const char *least = std::getenv("FISSURA_TEST_RANKS");
  return shell(folder, "timeout 400 " +
                           command(file, settings, std::max<unsigned>(ranks, least != nullptr ? std::stoi(least) : 1)));
}

Run run_file(const std::string &relative_path, const Strings &settings, unsigned ranks) {
  return run_in(Folder(), source(relative_path), settings, ranks);
}

Run run(const std::string &text, const Strings &settings, unsigned ranks) {
  const Folder folder;
  return run_in(folder, folder.write("case.prm", text), settings, ranks);
}

std::string block(const std::string &title, const Strings &entries) {
  return fmt::format("subsection {}\n  set {}\nend\n", title, fmt::join(entries, "\n  set "));
}

void check_all(const std::vector<double> &values, double reference, double tolerance) {
  for (const double value : values)
    CHECK(value == Approx(reference).margin(tolerance).epsilon(0));
}

void check_same(const std::vector<double> &values, const std::vector<double> &references, double relative) {
  REQUIRE(values.size() == references.size());
  double size = 0;
  for (const double reference : references)
    size = std::max(size, std::abs(reference));
  for (std::size_t i = 0; i < values.size(); ++i)
    CHECK(values[i] == Approx(references[i]).margin(relative * size).epsilon(0));
}

bool has_calculix() {
  const bool is_installed = shell(Folder(), "command -v ccx").status == 0;
  if (!is_installed)
    WARN("CalculiX is not installed, so the comparison with its files is skipped.");
  return is_installed;
}
