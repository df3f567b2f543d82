// The temperature that the radiative closures give each column.
#pragma once

#include "kernels/radiation/radiation_fields.hpp"

namespace flaredisk {

// Sets viscous_flux: the heat made between the midplane and each cell's centre. Needs the column means.
void find_viscous_flux(const RadiationFields& fields, const Field& density, const Field& a2);

// Each sets viscous_flux too, and the mismatch of closure_a2. They need the opacity, both depths and the irradiation.
void find_diffusion_mismatch(const RadiationFields& fields, const Field& density, const Field& a2,
                             const Field& closure_a2);
void find_eddington_mismatch(const RadiationFields& fields, const Field& density, const Field& a2,
                             const Field& closure_a2);

// Sets `convective` to 1 where the thick gas would need d ln T / d ln P > 2/5 to carry its viscous flux, else 0.
void map_convection(const RadiationFields& fields, const Field& density, const Field& a2, const Field& convective);

}  // namespace flaredisk
