// The temperature that the radiative closures give each column.
#pragma once

#include "kernels/radiation/flaring.hpp"
#include "kernels/radiation/relaxation.hpp"

namespace flaredisk {

// Sets viscous_flux: the heat made between the midplane and each cell's centre. Needs the column means.
void find_viscous_flux(const RadiationFields& fields, const Field& density, const Field& a2);

// What the launch that finds a ring's mismatch also does, before and after.
struct ColumnUpdate {
  bool finds_irradiation = false;  // and the flaring, with these two
  FlaringSmoother smoother;
  Field irradiation_table;
  Relaxation relaxation;
};

// Each sets viscous_flux too, and the mismatch of closure_a2. They need the opacity, both depths and the irradiation.
using MismatchFinder = void(const RadiationFields& fields, const Field& density, const Field& a2,
                            const Field& closure_a2, const ColumnUpdate& update);
MismatchFinder find_diffusion_mismatch, find_eddington_mismatch;

// Sets `convective` to 1 where the thick gas would need d ln T / d ln P > 2/5 to carry its viscous flux, else 0.
void map_convection(const RadiationFields& fields, const Field& density, const Field& a2, const Field& convective);

}  // namespace flaredisk
