#pragma once

#include <optional>
#include <random>
#include <string>
#include <vector>

/// A table as its author means it.
struct PlainTable {
  /// A unit's spelling, and its size in mm, N and MPa.
  using Units = std::vector<std::pair<std::string, double>>;
  struct Column {
    /// The ways to head it.
    std::vector<std::string> names;
    std::vector<double> values;
    /// Columns with the same list may be written in one unit of it.
    Units units;
  };
  std::vector<Column> columns;
  /// Columns that an export of this kind may have too.
  std::vector<Column> usual_extras;
  bool may_shuffle_rows = false;
  /// If it is stacked, this column may move into the blocks' titles, after this text.
  std::optional<std::size_t> title_column;
  std::string title_start;
};

/// That table as someone might have saved it.
struct DressedTable {
  std::string bytes;
  std::vector<std::string> ignored;
  bool has_units = false;
  /// If it may be refused, the message must have this in it.
  std::string cause;
};

DressedTable dress(PlainTable table, std::mt19937 &random);
