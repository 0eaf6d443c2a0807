#include "output/report/picture.h"

#include "base/text.h"
#include "output/report/svg.h"

#include <deal.II/base/utilities.h>
#include <fmt/format.h>

namespace fissura {
namespace {

/// Dark to light to dark, so that lines of any of them show on white, and red is the worst.
const std::array<Vec, 6> palette{vec(49, 54, 149),  vec(58, 130, 196), vec(84, 190, 174),
                                 vec(236, 208, 66), vec(240, 122, 40), vec(176, 14, 38)};

template <typename Stored, typename Values>
std::string packed(const Values &values) {
  const std::vector<Stored> stored(values.begin(), values.end());
  const auto *bytes = reinterpret_cast<const unsigned char *>(stored.data());
  return dealii::Utilities::encode_base64({bytes, bytes + stored.size() * sizeof(Stored)});
}

std::string colour_bar(const Picture &picture) {
  std::vector<std::string> stops;
  for (std::size_t i = 0; i < palette.size(); ++i)
    stops.push_back(colour_of(static_cast<double>(i) / (palette.size() - 1)));
  // Enough digits to tell the ticks apart.
  const double spread = (picture.high - picture.low) / std::max(std::abs(picture.high), std::abs(picture.low));
  const int digits = spread > 0.2 ? 3 : spread > 0.02 ? 4 : 5;
  std::string ticks;
  for (const double share : {0., 0.25, 0.5, 0.75, 1.})
    ticks += fmt::format("<span>{:.{}g}</span>", picture.low + share * (picture.high - picture.low),
                         digits + (picture.high < 1e4 ? 1 : 0));
  return fmt::format(
      "<div class=\"bar\"><b>{}</b><div><div class=\"ramp\" style=\"background:linear-gradient(90deg,{})\"></div>"
      "<div class=\"ticks\">{}</div></div></div>",
      escape_html(picture.quantity), join(stops, ","), ticks);
}

} // namespace

std::string colour_of(double share) {
  const double t = (palette.size() - 1.001) * (share > 0 ? std::min(share, 1.) : 0);
  const auto i = static_cast<unsigned>(t);
  const Vec rgb = palette[i] + (t - i) * (palette[i + 1] - palette[i]);
  return fmt::format("#{:02x}{:02x}{:02x}", std::lround(rgb[0]), std::lround(rgb[1]), std::lround(rgb[2]));
}

void Shape::add(const std::vector<Vec> &corners, const std::vector<double> &at_corners) {
  const auto first = static_cast<unsigned>(points.size());
  points.insert(points.end(), corners.begin(), corners.end());
  values.insert(values.end(), at_corners.begin(), at_corners.end());
  for (unsigned last = first + kind - 1; last < points.size(); ++last) {
    if (kind == triangles)
      items.push_back(first);
    if (kind != dots)
      items.push_back(last - 1);
    items.push_back(last);
  }
}

unsigned Gallery::add(const Shape &shape) {
  std::vector<double> coordinates;
  for (const Vec &point : shape.points)
    for (unsigned d = 0; d < 3; ++d)
      coordinates.push_back(point[d] - origin[d]);
  shapes.push_back(fmt::format(R"({{kind:{},colour:"{}",width:{},glass:{},points:"{}",items:"{}",values:"{}"}})",
                               static_cast<int>(shape.kind), shape.colour, shape.width, shape.is_glass,
                               packed<float>(coordinates), packed<std::uint32_t>(shape.items),
                               packed<float>(shape.values)));
  return shapes.size() - 1;
}

std::string Gallery::figure(const Picture &picture) const {
  const Vec toward = dim == 2 ? axis(2) : unit(picture.toward),
            up = dim == 2 ? axis(1) : unit(reject(picture.up, toward));
  const Vec right = cross(up, toward);
  Box box;
  for (const Vec &point : picture.framed)
    box.extend(vec((point - origin) * right, (point - origin) * up, (point - origin) * toward));
  if (picture.framed.empty() || !(box.diagonal() > 0))
    return "";
  const auto list = [](const Vec &v) { return fmt::format("[{:.7g},{:.7g},{:.7g}]", v[0], v[1], v[2]); };
  const Vec centre = box.centre()[0] * right + box.centre()[1] * up + box.centre()[2] * toward;
  std::string legend;
  for (const auto &[colour, meaning] : picture.legend)
    legend +=
        fmt::format("<span class=\"key\"><i style=\"background:{}\"></i>{}</span> ", colour, escape_html(meaning));
  std::vector<std::string> labels;
  for (const auto &[number, places] : picture.labels) {
    std::vector<std::string> own{std::to_string(number)};
    for (const Vec &place : places)
      own.push_back(list(place - origin));
    labels.push_back("[" + join(own, ",") + "]");
  }
  return fmt::format(
      "<figure><canvas role=\"img\" aria-label=\"{0}\" "
      "data-view='{{\"dim\":{1},\"shapes\":[{2}],\"axes\":[{3},{4},{5}],"
      "\"centre\":{6},\"extent\":{7},\"range\":[{8:.7g},{9:.7g}],\"labels\":[{12}]}}'></canvas>{10}<figcaption>{0} "
      "{11}</figcaption></figure>\n",
      escape_html(picture.caption), dim, fmt::join(picture.shapes, ","), list(right), list(up), list(toward),
      list(centre), list(box.upper - box.lower), picture.low, picture.high,
      picture.quantity.empty() ? "" : colour_bar(picture), legend, join(labels, ","));
}

std::string Gallery::script() const {
  if (shapes.empty())
    return "";
  std::vector<std::string> colours;
  for (const Vec &rgb : palette)
    colours.push_back(fmt::format("[{},{},{}]", rgb[0], rgb[1], rgb[2]));
  return fmt::format("<noscript><p class=\"bad\">The pictures of the part need JavaScript.</p></noscript>\n"
                     "<script>\nconst palette=[{}];\nconst shapes=[{}];\n{}</script>\n",
                     join(colours, ","), join(shapes, ",\n"), viewer_script);
}

} // namespace fissura
