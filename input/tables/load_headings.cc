#include "input/tables/load_headings.h"

#include "base/text.h"
#include "input/tables/claims.h"

#include <algorithm>

namespace fissura {
namespace {

/// Whether it has one of these words, alone or joined to a symbol as in "Smax".
bool has_stem(const Heading &heading, std::string_view stems) {
  static const std::vector<std::string> symbols{"s",     "s0",     "p",      "f",    "sig",
                                                "sigma", "\u03C3", "stress", "load", "force"};
  Heading bare;
  for (const std::string &word : heading.words) {
    bare.words.push_back(word);
    for (const std::string &symbol : symbols) {
      if (word.rfind(symbol, 0) == 0)
        bare.words.push_back(word.substr(symbol.size()));
      if (const std::size_t rest = word.size() - std::min(word.size(), symbol.size()); word.substr(rest) == symbol)
        bare.words.push_back(word.substr(0, rest));
    }
  }
  return bare.has_word(stems);
}

bool is_of_response(const Heading &heading) {
  return !names_load(heading) &&
         (heading.has_word("displacement disp strain stroke position extension elongation deflection cod cmod lvdt weg "
                           "dehnung actuator crack compliance stiffness") ||
          heading.has_unit_of(dimensions::length));
}

} // namespace

const std::vector<std::string> &load_roles() {
  static const std::vector<std::string> roles{"maximum", "minimum", "count", "range",  "amplitude", "mean",
                                              "ratio",   "from",    "to",    "factor", "time",      "cycle"};
  return roles;
}

bool names_load(const Heading &heading) {
  return heading.has_word("factor load stress force value pressure torque moment sigma \u03C3 kraft last spannung "
                          "charge effort contrainte") ||
         heading.is("p f s") || heading.has_unit_of(dimensions::force) || heading.has_unit_of(dimensions::stress);
}

bool is_usual_extra(const Heading &heading) {
  return is_of_response(heading) || heading.has_word("damage") || heading.has_unit_of(dimensions::frequency) ||
         heading.is(
             "start end istart iend startindex endindex indexfrom indexto starttime endtime tstart tend idxstart "
             "idxend startidx endidx");
}

bool names_other_count(const Heading &heading) {
  return heading.has_word(
             "cumulative cumulated cum accumulated exceedance exceedances exceeded failure allowable allowed "
             "permissible endurance life") ||
         heading.is("nf");
}

bool counts_halves(const Heading &heading) {
  return heading.has_word("reversals halfcycles") || (heading.has_word("half") && heading.has_word("cycles cycle"));
}

std::string load_role(const Heading &heading) {
  if ((is_usual_extra(heading) && !is_of_response(heading)) || names_other_count(heading) ||
      heading.has_word("log log10 ln rms"))
    return "";
  if (names_time(heading))
    return "time";
  if (heading.is("cycle cyclenumber cycleno cycleindex totalcycles elapsedcycles cyclecount totalcyclecount"))
    return "cycle";
  if (counts_halves(heading) ||
      heading.has_word("count counts cycles repeats repetitions occurrences occurences occurrence frequency zyklen "
                       "anzahl h\u00E4ufigkeit lastwechsel nombre") ||
      heading.is("n ni number ncycles ncyc nc cyc cnt reps repeat freq qty quantity numcycles"))
    return "count";
  if (heading.is("r rratio rvalue") || heading.has_word("ratio"))
    return "ratio";
  const bool is_range = has_stem(heading, "range ranges rng delta schwingbreite \u00E9tendue \u0394 \u2206") ||
                        heading.is("ds dp dsigma");
  const bool is_amplitude =
      has_stem(heading, "amplitude amplitudes amp ampl alternating alt") || heading.is("sa sigmaa \u03C3a");
  const std::string key = heading.key();
  if (is_range && (heading.has_word("half semi") || heading.name.find("/2") != std::string::npos))
    return "amplitude";
  if (key.find("peaktopeak") != std::string::npos || key.find("peakpeak") != std::string::npos ||
      heading.has_word("pp pkpk p2p ptp") || fold(heading.name).find("p-p") != std::string::npos ||
      (is_amplitude && heading.has_word("double doppelte 2 2x")))
    return "range";
  if (has_stem(heading, "max maximum peak upper high oberspannung oberlast") && !is_amplitude && !is_range)
    return "maximum";
  if (has_stem(heading, "min minimum valley trough lower low unterspannung unterlast") && !is_amplitude && !is_range)
    return "minimum";
  if (is_range || is_amplitude)
    return is_range ? "range" : "amplitude";
  if (has_stem(heading, "mean means average avg mittelwert mittelspannung moyenne") || heading.is("sm sigmam \u03C3m"))
    return "mean";
  if (heading.has_word("from t1"))
    return "from";
  if (heading.has_word("to t2"))
    return "to";
  return names_load(heading) ? "factor" : "";
}

} // namespace fissura
