#include "input/image.h"
#include "base/text.h"
#include <fmt/format.h>
#include <fstream>
#include <png.h>
#include <tiffio.h>

namespace fissura {

namespace {

InputError unreadable(const std::filesystem::path &path, const std::string &cause) {
  return InputError(fmt::format("{}: the image cannot be read ({}). Save it as PNG or TIFF, with 8 or 16 bits.",
                                path.string(), cause));
}

Image blank(const std::filesystem::path &path, std::size_t width, std::size_t height) {
  if (width * height == 0 || width * height > limits::pixels)
    throw InputError(fmt::format("{}: the image has {} x {} pixels, and the limit is {}. Crop it.", path.string(),
                                 width, height, limits::pixels));
  return {static_cast<int>(width), static_cast<int>(height), std::vector<float>(width * height)};
}

Image read_png(const std::filesystem::path &path) {
  png_image file{};
  file.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, void (*)(png_image *)> guard(&file, png_image_free);
  if (png_image_begin_read_from_file(&file, path.c_str()) == 0)
    throw unreadable(path, file.message);
  Image image = blank(path, file.width, file.height);
  const auto read_as = [&](auto level, png_uint_32 format) {
    std::vector<decltype(level)> levels(image.grey.size());
    file.format = format;
    if (png_image_finish_read(&file, nullptr, levels.data(), -image.width, nullptr) == 0)
      throw unreadable(path, file.message);
    std::copy(levels.begin(), levels.end(), image.grey.begin());
  };
  // Keeping the file's depth avoids a conversion of gamma.
  if ((file.format & PNG_FORMAT_FLAG_LINEAR) != 0)
    read_as(png_uint_16{}, PNG_FORMAT_LINEAR_Y);
  else
    read_as(png_byte{}, PNG_FORMAT_GRAY);
  return image;
}

Image read_tiff(const std::filesystem::path &path) {
  TIFFSetErrorHandler(nullptr);
  TIFFSetWarningHandler(nullptr);
  const std::unique_ptr<TIFF, void (*)(TIFF *)> file(TIFFOpen(path.c_str(), "r"), TIFFClose);
  if (!file)
    throw unreadable(path, "it is neither PNG nor TIFF");
  std::uint32_t width = 0, height = 0;
  std::uint16_t bits = 0, samples = 0, orientation = 0, format = 0;
  TIFFGetField(file.get(), TIFFTAG_IMAGEWIDTH, &width);
  TIFFGetField(file.get(), TIFFTAG_IMAGELENGTH, &height);
  TIFFGetFieldDefaulted(file.get(), TIFFTAG_BITSPERSAMPLE, &bits);
  TIFFGetFieldDefaulted(file.get(), TIFFTAG_SAMPLESPERPIXEL, &samples);
  TIFFGetFieldDefaulted(file.get(), TIFFTAG_ORIENTATION, &orientation);
  TIFFGetFieldDefaulted(file.get(), TIFFTAG_SAMPLEFORMAT, &format);
  Image image = blank(path, width, height);
  if (bits == 16 && samples == 1 && format == SAMPLEFORMAT_UINT && orientation == ORIENTATION_TOPLEFT &&
      TIFFIsTiled(file.get()) == 0) {
    std::vector<std::uint16_t> line(width);
    for (std::uint32_t row = 0; row < height; ++row) {
      if (TIFFReadScanline(file.get(), line.data(), row) < 0)
        throw unreadable(path, "it is cut short or damaged");
      std::copy(line.begin(), line.end(), &image.grey[std::size_t{height - 1 - row} * width]);
    }
    return image;
  }
  std::vector<std::uint32_t> colours(image.grey.size()); // libtiff reduces every other kind to 8 bits
  if (TIFFReadRGBAImageOriented(file.get(), width, height, colours.data(), ORIENTATION_BOTLEFT, 1) == 0)
    throw unreadable(path, "it is damaged, or of a rare kind");
  std::transform(colours.begin(), colours.end(), image.grey.begin(),
                 [](std::uint32_t c) { return static_cast<float>(TIFFGetR(c) + TIFFGetG(c) + TIFFGetB(c)); });
  return image;
}

} // namespace

Image read_image(const std::filesystem::path &path) {
  check_file(path, limits::table_bytes);
  return std::ifstream(path, std::ios::binary).get() == 0x89 ? read_png(path) : read_tiff(path);
}

} // namespace fissura
