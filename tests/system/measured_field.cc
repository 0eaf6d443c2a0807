#include "tests/system/run.h"

#include <png.h>
#include <random>
#include <tiffio.h>

namespace {

using Pair = std::array<double, 2>;

/// Williams's field in plane stress for E = 70e3 and nu = 0.3, with K = (600, 200) and T = 30, at a tip at the origin.
Pair tip_field(double x, double y) {
  const double t = std::atan2(y, x), c = std::cos(t / 2), s = std::sin(t / 2), kappa = 2.7 / 1.3;
  const double size = 1.3 / 70e3 * std::sqrt(std::hypot(x, y) / (2 * M_PI)), cosine = std::cos(t);
  return {size * (600 * c * (kappa - cosine) + 200 * s * (kappa + 2 + cosine)) + 30 / 70e3 * x,
          size * (600 * s * (kappa - cosine) - 200 * c * (kappa - 2 + cosine)) - 9 / 70e3 * y};
}

const std::string model =
    "set Model = plane stress\n" +
    block("Material m", {"Type = linear elastic", "Young modulus = 70e3", "Poisson ratio = 0.3"}) +
    block("Crack c", {"Type = polyline", "Points = -20, 0; 0, 0"}) + block("Analysis", {"Type = measured field"});

/// The field on a 100 x 100 grid, after `change` has had its way with each point.
Run run_grid(const std::function<Pair(double, double, Pair)> &change, const Strings &settings = {},
             bool continental = false) {
  std::string text = "x,y,ux,uy\n";
  for (int j = 0; j < 100; ++j)
    for (int i = 0; i < 100; ++i) {
      const double x = 0.1 * i - 4.95, y = 0.1 * j - 4.95;
      const Pair u = change(x, y, tip_field(x, y));
      text += fmt::format("{:.3f},{:.3f},{},{}\n", x, y, u[0], u[1]);
    }
  if (continental) {
    std::replace(text.begin(), text.end(), ',', ';');
    std::replace(text.begin(), text.end(), '.', ',');
    text = "Export of stage 12\r\n# in mm\r\n\r\n" + text;
  }
  const Folder folder;
  folder.write("field.csv", text);
  return run_in(folder, folder.write("case.prm", model + block("Analysis", {"File = field.csv"})), settings);
}

void check_k(const Run &result, double share) {
  check_all(result.ok().column("sif", "K1"), 600, share * 600);
  check_all(result.column("sif", "K2"), 200, share * 200);
}

constexpr int side = 400;
constexpr double pixel = 0.01;

/// Gaussian speckles on the part, which is centred on the image, before or after it deforms.
std::vector<double> speckle(bool deformed) {
  std::mt19937 generator(1);
  std::vector<double> grey(std::size_t{side} * side, 0);
  std::vector<Pair> source;
  for (int row = 0; row < side; ++row)
    for (int column = 0; column < side; ++column) {
      const Pair seen{column + 0.5 - side / 2., side / 2. - row - 0.5};
      Pair at = seen;
      for (int i = 0; deformed && i < 8; ++i) {
        const Pair u = tip_field(pixel * at[0], std::copysign(pixel * at[1], seen[1]));
        at = {seen[0] - u[0] / pixel - 7.3, seen[1] - u[1] / pixel};
      }
      source.push_back(at);
    }
  for (int n = 0; n < 9000; ++n) {
    const auto random = [&] { return std::uniform_real_distribution(-0.55 * side, 0.55 * side)(generator); };
    const double x = random(), y = random();
    const auto near = [](double at, int reach) {
      return std::clamp(static_cast<int>(at + side / 2.) + reach, 0, side);
    };
    for (int row = near(-y, -16); row < near(-y, 16); ++row)
      for (int column = near(x, -10); column < near(x, 24); ++column) {
        const Pair &at = source[row * side + column];
        grey[row * side + column] += std::exp(-(std::pow(at[0] - x, 2) + std::pow(at[1] - y, 2)) / 5);
      }
  }
  return grey;
}

template <typename Level>
void write_image(const fs::path &path, const std::vector<double> &grey) {
  std::vector<Level> levels;
  for (const double value : grey)
    levels.push_back(static_cast<Level>(std::numeric_limits<Level>::max() * (1 - std::exp(-value / 2))));
  if (path.extension() == ".png") {
    png_image image{nullptr, PNG_IMAGE_VERSION, side, side, sizeof(Level) == 1 ? PNG_FORMAT_GRAY : PNG_FORMAT_LINEAR_Y};
    REQUIRE(png_image_write_to_file(&image, path.c_str(), 0, levels.data(), 0, nullptr) != 0);
    return;
  }
  TIFF *file = TIFFOpen(path.c_str(), "w");
  for (const auto &[tag, value] : std::map<int, int>{{TIFFTAG_IMAGEWIDTH, side},
                                                     {TIFFTAG_IMAGELENGTH, side},
                                                     {TIFFTAG_BITSPERSAMPLE, 8 * sizeof(Level)},
                                                     {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK}})
    TIFFSetField(file, tag, value);
  for (std::size_t row = 0; row < side; ++row)
    TIFFWriteScanline(file, &levels[row * side], row);
  TIFFClose(file);
}

} // namespace

TEST_CASE("A measured field gives K and T, whatever the rigid motion, the gaps and the file's dialect") {
  const Run plain = run_grid([](double, double, Pair u) { return u; });
  check_k(plain, 1e-6);
  check_all(plain.column("sif", "T"), 30, 1e-3);
  check_all(plain.column("sif", "G"), (600 * 600 + 200 * 200) / 70e3, 1e-4);
  const double c = std::cos(0.05), s = std::sin(0.05);
  check_k(run_grid([](double x, double y, Pair u) { return Pair{u[0] + 0.3 - 0.02 * y, u[1] - 1 + 0.02 * x}; }), 1e-5);
  check_k(run_grid([&](double x, double y, Pair u) {
            return Pair{c * (x + u[0]) - s * (y + u[1]) - x, s * (x + u[0]) + c * (y + u[1]) - y};
          }),
          1e-3);
  check_k(run_grid(
              [](double x, double y, Pair u) {
                return std::hypot(x - 1, y - 2) < 0.7 ? Pair{NAN, NAN} : x < 0 && std::abs(y) < 0.15 ? Pair{0, 0} : u;
              },
              {}, true),
          1e-6);
}

TEST_CASE("Noise of 1 % of the largest displacement changes K by under 2 %") {
  std::mt19937 generator(GENERATE(1, 2, 3));
  std::normal_distribution noise(0., 0.01 * std::hypot(tip_field(-4.95, 4.95)[0], tip_field(-4.95, 4.95)[1]));
  check_k(run_grid([&](double, double, Pair u) {
            return Pair{u[0] + noise(generator), u[1] + noise(generator)};
          }),
          0.02);
}

TEST_CASE("A misplaced tip is found, and a wrong crack is not passed over") {
  const auto exact = [](double, double, Pair u) { return u; };
  const Run refined = run_grid(exact, {"Crack c/Points=-20, 0; 0.4, 0", "Analysis/Refine tip=true"});
  check_k(refined, 1e-3);
  check_all(refined.column("sif", "x"), 0, 2e-3);
  CHECK_THAT(run_grid(exact, {"Crack c/Points=0, -20; 0, 0"}).out, Contains("differs from an elastic tip field"));
  CHECK(run_grid(exact, {"Crack c/Points=-200, 0; 100, 0"}).status == 2);
}

TEST_CASE("Speckle images give the displacements to 0.02 pixel, and K within 2 %") {
  static const std::array images{speckle(false), speckle(true)};
  const std::string suffix = GENERATE(".png", ".tif");
  const bool deep = GENERATE(false, true);
  CAPTURE(suffix, deep);
  const Folder folder;
  for (unsigned i = 0; i < 2; ++i)
    (deep ? write_image<std::uint16_t> : write_image<std::uint8_t>)(folder.path / (std::to_string(i) + suffix),
                                                                    images[i]);
  const Run result =
      run_in(folder, folder.write("case.prm",
                                  model + block("Crack c", {"Points = -1, 2; 2, 2"}) +
                                      block("Analysis", {"Reference image = 0" + suffix, "Deformed image = 1" + suffix,
                                                         "Pixel size = 0.01", "Subset spacing = 8"})));
  check_k(result, 0.02);
  const auto x = result.column("field", "x"), y = result.column("field", "y"), ux = result.column("field", "ux"),
             uy = result.column("field", "uy");
  std::vector<double> errors;
  for (std::size_t i = 0; i < x.size(); ++i)
    if (const Pair u = tip_field(x[i] - 2, y[i] - 2);
        std::hypot(std::max(x[i] - 2.2, 0.), y[i] - 2) > 0.3 && x[i] < 3.7 && std::abs(y[i] - 2) < 1.75)
      errors.push_back(std::hypot(ux[i] - u[0] - 7.3 * pixel, uy[i] - u[1]) / pixel);
  CHECK(errors.size() > 1000);
  check_all(errors, 0, 0.02);
}
