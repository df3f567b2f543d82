// The stationary, vertically integrated outflow through its sonic point. Needs no Runtime.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "core/snapshot.hpp"

namespace flaredisk {

struct RadialOutflow {
  std::vector<double> r;
  std::map<std::string, Dataset> profiles;
  double base_velocity;  // V_R(R_eq)
  double sonic_radius;
  double mass_loss_rate;  // given, or from the base surface density
  double base_surface_density;
  double angular_momentum_loss_rate;
  double residual;
  std::vector<std::string> warnings = {};
};

// Uses the power-law temperature and alpha, on grid.n_r points that reach past the sonic radius.
// Throws InputError when the model has no transonic solution, and RunError when the solver fails.
RadialOutflow solve_radial_outflow(const Model& model);

// disk.base_surface_density, or else the one that carries disk.mass_loss_rate in the 1D model.
double base_surface_density(const Model& model);

// The angular momentum that each unit of the outflow's mass gains beyond the equator's; nothing if there is no
// solution, or if its sonic point is far beyond grid.r_max.
std::optional<double> transonic_lift(const Model& model);

}  // namespace flaredisk
