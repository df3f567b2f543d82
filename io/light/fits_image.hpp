// Images as FITS files, with a world coordinate system.
#pragma once

#include <filesystem>
#include <string>

#include "core/light.hpp"

namespace flaredisk {

struct ImageSource {
  std::string name;
  double distance, equatorial_radius;
};

// The whole of a FITS file.
std::string fits_image_bytes(const SkyImage& image, const ImageSource& source);

// Throws RunError. The name never holds a part of a file.
void write_fits_image(const std::filesystem::path& file, const SkyImage& image, const ImageSource& source);

}  // namespace flaredisk
