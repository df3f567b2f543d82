// The viscosity nu = alpha a^2 / Omega (the paper's temp3), as far as the flow and its heating share it.
#pragma once

#include "core/math.hpp"

namespace flaredisk {

// Where the gas all but stops turning, nu is held at its value for this share of the Keplerian rate.
inline constexpr double slowest_viscous_rotation = 0.05;

// alpha(R) over alpha at the inner edge: the paper's base1.
KOKKOS_INLINE_FUNCTION double alpha_ratio(double r_over_inner, double slope) { return std::pow(r_over_inner, -slope); }

}  // namespace flaredisk
