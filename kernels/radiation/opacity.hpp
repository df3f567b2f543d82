// Ionisation and opacity.
#pragma once

#include "kernels/radiation/radiation_fields.hpp"

namespace flaredisk {

inline constexpr double electron_scattering = 0.040;  // m2/kg, in ionised gas

inline double kramers_coefficient(double hydrogen_fraction, double metallicity) {
  return (4.3e21 * metallicity + 3.7e18 * (1.0 - metallicity)) * (1.0 + hydrogen_fraction);
}

// Electrons for each nucleus, from Saha's equation for pure hydrogen.
KOKKOS_FORCEINLINE_FUNCTION double saha_ionization(double density, double temperature) {
  using namespace constants;
  const double inverse_temperature = 1.0 / temperature;
  const double wavelength2 = planck * planck / (2.0 * pi * electron_mass * boltzmann) * inverse_temperature;
  // Held short of overflow; the gas is then neutral to a hundred digits.
  const double binding = smaller(hydrogen_ionization_energy / boltzmann * inverse_temperature, 500.0);
  const double crowding = density * (1.0 / atomic_mass) * wavelength2 * std::sqrt(wavelength2) * std::exp(binding);
  return 2.0 / (1.0 + std::sqrt(1.0 + 4.0 * crowding));
}

// Electron scattering, bound-free and free-free: the paper's temp9 and temp10.
KOKKOS_FORCEINLINE_FUNCTION double total_opacity(double electrons, double kramers, double density, double temperature) {
  const double inverse_temperature = 1.0 / temperature;
  return electrons * (electron_scattering + kramers * density * square(inverse_temperature) * inverse_temperature *
                                                std::sqrt(inverse_temperature));
}

// Sets the ionization, opacity, extinction, vertical optical depth and column means.
void find_opacity(const RadiationFields& fields, const Field& density, const Field& a2, const Field& spin);

}  // namespace flaredisk
