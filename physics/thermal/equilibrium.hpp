// Iterates temperature, vertical balance and, if asked, the torque balance to their common solution.
#pragma once

#include <vector>

#include "physics/disk/disk.hpp"

namespace flaredisk {

struct Convergence {
  int iterations = 0;
  double residual = 0.0;
  std::vector<double> sigma_mismatch;  // of ln Sigma in each ring; the thermal fields hold that of ln T
};

// Keeps each ring's mass. Heating takes Keplerian shear.
Convergence balance_temperature(Disk& disk, int most_iterations);

// Also finds the surface density that carries `mass_loss_rate` to a torque-free edge at r_max.
Convergence balance_temperature_and_torque(Disk& disk, double mass_loss_rate);

}  // namespace flaredisk
