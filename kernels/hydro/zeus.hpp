// The operator-split solver on a staggered mesh (Stone and Norman's ZEUS), for hydrostatic mode.
#pragma once

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

// The source step, from `gas` to `pushed`: pressure, gravity, rotation, and artificial and real viscosity.
void zeus_source_step(const HydroContext& context, double dt, const Gas& gas, const Gas& pushed);

// The transport step, from `pushed` back to `gas`, with van Leer's upwind values.
void zeus_transport_step(const HydroContext& context, double dt, const Gas& pushed, const Gas& gas);

// Sets each Column's fluxes from the gas as it stands. `spare` is overwritten.
void measure_zeus_fluxes(const HydroContext& context, const Gas& gas, const Gas& spare);

}  // namespace flaredisk
