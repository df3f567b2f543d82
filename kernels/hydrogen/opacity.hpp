// What hydrogen absorbs and emits, for any populations.
#pragma once

#include "kernels/hydrogen/populations.hpp"

namespace flaredisk::hydrogen {

struct Coefficients {
  double absorption;  // per metre, less stimulated emission
  double emission;    // intensity per metre
};

// All of the continuum that depends on the frequency alone.
struct CrossSections {
  double frequency;
  double bound_free[levels];
};

KOKKOS_INLINE_FUNCTION CrossSections cross_sections(double frequency) {
  CrossSections result{frequency, {}};
  for (int n = 0; n < levels; ++n) result.bound_free[n] = photoionization_cross_section(n + 1, frequency);
  return result;
}

// The fit of Draine (2011, Physics of the Interstellar and Intergalactic Medium), from the radio to the ultraviolet.
KOKKOS_INLINE_FUNCTION double free_gaunt_factor(double frequency, double temperature) {
  const double t4 = 1e-4 * temperature;
  const double radio = 5.960 - std::sqrt(3.0) / constants::pi * std::log(1e-9 * frequency / (t4 * std::sqrt(t4)));
  return std::log(std::exp(1.0) + std::exp(radio));
}

// Bound-free and free-free.
KOKKOS_INLINE_FUNCTION Coefficients continuum(const Populations& gas, const CrossSections& at) {
  const double energy = photon_energy_ratio(at.frequency, gas.temperature);
  const double boltzmann = std::exp(-energy);
  const double unstimulated = energy < 1e-3 ? -std::expm1(-energy) : 1.0 - boltzmann;
  // The levels above the atom's are in equilibrium with the electrons. Kramers's law, integrated over those that the
  // photon can ionise, adds to the free-free term.
  const double highest_binding = smaller(at.frequency, edge_frequency(levels + 0.5));
  const double high_levels = std::exp(photon_energy_ratio(highest_binding, gas.temperature)) - 1.0;
  const double free = 3.692e-2 * square(gas.electrons / at.frequency) / (at.frequency * std::sqrt(gas.temperature)) *
                      (free_gaunt_factor(at.frequency, gas.temperature) + high_levels);
  double departure = 0.0, in_equilibrium = free;
  for (int n = 0; n < levels; ++n) {
    departure += at.bound_free[n] * (gas.level[n] - gas.saha_level[n]);
    in_equilibrium += at.bound_free[n] * gas.saha_level[n];
  }
  return {departure + in_equilibrium * unstimulated, planck_scale(at.frequency) * boltzmann * in_equilibrium};
}

KOKKOS_INLINE_FUNCTION double electron_scattering(const Populations& gas) {
  return constants::thomson_cross_section * gas.electrons;
}

// Integrated over the line's profile in velocity.
KOKKOS_INLINE_FUNCTION Coefficients line(const Populations& gas, int lower, int upper) {
  const double frequency = line_frequency(lower, upper);
  const double strength =
      classical_line_strength * oscillator_strength(lower, upper) * constants::speed_of_light / frequency;
  const double excited = gas.level[upper - 1] * statistical_weight(lower) / statistical_weight(upper);
  return {strength * (gas.level[lower - 1] - excited), strength * excited * planck_scale(frequency)};
}

// The profile is exp(-(v / width)^2).
KOKKOS_INLINE_FUNCTION double doppler_width(double temperature, double particle_mass) {
  return std::sqrt(2.0 * constants::boltzmann * temperature / particle_mass);
}

// Sobolev's chance that a photon leaves its line. In Keplerian shear the mean velocity gradient is Omega / pi.
KOKKOS_INLINE_FUNCTION double escape_probability(double line_absorption, double angular_velocity) {
  const double depth = line_absorption * constants::pi / angular_velocity;
  return depth < 1e-8 ? 1.0 : -std::expm1(-depth) / depth;
}

}  // namespace flaredisk::hydrogen
