// The light that leaves the system along each ray.
#pragma once

#include "kernels/light/medium.hpp"

namespace flaredisk {

struct Emergent {
  Stokes light;
  Pack scattered;  // the part of I that electrons sent this way
  Pack from_edge;  // the part of I that comes from the blocks at the grid's edge
  Pack bare_star;  // I without the disk
};

void find_emergent_light(const Medium& medium, const Batch& batch, const Rays& rays, const PerPack<Emergent>& result);

}  // namespace flaredisk
