// Moves the temperature toward what the closure asks for.
#pragma once

#include "kernels/radiation/radiation_fields.hpp"

namespace flaredisk {

// Moves ln T by `weight` times its mismatch. Ghost cells copy their neighbours.
void relax_temperature(const RadiationFields& fields, double weight, const Field& closure_a2);

// Each ring's mean |mismatch|, by mass.
void weigh_mismatch(const RadiationFields& fields, const Field& density, const PerRing<double>& mean);

// What each cell remembers between the iterations of a stationary solver.
struct Damping {
  Field weight, last_mismatch;
  PerRing<double> residual;  // each ring's largest |mismatch|
};

// The same with a weight for each cell, which shrinks while the cell overshoots, as at the recombination front.
void relax_temperature(const RadiationFields& fields, const Damping& damping, const Field& closure_a2);

inline constexpr double largest_relaxation_weight = 0.3;

}  // namespace flaredisk
