// Statistical and thermal equilibrium of one zone, by Newton's method.
#pragma once

#include "kernels/nlte/zone_rates.hpp"

namespace flaredisk::nlte {

// The relative changes of the populations and of n_e that statistical equilibrium asks for, and the net heating that
// is then left; each at the present temperature, and its slope by ln T.
struct Correction {
  double change[energy_index], change_slope[energy_index];
  double heating, heating_slope;
};

// Gaussian elimination of all but the temperature. It uses up `linear`.
FLAREDISK_OWN_REGISTERS KOKKOS_INLINE_FUNCTION Correction eliminate(Linearised& linear) {
  auto& slope = linear.slope;
  double* gain = linear.gains.of;
  // An excited level's own loss outweighs the rest of its column, so the diagonal serves as the pivot.
  for (int pivot = levels - 1; pivot > 0; --pivot) {
    const double inverse = 1.0 / slope[pivot][pivot];
    for (int row = 0; row < unknowns; ++row) {
      if (row == pivot) continue;
      const double factor = slope[row][pivot] * inverse;
      private_each(unknowns, [&](int n) { slope[row][n] -= factor * slope[pivot][n]; });
      gain[row] -= factor * gain[pivot];
    }
  }
  // The ground level's row is now all recombination less all ionisation. Collisions ionise in proportion to n_e, which
  // would draw the steps toward n_e = 0; so while ionisation wins, the row is taken over n_e.
  const double by_ground = smaller(slope[0][0], 0.0),
               by_electrons = larger(slope[0][electron_index] - smaller(gain[0], 0.0), 0.0);
  const double* count = slope[electron_index];
  const double determinant = by_ground * count[electron_index] - by_electrons * count[0];
  // Fills `change` for the right-hand side -excess(row), and returns what that leaves of the energy's.
  const auto solve = [&](auto excess, double* change) {
    change[0] = (by_electrons * excess(electron_index) - count[electron_index] * excess(0)) / determinant;
    change[electron_index] = (count[0] * excess(0) - by_ground * excess(electron_index)) / determinant;
    const auto left = [&](int row) {
      return excess(row) + slope[row][0] * change[0] + slope[row][electron_index] * change[electron_index];
    };
    for (int n = 1; n < levels; ++n) change[n] = -left(n) / slope[n][n];
    return left(energy_index);
  };
  Correction result{};
  result.heating = solve([&](int row) { return gain[row]; }, result.change);
  result.heating_slope = solve([&](int row) { return slope[row][energy_index]; }, result.change_slope);
  return result;
}

// Limits the steps of one logarithm. The limit halves when they turn round, so that they cannot cycle.
struct StepLimit {
  double reach = 1.0, last = 0.0;

  KOKKOS_FUNCTION double take(double step, double largest) {
    reach = step * last < 0.0 ? 0.5 * reach : smaller(1.2 * reach, 1.0);
    return last = clamped(step, -reach * largest, reach * largest);
  }
};

enum class Temperature { balanced, held };

// Moves the zone to equilibrium, and says whether a step fell below `tolerance`; the error is then about its square.
// The temperature stays between `coldest` and `hottest`.
KOKKOS_INLINE_FUNCTION bool balance_zone(const AtomTable& atom, const Surroundings& around, double tolerance,
                                         Zone& zone, Temperature temperature = Temperature::balanced) {
  constexpr int most_steps = 100;
  constexpr double largest_step = 2.5, largest_warming = 0.15;
  StepLimit limits[unknowns];
  Linearised linear;
  for (int iteration = 0; iteration < most_steps; ++iteration) {
    linearise(atom, around, zone, linear);
    const Correction correction = eliminate(linear);
    double size = 0.0;
    for (const double change : correction.change) size = larger(std::fabs(change), size);
    if (!(size < 1e300) || !(std::fabs(correction.heating) < 1e300)) return false;

    // The heating means something only near statistical equilibrium. Where it grows with T, no stable root is near.
    double warming = 0.0;
    if (temperature == Temperature::balanced && size < 0.3) {
      const double wanted = correction.heating_slope < 0.0 ? -correction.heating / correction.heating_slope
                                                           : std::copysign(1.0, correction.heating);
      const double allowed =
          clamped(wanted, std::log(coldest / zone.temperature), std::log(hottest / zone.temperature));
      size = larger(size, 3.0 * std::fabs(allowed));
      warming = limits[energy_index].take(allowed, largest_warming);
      zone.temperature *= std::exp(warming);
    }
    for (int n = 0; n < energy_index; ++n) {
      const double step = limits[n].take(std::log(larger(1.0 + correction.change[n], 1e-3)), largest_step);
      const double with_warming =
          clamped(warming * correction.change_slope[n], -2.0 * largest_step, 2.0 * largest_step);
      (n == electron_index ? zone.electrons : zone.level[n]) *= std::exp(step + with_warming);
    }
    zone = with_nuclei(zone, around.nuclei);
    if (size < tolerance) return true;
  }
  return false;
}

}  // namespace flaredisk::nlte
