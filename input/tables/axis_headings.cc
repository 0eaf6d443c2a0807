#include "input/tables/axis_headings.h"

#include "base/sets.h"
#include "base/text.h"

#include <map>

namespace fissura {

std::optional<AxisMeaning> axis_meaning(const Heading &heading) {
  using Words = std::vector<std::string>;
  static const Words fillers{"coordinate", "coordinates", "coord",  "coords", "position",   "pos",       "location",
                             "points",     "point",       "undef",  "undf",   "undeformed", "ref",       "reference",
                             "initial",    "original",    "0",      "model",  "c",          "direction", "node",
                             "coor",       "axis",        "global", "nodal",  "loc"},
      moves{"displacement", "displacements",    "disp",        "displ", "deformation",
            "verschiebung", "d\u00E9placement", "deplacement", "d",     "delta"};
  static const std::map<std::string, AxisMeaning> keys{
      {"x", {false, 0}},      {"y", {false, 1}},      {"z", {false, 2}},      {"x0", {false, 0}},
      {"y0", {false, 1}},     {"z0", {false, 2}},     {"u", {true, 0}},       {"v", {true, 1}},
      {"w", {true, 2}},       {"ux", {true, 0}},      {"uy", {true, 1}},      {"uz", {true, 2}},
      {"dx", {true, 0}},      {"dy", {true, 1}},      {"dz", {true, 2}},      {"u1", {true, 0}},
      {"u2", {true, 1}},      {"u3", {true, 2}},      {"uu1", {true, 0}},     {"uu2", {true, 1}},
      {"uu3", {true, 2}},     {"uv", {true, 1}},      {"uw", {true, 2}},      {"coor1", {false, 0}},
      {"coor2", {false, 1}},  {"coor3", {false, 2}},  {"uux", {true, 0}},     {"uuy", {true, 1}},
      {"uuz", {true, 2}},     {"xcoord", {false, 0}}, {"ycoord", {false, 1}}, {"zcoord", {false, 2}},
      {"xpos", {false, 0}},   {"ypos", {false, 1}},   {"zpos", {false, 2}},   {"coordx", {false, 0}},
      {"coordy", {false, 1}}, {"coordz", {false, 2}}};
  Words kept;
  for (const std::string &word : heading.words)
    if (!contains(fillers, word))
      kept.push_back(contains(moves, word) ? "u" : word);
  std::stable_partition(kept.begin(), kept.end(), [](const std::string &word) { return word == "u"; });
  // "Displacement" alone is a magnitude.
  const auto found = keys.find(kept == Words{"u", "u"}                                    ? "u"
                               : kept == Words{"u"} && heading.has_word(join(moves, " ")) ? ""
                                                                                          : join(kept, ""));
  if (found == keys.end())
    return {};
  return AxisMeaning{found->second.is_displacement, found->second.axis, heading.has_word("model c")};
}

} // namespace fissura
