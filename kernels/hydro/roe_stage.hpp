// The unsplit Roe solver: a first-order half step, then a second-order whole step with the half step's fluxes.
#pragma once

#include "kernels/hydro/time_step.hpp"

namespace flaredisk {

// Ring i steps by dt * 2^level(i). Levels never fall outward, and rise by one at a time.
struct RingSteps {
  double dt = 0.0;
  bool ends_cycle = true;              // other steps leave the highest layers of a hydrostatic ring behind
  int level_ends[deepest_level] = {};  // the rings inside the n-th have at most the level n
  Field held_fluxes;  // five rows for each level: what left its outermost ring in the first of two steps
  // A ring takes the diffusion across its layers implicitly if its step times its explicit rate passes this.
  double courant_number = HUGE_VAL;
  PerRing<double> explicit_rate;

  KOKKOS_FORCEINLINE_FUNCTION int level(int i) const {
    int count = 0;
    for (const int end : level_ends) count += static_cast<int>(i >= end);
    return count;
  }
};

// Writes the rings [0, end) of `half`, half of their step ahead of `gas`.
void predict(const HydroContext& context, const RingSteps& steps, int end, const Gas& gas, const Gas& half);

// Advances the rings [0, end) of `gas` by their step. Where a slower ring follows a faster one, it takes the mean of
// the two fluxes that the faster one saw, so that the join conserves exactly.
void correct(const HydroContext& context, const RingSteps& steps, int end, const Gas& half, const Gas& gas);

// Sets each Column's fluxes from the gas as it stands. `spare` is overwritten.
void measure_roe_fluxes(const HydroContext& context, const RingSteps& steps, const Gas& gas, const Gas& spare);

}  // namespace flaredisk
