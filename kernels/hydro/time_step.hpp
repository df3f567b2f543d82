// The longest stable step of each ring.
#pragma once

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

// Whether a cell holds finite, positive, plausible values.
KOKKOS_FORCEINLINE_FUNCTION bool is_sound(double density, double v_r, double v_z, double spin, double a2,
                                          double speed_limit) {
  constexpr double huge = 1e300;
  // `&` keeps the loops that call this free of branches.
  return static_cast<bool>(static_cast<int>(density > 0.0) & static_cast<int>(a2 > 0.0) &
                           static_cast<int>(density + std::fabs(spin) < huge) &
                           static_cast<int>(v_r * v_r + v_z * v_z + a2 < speed_limit * speed_limit));
}

// Sets each ring's rate, which is the Courant number over its stable step. It is infinite where a cell is unsound.
void find_step_rates(const HydroContext& context, const Gas& gas, const PerRing<double>& rate);

}  // namespace flaredisk
