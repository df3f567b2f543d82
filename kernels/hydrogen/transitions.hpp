// How often hydrogen changes its level: by itself, and when electrons hit it (Johnson 1972, ApJ 174, 227).
#pragma once

#include "kernels/hydrogen/populations.hpp"

namespace flaredisk::hydrogen {

// Of level 2, a quarter of which is 2s.
inline constexpr double two_photon_decay = 8.229 / 4.0;

// Einstein's A.
inline double spontaneous_decay(int lower, int upper) {
  return 8.0 * constants::pi * square(line_frequency(lower, upper) / constants::speed_of_light) *
         classical_line_strength * oscillator_strength(lower, upper) * statistical_weight(lower) /
         statistical_weight(upper);
}

// exp(x) E_1(x), by its series or its continued fraction (Abramowitz & Stegun 5.1.11 and 5.1.22).
inline double scaled_exponential_integral(double x) {
  if (x < 2.0) {
    constexpr double euler = 0.57721566490153286;
    double sum = -euler - std::log(x), term = -1.0;
    for (int n = 1; n <= 24; ++n) sum += (term *= -x / n) / n;
    return std::exp(x) * sum;
  }
  double tail = 0.0;
  for (int n = 50; n > 0; --n) tail = n * n / (x + 2.0 * n + 1.0 - tail);
  return 1.0 / (x + 1.0 - tail);
}

namespace johnson {

inline double r(int n) { return n == 1 ? 0.45 : 1.94 * std::pow(n, -1.57); }
inline double b(int n) { return n == 1 ? -0.603 : (4.0 + (-18.63 + (36.24 - 28.09 / n) / n) / n) / n; }

// The mean speed of the electrons, times the area of Bohr's first orbit.
inline double swept_volume(double temperature) {
  using namespace constants;
  constexpr double bohr_radius = 5.29177210903e-11;
  return std::sqrt(8.0 * boltzmann * temperature / (pi * electron_mass)) * pi * bohr_radius * bohr_radius;
}

}  // namespace johnson

// The rate coefficient from `upper` to `lower`: Johnson's for excitation, turned round by detailed balance.
inline double collisional_decay(int lower, int upper, double temperature) {
  const double n2 = square(lower), x = 1.0 - n2 / square(upper);
  const double y = photon_energy_ratio(line_frequency(lower, upper), temperature), z = y + johnson::r(lower) * x;
  const double a = 2.0 * n2 * oscillator_strength(lower, upper) / x;
  const double b = 4.0 * n2 * n2 * (1.0 + (4.0 / 3.0 + johnson::b(lower) / x) / x) / (square(upper * x) * upper);
  const auto term = [&](double t) {
    const double e1 = scaled_exponential_integral(t), e2 = 1.0 - t * e1;
    return std::exp(y - t) * (a * (1.0 / t + 0.5) * e1 + (b - a * std::log(2.0 * n2 / x)) * e2 / t);
  };
  return johnson::swept_volume(temperature) * 2.0 * n2 / x * y * y * (term(y) - term(z)) * n2 / square(upper);
}

// The rate coefficient from level n to the continuum.
inline double collisional_ionization(int n, double temperature) {
  const double y = photon_energy_ratio(edge_frequency(n), temperature), z = y + johnson::r(n);
  // The integral of g(x) / x^4 from 1 on. With u = 1 / x it is that of a quartic, for which Boole's rule is exact.
  const auto gaunt = [=](double u) { return u * u * bound_gaunt_factor(n, 1.0 / u); };
  const double moment = (32.0 * gaunt(0.25) + 12.0 * gaunt(0.5) + 32.0 * gaunt(0.75) + 7.0 * gaunt(1.0)) / 90.0;
  const double a = 32.0 / (3.0 * std::sqrt(3.0) * constants::pi) * n * moment;
  const double b = 2.0 / 3.0 * n * n * (5.0 + johnson::b(n));
  const auto term = [&](double t) {
    const double e1 = scaled_exponential_integral(t), xi = 1.0 / t - 2.0 * e1 + 1.0 - t * e1;
    return std::exp(-t) * (a * e1 / t + (b - a * std::log(2.0 * n * n)) * xi);
  };
  return johnson::swept_volume(temperature) * 2.0 * n * n * y * y * (term(y) - term(z));
}

}  // namespace flaredisk::hydrogen
