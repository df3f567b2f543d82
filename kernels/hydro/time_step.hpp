// The longest stable step of each ring.
#pragma once

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

// A cycle has up to 2^deepest_level of the shortest step.
inline constexpr int deepest_level = 8;

// Whether a cell holds finite, positive, plausible values.
KOKKOS_FORCEINLINE_FUNCTION bool is_sound(double density, double v_r, double v_z, double spin, double a2,
                                          double speed_limit) {
  constexpr double huge = 1e300;
  // `&` keeps the loops that call this free of branches.
  return static_cast<bool>(static_cast<int>(density > 0.0) & static_cast<int>(a2 > 0.0) &
                           static_cast<int>(density + std::fabs(spin) < huge) &
                           static_cast<int>(v_r * v_r + v_z * v_z + a2 < speed_limit * speed_limit));
}

// Sets the innermost rings' rates: the Courant number over the stable step, and infinite where a cell is unsound.
// A cautious rate adds up all the limits. A bold one adds only those that act on one variable, and leaves out the
// diffusion across the layers where that is worth taking implicitly; `explicit_rate` has it all the same.
void find_centred_step_rates(const HydroContext& context, const Gas& gas, int rings, bool is_bold,
                             const PerRing<double>& rate, const PerRing<double>& explicit_rate);

// The same with v_r on the faces, and the limits added in quadrature (Stone & Norman 1992).
void find_staggered_step_rates(const HydroContext& context, const Gas& gas, int rings, const PerRing<double>& rate);

// Adiabatic gas has run away once its a2 passes this share of GM / R_eq, and this many times its closure's. Only gas
// with this share of its ring's highest pressure counts, because shocks heat the thin gas above.
inline constexpr double runaway_depth = 0.1, runaway_excess = 4.0, runaway_pressure = 1e-3;

// Sets each ring's heat: its highest a2, over that at which it has run away.
void find_ring_heat(const HydroContext& context, const Gas& gas, const PerRing<double>& heat);

}  // namespace flaredisk
