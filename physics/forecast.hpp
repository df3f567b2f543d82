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
  double base_surface_density;  // of a run: given, or from the feeding; zero with disk.start_from
  double time_step;             // at the base temperature
  double steps;
  std::vector<std::string> warnings;  // about the model's range, and the grid at the power-law temperature
};

Forecast forecast(const Model& model);

// Sigma at R_eq for solve_structure(): given, or from the feeding.
double structure_base_surface_density(const Model& model);

// The three ways to state the model's rate, torque or surface density, for its outer edge.
struct SteadyFeeding {
  double mass_loss_rate, torque, surface_density;
};

SteadyFeeding steady_feeding(const Model& model);

// An upper estimate for any 2D command. It allocates nothing, so it is safe for any grid size.
double memory_bytes(const Model& model);

}  // namespace flaredisk
