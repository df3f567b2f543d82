// What is done to a ring after its active cells have been advanced.
#pragma once

#include "kernels/hydro/edges.hpp"

namespace flaredisk {

KOKKOS_INLINE_FUNCTION void mirror_midplane(const Lanes& lanes, const GasRows& gas) {
  lanes.once([=] {
    gas.density[-1] = gas.density[0];
    gas.v_r[-1] = gas.v_r[0];
    gas.v_z[-1] = -gas.v_z[0];
    gas.spin[-1] = gas.spin[0];
  });
}

// The mass and angular momentum in the lowest `count` layers of ring i.
KOKKOS_INLINE_FUNCTION Load ring_content(const Mesh& mesh, const Lanes& lanes, const GasRows& gas, int i, int count) {
  const Row width = mesh.width();
  const double volume = mesh.ring[i].volume;
  const Sums sums = lanes.sums(count, [=](int k) {
    return Sums{gas.density[k] * width[k], gas.density[k] * width[k] * gas.spin[k]};
  });
  return {volume * sums.first, volume * mesh.ring[i].sqrt_r * sums.second};
}

// Hydrostatic mode: spreads the ring's mass into vertical balance. v_r and the spin stay at their cells, shifted
// evenly so that the ring keeps its mean radial velocity and has the given angular momentum. Unless `whole`, it
// writes only the layers that the next stage reads.
KOKKOS_INLINE_FUNCTION void settle_column(const HydroContext& context, const Lanes& lanes, const GasRows& gas, int i,
                                          const Load& content, bool whole = true) {
  const RingGeometry& ring = context.mesh.ring[i];
  const Row width = context.mesh.width();
  const Row shape = context.shape[i];
  const int top = context.top[i];
  const double top_v_r = gas.v_r[top - 1];
  const double top_spin = gas.spin[top - 1];
  // Taking the means relative to the lid's values counts the inactive layers too.
  const double mass = content.mass;
  const Sums lags = lanes.sums(top, [=](int k) {
    return Sums{(gas.density[k] - mass * shape[k]) * width[k] * (gas.v_r[k] - top_v_r),
                shape[k] * width[k] * (gas.spin[k] - top_spin)};
  });
  const double v_r_shift = ring.volume / mass * lags.first;
  const double spin_shift = content.angular_momentum / (mass * ring.sqrt_r) - top_spin - ring.volume * lags.second;
  lanes.each_padded((whole ? context.mesh.layers : context.highest_top(i - 2, i + 2)) + 1, [=](int k) {
    const double v_r = gas.v_r[k];
    const double spin = gas.spin[k];
    gas.density[k] = mass * shape[k];
    gas.v_r[k] = (k < top ? v_r : top_v_r) + v_r_shift;
    gas.spin[k] = (k < top ? spin : top_spin) + spin_shift;
  });
  mirror_midplane(lanes, gas);
}

// Free mode: rests the inactive layers on the highest active one, in vertical balance.
KOKKOS_INLINE_FUNCTION void extend_column(const HydroContext& context, const Lanes& lanes, const GasRows& gas, int i) {
  const int top = context.top[i];
  const int layers = context.mesh.layers;
  const Row shape = context.shape[i];
  const double scale = gas.density[top - 1] / shape[top - 1];
  const double top_v_r = gas.v_r[top - 1];
  const double top_v_z = top == layers ? gas.v_z[top - 1] : 0.0;
  const double top_spin = gas.spin[top - 1];
  const GasRows above = gas.shifted(top);
  const Row shape_above = shape.shifted(top);
  lanes.each(layers + 1 - top, [=](int k) {
    above.density[k] = scale * shape_above[k];
    above.v_r[k] = top_v_r;
    above.v_z[k] = top_v_z;
    above.spin[k] = top_spin;
  });
  mirror_midplane(lanes, gas);
  if (context.settings.motion != Motion::adiabatic) return;
  const Row closure_a2 = context.closure_a2[i].shifted(top);
  lanes.each(layers - top, [=](int k) { above.a2[k] = closure_a2[k]; });
  lanes.once([=] {
    gas.a2[-1] = gas.a2[0];
    gas.a2[layers] = gas.a2[layers - 1];
  });
}

KOKKOS_FORCEINLINE_FUNCTION Load operator+(const Load& a, const Load& b) {
  return {a.mass + b.mass, a.angular_momentum + b.angular_momentum};
}

KOKKOS_FORCEINLINE_FUNCTION Load operator-(const Load& a, const Load& b) {
  return {a.mass - b.mass, a.angular_momentum - b.angular_momentum};
}

KOKKOS_FORCEINLINE_FUNCTION Load operator*(double factor, const Load& load) {
  return {factor * load.mass, factor * load.angular_momentum};
}

// Enters a finished step's radial fluxes in the ring's books.
KOKKOS_INLINE_FUNCTION void record_fluxes(const HydroContext& context, int i, double dt, const Load& inner,
                                          const Load& outer) {
  Column& column = context.column[i];
  column.inner_flux = inner;
  column.outer_flux = outer;
  column.passed = column.passed + dt * inner;
  if (i == 0) column.added = column.added + dt * inner;
  if (i != context.mesh.rings - 1) return;
  column.added = column.added - dt * outer;
  context.column[i + 1].passed = context.column[i + 1].passed + dt * outer;
}

}  // namespace flaredisk
