#pragma once

#include "input/parameters/parameters.h"

namespace fissura {

/// The blocks of a file in deal.II's .prm syntax, before their entries are understood.
class ParameterFile {
public:
  /// `kinds` are the words that may follow `subsection`; some of them take no name.
  ParameterFile(std::vector<std::string> kinds, std::vector<std::string> unnamed_kinds);

  void read(const std::filesystem::path &path);
  void parse(const std::string &text, const std::filesystem::path &path);
  /// Applies a command-line 'Kind name/Entry=value'.
  void override_entry(const std::string &assignment);

  /// Evaluates `Constants`, each of which may use the others.
  Constants constants();

  /// The top level comes first.
  std::vector<Block> blocks;
  std::vector<std::string> errors;

private:
  /// A line without its comment: cut at the first '#', and at the first that cannot belong to a name.
  struct Line {
    std::string text, with_hash, comment;
  };
  static Line strip_comment(std::string_view line);
  void parse_line(const Line &line, const std::string &place, const std::filesystem::path &path);
  void include(const Line &line, const std::string &place, const std::filesystem::path &path);
  unsigned open_block(const std::string &title, const std::string &with_hash, const std::string &place);
  void check_reopening(const Setting &setting) const;
  void set(unsigned block, Setting setting);

  struct Definition {
    std::string text, place;
  };
  std::vector<Definition> definitions;
  /// For each block, the comment on the line that opened it first; and that on the last such line.
  std::map<unsigned, std::string> first_comments;
  std::string last_comment;
  std::vector<std::string> kinds, unnamed_kinds;
  unsigned current = 0, depth = 0, n_files = 0;
  /// The settings of an open subsection of unknown kind, for which `current` is 0, are skipped.
  bool is_open = false;
};

} // namespace fissura
