// The pressure that a cell would have on its faces, if it were in balance with gravity and rotation.
// Only departures from it are reconstructed and exert a force, so any disk in balance stays so to round-off.
#pragma once

#include "kernels/hydro/faces.hpp"

namespace flaredisk {

// The most by which ln P may change from a centre to a face. Steeper layers are left inactive.
inline constexpr double steepest_balance = 2.0;

KOKKOS_FORCEINLINE_FUNCTION double resolved(double log_change) {
  return clamped(log_change, -steepest_balance, steepest_balance);
}

KOKKOS_FORCEINLINE_FUNCTION double balance_factor(double log_change) { return exp_of_small(resolved(log_change)); }

// R^2 times the outward acceleration along a cone, from rotation less gravity.
KOKKOS_FORCEINLINE_FUNCTION double outward_pull(double spin, double gm, double cosine) {
  return spin * spin - gm * cosine;
}

KOKKOS_FORCEINLINE_FUNCTION Cells radial_cells(const HydroContext& context, const Lanes& lanes, const Gas& gas, int i) {
  return {gas[i], context.scratch.kept(lanes, i, rows::inner_pressure),
          context.scratch.kept(lanes, i, rows::outer_pressure)};
}

// Fills the rows of radial_cells(), and rows::inverse_a2.
KOKKOS_INLINE_FUNCTION void balance_radially(const HydroContext& context, const Lanes& lanes, const Gas& gas, int i) {
  const Cells cells = radial_cells(context, lanes, gas, i);
  const Row inverse_a2 = context.scratch.kept(lanes, i, rows::inverse_a2);
  const Row cosine = context.mesh.cosine();
  const double gm = context.settings.gm;
  const double inner_step = context.mesh.ring[i].inner_step;
  const double outer_step = context.mesh.ring[i].outer_step;
  lanes.each_padded(context.highest_top(i - 2, i + 2), [=](int k) {
    const double pressure = cells.gas.density[k] * cells.gas.a2[k];
    inverse_a2[k] = 1.0 / cells.gas.a2[k];
    const double pull = outward_pull(cells.gas.spin[k], gm, cosine[k]) * inverse_a2[k];
    cells.behind[k] = pressure * balance_factor(pull * inner_step);
    cells.ahead[k] = pressure * balance_factor(pull * outer_step);
  });
}

// The same across the cones, after balance_radially(). The ghost layers are in balance with their neighbours.
KOKKOS_INLINE_FUNCTION Cells balance_vertically(const HydroContext& context, const Lanes& lanes, const Gas& gas,
                                                int i) {
  const Cells cells{gas[i], context.scratch.passing(lanes, i, rows::lower_pressure),
                    context.scratch.passing(lanes, i, rows::upper_pressure)};
  const int top = context.top[i];
  if (context.settings.motion == Motion::hydrostatic) {
    // Both cells of a face give it the same pressure.
    const Row face_a2 = context.face_a2[i];
    lanes.each_padded(top + 1, [=](int k) { cells.behind[k] = cells.gas.density[k] * face_a2[k]; });
    return {cells.gas, cells.behind, cells.behind.shifted(1)};
  }
  const Row inverse_a2 = context.scratch.kept(lanes, i, rows::inverse_a2);
  const Row lower_step = context.mesh.lower_step();
  const Row upper_step = context.mesh.upper_step();
  const double well_depth = context.settings.gm * context.mesh.ring[i].inverse_r;
  const auto at_face = [=](int k, Row step) {
    return cells.gas.density[k] * cells.gas.a2[k] * balance_factor(well_depth * inverse_a2[k] * step[k]);
  };
  lanes.each_padded(top, [=](int k) {
    cells.behind[k] = at_face(k, lower_step);
    cells.ahead[k] = at_face(k, upper_step);
  });
  lanes.once([=] {
    cells.ahead[-1] = cells.behind[0];
    cells.behind[top] = cells.ahead[top - 1];
  });
  return cells;
}

}  // namespace flaredisk
