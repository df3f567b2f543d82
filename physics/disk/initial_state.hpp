// The disk at time zero.
#pragma once

#include "physics/disk/disk.hpp"

namespace flaredisk {

// Sigma at R_eq of the power law that a model starts from: given, or from its mass-loss rate, or next to nothing.
double starting_surface_density(const Model& model);

// Sigma0 (R_eq / R)^slope in vertical balance.
void set_power_law_disk(Disk& disk, double base_surface_density);

// The spin that holds the gas in radial balance, as the Roe solver measures it.
HostField balanced_spin(const Disk& disk);

// The model's own start, at rest but for its rotation.
void set_initial_state(Disk& disk);

}  // namespace flaredisk
