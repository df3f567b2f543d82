// A model's disk: its flow and its thermal structure, on the model's grid.
#pragma once

#include <functional>

#include "core/model.hpp"
#include "physics/flow/flow.hpp"
#include "physics/thermal/thermal_structure.hpp"

namespace flaredisk {

struct Disk {
  Model model;
  Flow flow;
  ThermalStructure thermal;

  // `exact` turns every shortcut of the flow off.
  explicit Disk(const Model& settings, bool exact = false);

  const Grid& grid() const { return flow.grid(); }
  double keplerian_omega(double r) const { return std::sqrt(model.gm() / (r * r * r)); }

  // Gives each ring, ghosts too, the surface density sigma(i), in vertical balance.
  void set_surface_density(const std::function<double(int)>& sigma) const;
};

Grid model_grid(const Model& model);

// T0 (R_eq / R)^p, above the floor.
double power_law_temperature(const Model& model, double r_over_equator);

}  // namespace flaredisk
