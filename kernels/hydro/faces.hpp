// The two families of faces, and the rows that a sweep across them reads and writes.
#pragma once

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

// Components along R and z, or along a face's normal and its tangent.
struct Pair {
  double first, second;
};

// Faces of constant R. Their fluxes are for a unit of their area.
struct Cylinders {
  KOKKOS_FORCEINLINE_FUNCTION static Pair into_frame(int /*k*/, Pair v) { return v; }
  KOKKOS_FORCEINLINE_FUNCTION static Pair out_of_frame(int /*k*/, Pair v) { return v; }
  KOKKOS_FORCEINLINE_FUNCTION static double stretch(int /*k*/) { return 1.0; }
};

// Faces of constant theta, with the normal (-sin, cos). Their fluxes are for a unit of their shadow on the midplane.
struct Cones {
  Row sine, cosine, slope;

  KOKKOS_FORCEINLINE_FUNCTION Pair into_frame(int k, Pair v) const {
    return {cosine[k] * v.second - sine[k] * v.first, cosine[k] * v.first + sine[k] * v.second};
  }
  KOKKOS_FORCEINLINE_FUNCTION Pair out_of_frame(int k, Pair v) const { return into_frame(k, v); }
  // 1 / cos
  KOKKOS_FORCEINLINE_FUNCTION double stretch(int k) const { return cosine[k] + sine[k] * slope[k]; }
};

// Cells as a sweep sees them: `behind` and `ahead` are the pressures that each would have on its two faces, if it
// were in balance with gravity and rotation.
struct Cells {
  GasRows gas;
  Row behind, ahead;

  KOKKOS_FORCEINLINE_FUNCTION Cells shifted(int by) const {
    return {gas.shifted(by), behind.shifted(by), ahead.shifted(by)};
  }
};

// The change from a cell's centre to the face ahead. For the pressure, that is beyond its balance.
struct Slopes {
  Row pressure, v_r, v_z, spin, a2;

  KOKKOS_FORCEINLINE_FUNCTION Slopes shifted(int by) const {
    return {pressure.shifted(by), v_r.shifted(by), v_z.shifted(by), spin.shifted(by), a2.shifted(by)};
  }
};

struct Fluxes {
  Row mass, momentum_r, momentum_z, angular_momentum, energy;
};

// Which scratch rows hold what. The first group is kept between phases.
namespace rows {
inline constexpr int inner_pressure = 0, outer_pressure = 1, inverse_a2 = 2, hoop_stress = 3, heating = 4;
inline constexpr int radial_slopes = 5, radial_fluxes = 10;
inline constexpr int lower_pressure = 15, upper_pressure = 16, added_mass = 17, added_spin = 18;
inline constexpr int vertical_slopes = 19, vertical_fluxes = 24, joined_fluxes = 29, guesses = 34;
}  // namespace rows

// Five scratch rows from `first`, as Slopes or Fluxes.
template <class Group>
KOKKOS_FORCEINLINE_FUNCTION Group kept_rows(const HydroContext& context, const Lanes& lanes, int i, int first) {
  const auto row = [&](int n) { return context.scratch.kept(lanes, i, first + n); };
  return {row(0), row(1), row(2), row(3), row(4)};
}

template <class Group>
KOKKOS_FORCEINLINE_FUNCTION Group passing_rows(const HydroContext& context, const Lanes& lanes, int i, int first) {
  const auto row = [&](int n) { return context.scratch.passing(lanes, i, first + n); };
  return {row(0), row(1), row(2), row(3), row(4)};
}

// What crosses the lowest `count` layers of a cylinder, whose area for a unit of slope is `area`.
KOKKOS_INLINE_FUNCTION Load total_flux(const Lanes& lanes, const Mesh& mesh, const Fluxes& flux, int count,
                                       double area) {
  const Row width = mesh.width();
  const Sums sums = lanes.sums(count, [=](int k) {
    return Sums{flux.mass[k] * width[k], flux.angular_momentum[k] * width[k]};
  });
  return {area * sums.first, area * sums.second};
}

}  // namespace flaredisk
