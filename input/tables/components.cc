#include "input/tables/components.h"

#include "base/errors.h"
#include "base/sets.h"
#include "base/text.h"
#include "input/tables/axis_headings.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace fissura {
namespace {

constexpr auto npos = std::string::npos;
/// Components that differ by less than this share of the largest value are equal: files keep six digits.
constexpr double round_off = 1e-5;
/// A plane model may leave out shears across its plane that are below this share.
constexpr double negligible_shear = 0.01;

/// From pairs of axes with spaces between them; "--" for none.
TensorLayout layout_of(std::string_view text) {
  TensorLayout layout;
  for (const std::string &pair : split(text, ' '))
    layout.push_back(pair == "--" ? TensorIndex()
                                  : std::array<unsigned, 2>{static_cast<unsigned>(pair[0] - 'x'),
                                                            static_cast<unsigned>(pair[1] - 'x')});
  return layout;
}

/// The name without its unit and the words that say nothing of the direction. Hoop is 't'.
std::string stem_of(const std::string &name) {
  static const std::map<std::string, std::string> directions{
      {"radial", "rr"}, {"hoop", "tt"}, {"tangential", "tt"}, {"circumferential", "tt"}, {"axial", "aa"}};
  std::string stem;
  for (std::string word : Heading(name).words) {
    for (const std::string theta : {"theta", "\u03B8", "phi"})
      for (std::size_t at = word.find(theta); at != npos; at = word.find(theta))
        word.replace(at, theta.size(), "t");
    if (directions.count(word) != 0)
      return directions.at(word);
    if (!contains(std::array{"stress", "normal", "shear", "component", "axis", "direction", "plane", "residual"}, word))
      stem += word;
  }
  return stem;
}

/// The last two letters of a stem if both are among `axes`, or its last if it is "sx" or the like.
TensorIndex index_in(const std::string &stem, std::string_view axes) {
  const std::size_t last = stem.empty() ? npos : axes.find(stem.back());
  if (last == npos)
    return {};
  if (const std::size_t first = stem.size() > 1 ? axes.find(stem[stem.size() - 2]) : npos; first != npos)
    return std::array{static_cast<unsigned>(first), static_cast<unsigned>(last)};
  const bool is_normal = std::isalpha(axes[0]) != 0 &&
                         contains(std::array{"", "s", "sig", "sigma", "\u03C3"}, stem.substr(0, stem.size() - 1));
  return is_normal ? TensorIndex({static_cast<unsigned>(last), static_cast<unsigned>(last)}) : std::nullopt;
}

bool is_derived(const std::string &name) {
  const Heading heading(name);
  return heading.has_word("mises vmis tresca principal equivalent eqv seqv sint magnitude invariant pressure") ||
         heading.is("vonmises") || name == "-";
}

InputError unclear(const std::string &cause) {
  InputError error(cause + " Say what they are in the Field's 'Components', as in 'xx, yy, zz, xy'.");
  return error;
}

std::optional<TensorLayout> by_names(const std::vector<std::string> &names, bool is_axisymmetric) {
  // ParaView's "S:0" only counts.
  if (std::all_of(names.begin(), names.end(),
                  [](const std::string &name) { return name.size() < 2 || name[name.size() - 2] == ':'; }))
    return {};
  std::size_t most_named = 0;
  // In axisymmetry x is the radius, y the axis and z the hoop.
  for (const std::string_view axes : {"xyz", "123", "012", "rzt", "rat"}) {
    TensorLayout layout;
    std::size_t n_named = 0, n_derived = 0;
    for (const std::string &name : names) {
      n_derived += is_derived(name) ? 1 : 0;
      n_named += layout.emplace_back(is_derived(name) ? std::nullopt : index_in(stem_of(name), axes)) ? 1 : 0;
    }
    most_named = std::max(most_named, n_named + n_derived);
    if (n_named == 0 || n_named + n_derived < names.size())
      continue;
    if (const std::string stem = stem_of(names[0]);
        stem.size() > 2 &&
        contains(split("e ep eps epsilon \u03B5 le pe me ee strain", ' '), stem.substr(0, stem.size() - 2)))
      throw InputError(fmt::format("its components, {}, are those of a strain. Choose the stress as the 'Quantity'.",
                                   excerpt(join(names))));
    if (axes[0] == 'r' && !is_axisymmetric)
      throw InputError(fmt::format("its components, {}, are in cylindrical axes. Export them in the global ones.",
                                   excerpt(join(names))));
    return layout;
  }
  if (most_named > 0)
    throw unclear(fmt::format("its components, {}, are not all those of a stress.", excerpt(join(names))));
  return {};
}

/// What the values of an array show of its components.
class Evidence {
public:
  Evidence(const std::vector<double> &values, std::size_t n) : values(values), n(n) {
    for (const double value : values)
      largest = std::fmax(largest, std::abs(value));
  }

  bool are_equal(std::size_t a, std::size_t b, double share = round_off) const {
    for (std::size_t i = 0; i < values.size(); i += n)
      if (std::abs(values[i + a] - (b < n ? values[i + b] : 0)) > share * largest)
        return false;
    return true;
  }
  bool is_zero(std::size_t c, double share = round_off) const { return are_equal(c, n, share); }

private:
  const std::vector<double> &values;
  std::size_t n;
  double largest = 0;
};

/// Four components are those of a plane model with zz, or a whole 2 by 2 matrix, which is symmetric to the last bit.
TensorLayout of_four(const Evidence &evidence) {
  const bool has_shear = !evidence.is_zero(1, 0), has_last = !evidence.is_zero(3, 0);
  if (!evidence.are_equal(1, 2, has_shear && evidence.is_zero(1) ? 0 : round_off) || (!has_shear && !has_last))
    return layout_of("xx yy zz xy");
  if (has_shear && has_last)
    return layout_of("xx xy yx yy");
  throw unclear("its four components have no names, and their values fit both 'xx, yy, zz, xy' and 'xx, xy, yx, yy'.");
}

/// Nine are a whole matrix; or that of a plane model, which DOLFINx fills up with zeros.
TensorLayout of_nine(const Evidence &evidence) {
  // An unsymmetric measure of stress differs by the strain.
  constexpr double small_strain = 0.02;
  if (evidence.are_equal(1, 3, small_strain) && evidence.are_equal(2, 6, small_strain) &&
      evidence.are_equal(5, 7, small_strain))
    return layout_of("xx xy xz yx yy yz zx zy zz");
  const std::array rest{4, 5, 6, 7, 8};
  if (evidence.are_equal(1, 2) && std::all_of(rest.begin(), rest.end(), [&](int c) { return evidence.is_zero(c); }))
    return layout_of("xx xy yx yy -- -- -- -- --");
  throw unclear("its nine components have no names, and are no symmetric matrix.");
}

} // namespace

TensorLayout stress_layout(const std::vector<std::string> &names, const std::vector<double> &values, unsigned dim,
                           bool is_axisymmetric) {
  const std::size_t n = names.size();
  const Evidence evidence(values, n);
  if (const std::optional<TensorLayout> layout = by_names(names, is_axisymmetric)) {
    for (std::size_t a = 0; a < n; ++a)
      if (const auto twin = std::find(layout->begin(), layout->end(), (*layout)[a]);
          (*layout)[a] && twin != layout->begin() + static_cast<long>(a))
        throw unclear(fmt::format("'{}' and '{}' are the same component.", excerpt(names[twin - layout->begin()]),
                                  excerpt(names[a])));
    return *layout;
  }
  if (n == 9)
    return of_nine(evidence);
  if (n == 6 && dim == 2 && !(evidence.is_zero(4, negligible_shear) && evidence.is_zero(5, negligible_shear)))
    throw unclear(
        "its six components have no names. In VTK's order, xx, yy, zz, xy, yz, xz, the last two are shears that a "
        "plane model does not have.");
  if (n == 6)
    return layout_of("xx yy zz xy yz xz");
  if (dim == 2 && n == 4)
    return values.empty() ? layout_of("xx yy zz xy") : of_four(evidence);
  if (dim == 2 && n == 3 && !(evidence.is_zero(2, 0) && !values.empty()))
    return layout_of("xx yy xy");
  throw unclear(fmt::format(
      "it has {} component(s), whose names do not say which of a stress they are. Check the 'Quantity'.", n));
}

std::string describe(const TensorLayout &layout) {
  std::vector<std::string> names;
  for (const TensorIndex &index : layout)
    names.push_back(index ? std::string{"xyz"[(*index)[0]], "xyz"[(*index)[1]]} : "-");
  return join(names);
}

std::optional<std::vector<unsigned>> displacement_layout(const std::vector<std::string> &names, unsigned dim) {
  std::vector<unsigned> layout;
  for (unsigned d = 0; d < dim; ++d)
    for (unsigned c = 0; c < names.size(); ++c)
      if (const auto meaning = axis_meaning(Heading(names[c])); meaning && meaning->axis == d && layout.size() == d)
        layout.push_back(c);
  if (layout.size() == dim)
    return layout;
  return names.size() >= dim && names.size() <= 3 ? std::optional(indices(dim)) : std::nullopt;
}

} // namespace fissura
