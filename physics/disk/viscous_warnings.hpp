// Where the equation of the viscous solver does not hold.
#pragma once

#include "physics/disk/disk.hpp"
#include "physics/disk/range_warnings.hpp"

namespace flaredisk {

// None for another solver. Needs the column means.
Warnings viscous_warnings(const Disk& disk);

}  // namespace flaredisk
