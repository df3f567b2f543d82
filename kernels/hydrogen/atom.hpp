// The hydrogen atom, with the fits of Johnson (1972, ApJ 174, 227). Levels count from 1, and values are SI.
#pragma once

#include "core/constants.hpp"
#include "core/math.hpp"

namespace flaredisk::hydrogen {

inline constexpr int levels = 12;
inline constexpr double mass = 1.00782503 * constants::atomic_mass;
inline constexpr double lyman_limit = constants::hydrogen_ionization_energy / constants::planck;
// pi e^2 / (m_e c): a line's cross section, integrated over frequency, for an oscillator strength of 1.
inline constexpr double classical_line_strength = 2.654008e-6;

KOKKOS_INLINE_FUNCTION double edge_frequency(double n) { return lyman_limit / (n * n); }
KOKKOS_INLINE_FUNCTION double line_frequency(int lower, int upper) {
  return edge_frequency(lower) - edge_frequency(upper);
}
KOKKOS_INLINE_FUNCTION double statistical_weight(int n) { return 2.0 * n * n; }

// x is the frequency over that of level n's edge.
KOKKOS_INLINE_FUNCTION double bound_gaunt_factor(int n, double x) {
  if (n == 1) return 1.1330 + (-0.4059 + 0.07014 / x) / x;
  if (n == 2) return 1.0785 + (-0.2319 + 0.02947 / x) / x;
  const double y = 1.0 / n;
  const double g0 = 0.9935 + y * (0.2328 - 0.1296 * y);
  const double g1 = -y * (0.6282 + y * (-0.5598 + 0.5299 * y));
  const double g2 = y * y * (0.3887 + y * (-1.181 + 1.470 * y));
  return g0 + (g1 + g2 / x) / x;
}

KOKKOS_INLINE_FUNCTION double photoionization_cross_section(int n, double frequency) {
  const double x = frequency / edge_frequency(n);
  return x < 1.0 ? 0.0 : 7.907e-22 * n * bound_gaunt_factor(n, x) / (x * x * x);
}

KOKKOS_INLINE_FUNCTION double oscillator_strength(int lower, int upper) {
  const double x = 1.0 - square(static_cast<double>(lower) / upper);
  const double kramers = 32.0 / (3.0 * std::sqrt(3.0) * constants::pi);
  return kramers * lower * bound_gaunt_factor(lower, x) / (square(upper * x) * upper * x);
}

// 2 h nu^3 / c^2
KOKKOS_INLINE_FUNCTION double planck_scale(double frequency) {
  return 2.0 * constants::planck * frequency * square(frequency / constants::speed_of_light);
}

// h nu / k T
KOKKOS_INLINE_FUNCTION double photon_energy_ratio(double frequency, double temperature) {
  return constants::planck / constants::boltzmann * frequency / temperature;
}

KOKKOS_INLINE_FUNCTION double planck_intensity(double frequency, double temperature) {
  return planck_scale(frequency) / std::expm1(smaller(photon_energy_ratio(frequency, temperature), 600.0));
}

}  // namespace flaredisk::hydrogen
