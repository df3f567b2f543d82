// The shape of a rigidly rotating star, and the orbits around it.
#pragma once

#include <cmath>

#include "core/model.hpp"

namespace flaredisk {

// The root r / R_pole of 1 - x + (4/27) (rotation sin(colatitude))^2 x^3 = 0.
inline double roche_radius(double rotation, double sin_colatitude) {
  const double spin = rotation * sin_colatitude;
  return spin < 1e-8 ? 1.0 : 3.0 * std::sin(std::asin(spin) / 3.0) / spin;
}

inline double equatorial_radius(const Model::Star& star) {
  return star.polar_radius * roche_radius(star.rotation, 1.0);
}

inline double keplerian_omega(const Model& model, double r) { return std::sqrt(model.gm() / (r * r * r)); }

}  // namespace flaredisk
