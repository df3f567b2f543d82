// What a model implies, before anything is computed. Needs no Runtime.
#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"

namespace flaredisk {

struct Forecast {
  double equatorial_radius;
  double luminosity;
  double base_orbital_period;
  double base_aspect_ratio;     // H / R at the base temperature
  double base_surface_density;  // given, or from the mass-loss rate
  double time_step;             // at the base temperature
  double steps;
  std::vector<std::string> warnings;  // about the grid, at the power-law temperature
};

Forecast forecast(const Model& model);

// An upper estimate for any 2D command. It allocates nothing, so it is safe for any grid size.
double memory_bytes(const Model& model);

}  // namespace flaredisk
