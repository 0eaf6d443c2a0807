#pragma once

#include "simulator/parameters/expression.h"

#include <filesystem>

namespace fissura {

/// One `set` line. `place` is "file:line".
struct Setting {
  std::string name, value, place;
  /// What a path in the value is relative to.
  std::filesystem::path directory;
};

/// `subsection <kind> <name>` with its settings; the kind is empty for the top level of the file.
struct Block {
  std::string kind, name, place;
  std::vector<Setting> settings;

  const Setting *find(const std::string &entry) const;
  void set(const Setting &setting);
  std::string title() const { return name.empty() ? kind : kind + " " + name; }
};

/// The blocks of a file in deal.II's .prm syntax, before their entries are understood.
class ParameterFile {
public:
  /// `kinds` are the words that may follow `subsection`.
  explicit ParameterFile(std::vector<std::string> kinds);

  void read(const std::filesystem::path &path);
  void parse(const std::string &text, const std::filesystem::path &path);
  /// Applies a command-line 'Kind name/Entry=value'. Constants set in this way are merged with the file's.
  void override_entry(const std::string &assignment);

  /// Evaluates `Constants`, each of which may use the earlier ones.
  Constants constants();

  /// The top level comes first.
  std::vector<Block> blocks;
  std::vector<std::string> errors;

private:
  void parse_line(const std::string &line, const std::string &place, const std::filesystem::path &path);
  unsigned open_block(const std::string &title, const std::string &place);

  std::vector<std::string> kinds;
  unsigned current = 0, depth = 0, n_files = 0;
  /// The settings of an open subsection of unknown kind, for which `current` is 0, are skipped.
  bool is_open = false;
};

} // namespace fissura
