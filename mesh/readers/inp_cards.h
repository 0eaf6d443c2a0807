#pragma once

#include "base/errors.h"

#include <filesystem>
#include <map>
#include <vector>

namespace fissura {

/// A keyword line of an Abaqus input file, with its data lines.
struct InpCard {
  /// In lower case and without spaces, as are the names of the options. Those of the cards that are read are spelt out.
  std::string keyword;
  std::map<std::string, std::string> options;
  std::string place;

  struct Line {
    std::string text;
    /// Positions in `InpDeck::files`, and in that file.
    unsigned file;
    std::size_t number;
  };
  std::vector<Line> lines;

  bool has(const std::string &option) const { return options.count(option) != 0; }
  /// Throws an InputError if the option is missing.
  const std::string &required(const std::string &option) const;
};

/// The cards of an input file up to its first step, with comments dropped, and `*INCLUDE` and `INPUT=` replaced by
/// their files.
class InpDeck {
public:
  InpDeck(const std::string &text, const std::filesystem::path &path) { parse(text, path, 0); }

  std::vector<InpCard> cards;
  /// The included files that are missing, but cannot hold any of the mesh.
  std::vector<std::string> missing_files;

  InputError error(const InpCard::Line &line, const std::string &problem) const;

private:
  void parse(const std::string &text, const std::filesystem::path &path, unsigned depth);

  void include(const InpCard &card, const std::filesystem::path &path, unsigned depth);

  std::vector<std::string> files;
  bool has_ended = false;
};

/// The trimmed fields of a line, without their quotes or an empty last one.
std::vector<std::string> inp_fields(const std::string &line);

} // namespace fissura
