// A Keplerian disk as a chain of rings that pass on mass by their viscous torques (Lynden-Bell & Pringle 1974).
#pragma once

#include <vector>

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

struct RingChain {
  // The angular momentum of a unit of mass: at the inner end, in each ring, and at the outer end, which has no torque.
  std::vector<double> orbits;
  std::vector<double> torque_per_mass;  // of each ring
  double inner_torque = 0.0;

  struct Step {
    std::vector<Load> fluxes;  // the means over the step
    double error;              // of a step of first order, relative to the torque
  };

  // Outward, through the inner face of each ring and the outer end. They conserve mass and angular momentum.
  std::vector<Load> fluxes(const std::vector<double>& masses) const;
  // Of second order, and no ring's mass turns negative, however long the step is.
  Step step(const std::vector<double>& masses, double dt) const;

 private:
  std::vector<double> after_backward_euler(std::vector<double> masses, double dt) const;
};

}  // namespace flaredisk
