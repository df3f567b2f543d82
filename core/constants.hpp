// Physical constants, in SI.
#pragma once

namespace flaredisk::constants {

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double solar_gm = 1.3271244e20;
inline constexpr double solar_mass = 1.98841e30;
inline constexpr double solar_radius = 6.957e8;
inline constexpr double solar_luminosity = 3.828e26;
inline constexpr double parsec = 3.0856775814913673e16;
inline constexpr double speed_of_light = 299792458.0;
inline constexpr double thomson_cross_section = 6.6524587321e-29;
inline constexpr double gravitational = solar_gm / solar_mass;
inline constexpr double day = 86400.0;
inline constexpr double year = 3.15576e7;
inline constexpr double degree = pi / 180.0;
inline constexpr double boltzmann = 1.380649e-23;
inline constexpr double stefan_boltzmann = 5.670374419e-8;
inline constexpr double planck = 6.62607015e-34;
inline constexpr double atomic_mass = 1.66053906660e-27;
inline constexpr double electron_mass = 9.1093837015e-31;
inline constexpr double hydrogen_ionization_energy = 2.1787094e-18;

}  // namespace flaredisk::constants
