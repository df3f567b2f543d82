#include "io/light/fits_image.hpp"

#include <fitsio.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "core/errors.hpp"
#include "io/results/durable_file.hpp"

namespace flaredisk {
namespace {

// CFITSIO writes into memory, because it would read brackets and other marks in a file's name as commands.
// Its calls do nothing once one has failed.
class FitsInMemory {
 public:
  explicit FitsInMemory(long pixels) {
    fits_create_memfile(&file_, &bytes_, &capacity_, 1 << 20, std::realloc, &status_);
    std::array<long, 3> shape{pixels, pixels, 3};
    fits_create_img(file_, DOUBLE_IMG, 3, shape.data(), &status_);
  }
  ~FitsInMemory() {
    int ignored = 0;
    if (file_ != nullptr) fits_close_file(file_, &ignored);
    std::free(bytes_);
  }
  FitsInMemory(const FitsInMemory&) = delete;
  FitsInMemory& operator=(const FitsInMemory&) = delete;

  void add(const char* key, double value, const char* comment = nullptr) {
    fits_write_key_dbl(file_, key, value, -15, comment, &status_);
  }

  // A header holds printable ASCII alone, and a card 68 letters, of which a quote takes two. The end is kept.
  void add(const char* key, std::string text, const char* comment = nullptr) {
    std::replace_if(
        text.begin(), text.end(), [](char letter) { return letter < ' ' || letter > '~'; }, '?');
    while (text.size() + std::count(text.begin(), text.end(), '\'') > 68) text.erase(0, 1);
    fits_write_key_str(file_, key, text.c_str(), comment, &status_);
  }

  void add_values(std::vector<double>& values) {
    fits_write_img(file_, TDOUBLE, written_ + 1, static_cast<LONGLONG>(values.size()), values.data(), &status_);
    written_ += static_cast<LONGLONG>(values.size());
  }

  std::string bytes() {
    LONGLONG header = 0, data = 0, end = 0;
    fits_flush_file(file_, &status_);
    fits_get_hduaddrll(file_, &header, &data, &end, &status_);
    if (status_ != 0) {
      std::array<char, FLEN_STATUS> cause{};
      fits_get_errstatus(status_, cause.data());
      throw RunError(fmt::format("cannot make a FITS image: {}", cause.data()));
    }
    return {static_cast<const char*>(bytes_), static_cast<std::size_t>(end)};
  }

 private:
  fitsfile* file_ = nullptr;
  void* bytes_ = nullptr;
  std::size_t capacity_ = 0;
  LONGLONG written_ = 0;
  int status_ = 0;
};

}  // namespace

std::string fits_image_bytes(const SkyImage& image, const ImageSource& source) {
  const int pixels = image.frame.pixels;
  const double pixel = image.frame.width / pixels / source.distance / constants::degree;
  FitsInMemory fits(pixels);
  const auto add_axis = [&](int axis, const char* type, const char* unit, double centre, double value, double step) {
    fits.add(fmt::format("CTYPE{}", axis).c_str(), type);
    fits.add(fmt::format("CUNIT{}", axis).c_str(), unit);
    fits.add(fmt::format("CRPIX{}", axis).c_str(), centre);
    fits.add(fmt::format("CRVAL{}", axis).c_str(), value);
    fits.add(fmt::format("CDELT{}", axis).c_str(), step);
  };
  fits.add("BUNIT", "Jy/pixel");
  add_axis(1, "RA---TAN", "deg", 0.5 * (pixels + 1), 0.0, -pixel);
  add_axis(2, "DEC--TAN", "deg", 0.5 * (pixels + 1), 0.0, pixel);
  add_axis(3, "STOKES", "", 1.0, 1.0, 1.0);
  fits.add("RADESYS", "ICRS");
  fits.add("POLCCONV", "IAU", "north is the projected axis of rotation");
  fits.add("OBJECT", source.name);
  fits.add("WAVELEN", image.wavelength / micrometre, "[um]");
  fits.add("INCLIN", image.inclination / constants::degree, "[deg] 0 is pole-on");
  fits.add("DISTANCE", source.distance / constants::parsec, "[pc]");
  fits.add("DISKTIME", image.time, "[s]");
  fits.add("REQ", source.equatorial_radius, "[m] the star's equatorial radius");
  fits.add("CREATOR", "flaredisk " FLAREDISK_VERSION);
  std::vector<double> row(pixels);
  for (const std::vector<double>& plane : image.stokes) {
    for (auto first = plane.begin(); first != plane.end(); first += pixels) {
      std::transform(first, first + pixels, row.begin(), [](double flux) { return flux / jansky + 0.0; });
      fits.add_values(row);
    }
  }
  return fits.bytes();
}

void write_fits_image(const std::filesystem::path& file, const SkyImage& image, const ImageSource& source) {
  replace_file(file, fits_image_bytes(image, source));
}

}  // namespace flaredisk
