// The inviscid fluxes through a row of faces.
#pragma once

#include "kernels/hydro/faces.hpp"
#include "kernels/hydro/roe.hpp"

namespace flaredisk {

// The cells on one side of a row of faces.
struct Side {
  Cells cells;
  Slopes slopes;
};

struct SideValues {
  double pressure;
  Pair velocity;
  double spin, a2;
};

// `toward` is 1 for the face ahead and -1 for the face behind. Without `linear`, the slopes are not read.
template <Motion motion, bool linear, int toward>
KOKKOS_FORCEINLINE_FUNCTION SideValues values_at_face(const Side& side, int k) {
  const auto value = [=](Row centre, Row slope) { return linear ? centre[k] + toward * slope[k] : centre[k]; };
  const GasRows& gas = side.cells.gas;
  return {value(toward > 0 ? side.cells.ahead : side.cells.behind, side.slopes.pressure),
          {value(gas.v_r, side.slopes.v_r), motion == Motion::hydrostatic ? 0.0 : value(gas.v_z, side.slopes.v_z)},
          value(gas.spin, side.slopes.spin),
          motion == Motion::adiabatic ? value(gas.a2, side.slopes.a2) : gas.a2[k]};
}

// Solves one face, whose velocities are in its own frame.
template <Motion motion>
KOKKOS_FORCEINLINE_FUNCTION Conserved riemann_flux(const AdiabaticEos& eos, const SideValues& left,
                                                   const SideValues& right) {
  const auto state = [](const SideValues& side, double inverse_a2) {
    return FaceState{side.pressure * inverse_a2, side.velocity.first, side.velocity.second, side.pressure};
  };
  if (motion == Motion::adiabatic) return roe_flux(eos, state(left, 1.0 / left.a2), state(right, 1.0 / right.a2));
  // With one temperature for both sides, a jump in temperature at even pressure moves nothing.
  return roe_flux(IsothermalEos{0.5 * (left.a2 + right.a2)}, state(left, 0.0), state(right, 0.0));
}

// Angular momentum rides on the mass flux, so that it stays within its neighbours' range.
template <Motion motion, class Frame>
KOKKOS_FORCEINLINE_FUNCTION void store_flux(const Fluxes& out, int k, const Frame& frame, const Conserved& flux,
                                            double left_j, double right_j) {
  const double stretch = frame.stretch(k);
  const Pair momentum = frame.out_of_frame(k, {stretch * flux.normal, stretch * flux.tangent});
  out.mass[k] = stretch * flux.mass;
  out.momentum_r[k] = momentum.first;
  out.angular_momentum[k] = stretch * flux.mass * (flux.mass > 0.0 ? left_j : right_j);
  if (motion != Motion::hydrostatic) out.momentum_z[k] = momentum.second;
  if (motion == Motion::adiabatic) out.energy[k] = stretch * flux.energy;
}

template <Motion motion, bool linear, class Frame>
KOKKOS_INLINE_FUNCTION void riemann_fluxes(const Lanes& lanes, int count, const Side& left, const Side& right,
                                           const Frame& frame, double gamma, double sqrt_r, const Fluxes& out) {
  const AdiabaticEos eos{gamma, 1.0 / (gamma - 1.0)};
  lanes.each_padded(count, [=](int k) {
    SideValues behind = values_at_face<motion, linear, 1>(left, k);
    SideValues ahead = values_at_face<motion, linear, -1>(right, k);
    behind.velocity = frame.into_frame(k, behind.velocity);
    ahead.velocity = frame.into_frame(k, ahead.velocity);
    store_flux<motion>(out, k, frame, riemann_flux<motion>(eos, behind, ahead), sqrt_r * behind.spin,
                       sqrt_r * ahead.spin);
  });
}

// Makes face k, above the cells `below`, a free-slip wall.
template <Motion motion, bool linear>
KOKKOS_INLINE_FUNCTION void close_cone(const Side& below, int k, const Cones& frame, double gamma, const Fluxes& out) {
  SideValues inside = values_at_face<motion, linear, 1>(below, k);
  inside.velocity = frame.into_frame(k, inside.velocity);
  SideValues mirrored = inside;
  mirrored.velocity.first = -inside.velocity.first;
  const double push = riemann_flux<motion>({gamma, 1.0 / (gamma - 1.0)}, inside, mirrored).normal;
  store_flux<motion>(out, k, frame, {0.0, push, 0.0, 0.0}, 0.0, 0.0);
}

// With no vertical motion no sound crosses a cone: the gas only drifts through it, at -v_r tan(theta).
template <bool linear>
KOKKOS_INLINE_FUNCTION void drift_fluxes(const Lanes& lanes, int count, const Side& below, const Side& above,
                                         const Row& slope, double sqrt_r, const Fluxes& out) {
  lanes.each_padded(count, [=](int k) {
    const SideValues lower = values_at_face<Motion::hydrostatic, linear, 1>(below, k);
    const SideValues upper = values_at_face<Motion::hydrostatic, linear, -1>(above, k);
    const double mass =
        -slope[k] * (lower.velocity.first + upper.velocity.first) * below.cells.ahead[k] / (lower.a2 + upper.a2);
    out.mass[k] = mass;
    out.momentum_r[k] = mass * (mass > 0.0 ? lower.velocity.first : upper.velocity.first);
    out.angular_momentum[k] = mass * sqrt_r * (mass > 0.0 ? lower.spin : upper.spin);
  });
}

}  // namespace flaredisk
