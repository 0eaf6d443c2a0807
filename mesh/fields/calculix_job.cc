#include "mesh/fields/field_file.h"

#include "base/text.h"

#include <fmt/format.h>

#include <fstream>

namespace fissura {
namespace {

namespace fs = std::filesystem;

struct Axes {
  /// The cards that define local axes, and that ask for the result.
  std::string definition;
  std::array<std::string, 2> requests;
  bool are_defined = false;
  /// Where the result is asked for in them.
  std::string place;
  unsigned n_files = 0;
};

void scan(const fs::path &deck, const fs::path &folder, unsigned depth, Axes &axes) {
  std::ifstream stream(deck);
  std::size_t number = 0;
  for (std::string line; std::getline(stream, line);) {
    ++number;
    if (line.find('*') == std::string::npos)
      continue;
    line = trim(line.substr(0, line.find('\r')));
    const std::string card = join(split(fold(line), ' '), "");
    axes.are_defined = axes.are_defined || card.rfind(axes.definition, 0) == 0;
    for (const std::string &request : axes.requests)
      if (card.rfind(request, 0) == 0 && card.find("global=no") != std::string::npos)
        axes.place = fmt::format("{}:{}", deck.string(), number);
    if (card.rfind("*include", 0) == 0 && depth < limits::include_depth && ++axes.n_files < limits::included_files)
      scan(folder / trim(line.substr(line.find('=') + 1)), folder, depth + 1, axes);
  }
}

} // namespace

void refuse_local_axes(const fs::path &result, const std::string &quantity) {
  if (fold(quantity) != "disp" && fold(quantity) != "stress")
    return;
  Axes axes = fold(quantity) == "disp" ? Axes{"*transform", {"*nodefile", "*nodeoutput"}}
                                       : Axes{"*orientation", {"*elfile", "*elementoutput"}};
  scan(fs::path(result).replace_extension(".inp"), result.parent_path(), 0, axes);
  if (axes.are_defined && !axes.place.empty())
    throw InputError("by " + axes.place +
                     ", its values are in local axes, which it does not hold. Write them with GLOBAL=YES.");
}

bool has_unfinished_job(const fs::path &listing) {
  std::ifstream stream(fs::path(listing).replace_extension(".frd"), std::ios::binary);
  std::string end(8, ' ');
  return stream.seekg(-static_cast<long>(end.size()), std::ios::end).read(end.data(), static_cast<long>(end.size())) &&
         end.find("9999") == std::string::npos;
}

} // namespace fissura
