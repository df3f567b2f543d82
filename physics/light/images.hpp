// The sky at one wavelength, for which the scene must be lit: as pixels, and as an interferometer sees it.
#pragma once

#include <complex>

#include "physics/light/scene.hpp"

namespace flaredisk {

// A frame of width zero is made just wide enough for the light. `sky` is the pattern for the whole flux.
SkyImage take_image(Scene& scene, const Batch& batch, const Rays& sky, Inclination view, Frame frame,
                    double resolution);

// Cycles per equatorial radius, along the sky's axes.
struct SpatialFrequency {
  double x, y;
};

std::vector<std::complex<double>> find_visibilities(Scene& scene, const Batch& batch, Inclination view,
                                                    const std::vector<SpatialFrequency>& frequencies,
                                                    double resolution);

}  // namespace flaredisk
