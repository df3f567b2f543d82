// One line of hydrogen along the observer's rays, in moving gas. The continuum is that of the batch's first frequency.
#pragma once

#include "kernels/light/medium.hpp"

namespace flaredisk {

struct CellMotion {
  double spin;  // v_phi sqrt(R), with R in equatorial radii. Within a cell the shear is Keplerian
  double v_r, v_z;
  double orbital_frequency;  // Kepler's
};

struct LineGas {
  double absorption, emission;  // per equatorial radius, and integrated over velocity
  double width;                 // thermal
  double escape;                // the chance that a photon is not absorbed again in the line
};

// Zero in blocks without gas.
void find_line_gas(const Medium& medium, int lower, int upper, const Kokkos::View<CellMotion*>& motion,
                   const Kokkos::View<LineGas*>& gas);

// Velocities away from the observer, at step * (n - half) for n from 0 to 2 half.
struct VelocityGrid {
  double step;
  int half;
  KOKKOS_FUNCTION int count() const { return 2 * half + 1; }
};

// The weighted sum over the rays of what the line adds to the continuum, at each velocity.
std::vector<double> find_line_excess(const Medium& medium, const Batch& batch, const Rays& rays,
                                     const Kokkos::View<CellMotion*>& motion, const Kokkos::View<LineGas*>& gas,
                                     VelocityGrid velocities);

// Replaces the thermal source by the photons that escape the line, less those that it takes from medium.light.
void make_line_the_source(const Medium& medium, const Kokkos::View<LineGas*>& gas);

}  // namespace flaredisk
