// The operator-split solver on a staggered mesh (Stone and Norman's ZEUS), for hydrostatic mode.
#pragma once

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

// The source step (pressure, gravity, rotation and both viscosities) writes `pushed`. The transport step, with van
// Leer's slopes, brings it back into `gas`.
void take_zeus_step(const HydroContext& context, double dt, const Gas& gas, const Gas& pushed);

}  // namespace flaredisk
