// A Keplerian disk as a chain of rings that pass on mass by their viscous torques (Lynden-Bell & Pringle 1974).
#pragma once

#include <vector>

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

// An unfed disk decays exponentially. It stops below this Sigma, in kg/m2, long before its densities would underflow.
inline constexpr double drained_surface_density = 1e-20;

// The torque is 3 pi nu Sigma j, and nu j = alpha a^2 R^2.
inline double viscous_torque_per_mass(double alpha, double a2, double r, double area) {
  return 3.0 * constants::pi * alpha * a2 * r * r / area;
}

// RingChain::orbits. A fixed inner end is the ghost ring, and any other is the equator.
std::vector<double> ring_orbits(const Grid& grid, double gm, bool is_fixed);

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
  // The masses that the same step leaves.
  std::vector<double> masses_after(const std::vector<double>& masses, double dt) const;

 private:
  RingChain second_stage(const std::vector<double>& masses, const std::vector<double>& predicted) const;
  std::vector<double> after_backward_euler(std::vector<double> masses, double dt) const;
};

}  // namespace flaredisk
