// Starts a disk from an earlier result.
#pragma once

#include "core/snapshot.hpp"
#include "physics/disk/disk.hpp"

namespace flaredisk {

// Interpolates the result onto the disk's grid. Beyond its outer edge Sigma falls with the model's slope. A fixed
// inner edge continues the result's torque. Throws InputError if the result is not a 2D disk of the same star.
void set_state_from(Disk& disk, const Snapshot& earlier);

}  // namespace flaredisk
