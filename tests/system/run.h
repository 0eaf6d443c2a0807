#pragma once

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

namespace fs = std::filesystem;
using Catch::Contains;
using Strings = std::vector<std::string>;

/// A temporary folder for the files of one test.
struct Folder {
  Folder();
  Folder(const Folder &) = delete;
  Folder &operator=(const Folder &) = delete;
  ~Folder();
  fs::path write(const std::string &name, const std::string &content) const;
  fs::path path;
};

std::string read_file(const fs::path &path);
std::string source(const std::string &relative_path);

struct Run {
  int status;
  std::string out, err;
  std::map<std::string, std::string> files;

  /// A column of a table; an empty field is NaN.
  std::vector<double> column(const std::string &table, const std::string &name) const;
  double value(const std::string &table, const std::string &name) const { return column(table, name).at(0); }
  /// A number of summary.json.
  double summary(const std::string &key) const;
  /// Requires exit status 0.
  const Run &ok() const;
};

/// Runs a shell command in the folder, and reads the small files of its `out` folder.
Run shell(const Folder &folder, const std::string &command);
/// Says that the comparison with it is skipped, if it is not installed.
bool has_calculix();
/// The command that runs Fissura. Settings that start with "--" are flags, the others go to --set.
std::string command(const fs::path &file, const Strings &settings = {}, unsigned ranks = 1);
Run run_in(const Folder &folder, const fs::path &file, const Strings &settings = {}, unsigned ranks = 1);
Run run_file(const std::string &relative_path, const Strings &settings = {}, unsigned ranks = 1);
Run run(const std::string &text, const Strings &settings = {}, unsigned ranks = 1);

/// A subsection from its entries, which are written "Entry = value".
std::string block(const std::string &title, const Strings &entries);

/// Building blocks. The plate is 10 x 30, with an edge crack from x = 0 to 5 at y = 15, and 1e6 on its ends.
inline const std::string steel =
    block("Material steel", {"Type = linear elastic", "Young modulus = 205e9", "Poisson ratio = 0.3"});
inline const std::string rigid_modes = block("Support free", {"Type = rigid modes"});
inline const std::string sif = block("Postprocess sif", {"Type = g theta"});
inline const std::string plate_mesh =
    "set Model = plane strain\n" +
    block("Mesh", {"Type = box", "Lower corner = 0, 0", "Upper corner = 10, 30", "Subdivisions = 11, 31"});
inline const std::string edge_crack = block("Crack edge", {"Type = polyline", "Points = -1, 15; 5, 15"});
inline const std::string tension = block("Load pull", {"Type = pressure", "Boundary = y min, y max", "Value = -1e6"});
inline const std::string plate = plate_mesh + steel + edge_crack + tension + rigid_modes + sif;
/// From graded conforming meshes of degree 8.
inline constexpr double plate_k1 = 11.19476e6;

/// Checks every value against one reference, or against its own.
void check_all(const std::vector<double> &values, double reference, double tolerance);
void check_same(const std::vector<double> &values, const std::vector<double> &references, double relative);
