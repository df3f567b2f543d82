// Advances the active cells of one ring by the fluxes through their faces.
#pragma once

#include "kernels/hydro/balance.hpp"

namespace flaredisk {

// A freely moving cell keeps at least this share of the density that it would have in vertical balance.
inline constexpr double density_floor = 1e-4;

// It also keeps this share of the density on which its forces were taken. Ahead of a front into near vacuum, the half
// step may bring a cell a thousand times the gas that the whole step does.
inline constexpr double least_inertia = 1.0 / 3.0;

struct RingFluxes {
  Fluxes inner, outer, vertical;
};

// `radial` and `vertical` are the cells that made the fluxes; the step starts from `start`, and ends in `out`.
template <Motion motion, bool full_stress>
KOKKOS_INLINE_FUNCTION void update_cells(const HydroContext& context, const Lanes& lanes, int i, double dt,
                                         const RingFluxes& flux, const Cells& radial, const Cells& vertical,
                                         const GasRows& start, const GasRows& out) {
  const HydroSettings settings = context.settings;
  const RingGeometry ring = context.mesh.ring[i];
  const double inner_share = dt * ring.inner_area / ring.volume;
  const double outer_share = dt * ring.outer_area / ring.volume;
  const double inverse_sqrt_r = ring.sqrt_r * ring.inverse_r;
  const double least_mass = density_floor * context.column[i].content.mass;
  const double heat_capacity = 1.0 / (settings.gamma - 1.0);
  const double well_depth = settings.gm * ring.inverse_r;
  const double kept_heat = motion == Motion::adiabatic && dt > 0.0
                               ? std::exp(-dt * std::sqrt(well_depth) * ring.inverse_r / settings.relaxation_time)
                               : 1.0;
  const bool viscous = settings.alpha > 0.0;
  const Mesh& mesh = context.mesh;
  const Row inverse_width = mesh.inverse_width(), edge_slope = mesh.edge_slope(), cosine = mesh.cosine();
  const Row lower_step = mesh.lower_step(), upper_step = mesh.upper_step();
  const Row shape = context.shape[i], closure_a2 = context.closure_a2[i];
  const Row inverse_a2 = context.scratch.kept(lanes, i, rows::inverse_a2);
  const Row added_mass = context.scratch.passing(lanes, i, rows::added_mass);
  const Row added_spin = context.scratch.passing(lanes, i, rows::added_spin);
  const Row inner_hoop = context.scratch.kept(lanes, i, rows::hoop_stress);
  const Row outer_hoop = context.scratch.kept(lanes, i + 1, rows::hoop_stress);
  const Row inner_heating = context.scratch.kept(lanes, i, rows::heating);
  const Row outer_heating = context.scratch.kept(lanes, i + 1, rows::heating);

  lanes.each_padded(context.top[i], [=](int k) {
    const double cone_share = dt * ring.inverse_r * inverse_width[k];
    const auto gain = [=](Row inner, Row outer, Row cones) {
      return inner_share * inner[k] - outer_share * outer[k] + cone_share * (cones[k] - cones[k + 1]);
    };
    const double old_density = start.density[k];
    const double old_v_r = start.v_r[k];
    const double old_v_z = motion == Motion::hydrostatic ? 0.0 : start.v_z[k];
    const double pressure = radial.gas.density[k] * radial.gas.a2[k];

    // Gravity, rotation and the curvature of the faces act through the balanced pressures. What is too steep for
    // those acts directly.
    const double pull = outward_pull(radial.gas.spin[k], settings.gm, cosine[k]);
    const double log_change = pull * inverse_a2[k] * ring.outer_step;
    double push_r = gain(flux.inner.momentum_r, flux.outer.momentum_r, flux.vertical.momentum_r) +
                    outer_share * radial.ahead[k] - inner_share * radial.behind[k] +
                    2.0 * dt * ring.inverse_width * pressure * (log_change - resolved(log_change));
    if (full_stress) push_r -= 0.5 * dt * ring.inverse_r * (inner_hoop[k] + outer_hoop[k]);
    double push_z = 0.0;
    if (motion != Motion::hydrostatic) {
      push_r += cone_share * (edge_slope[k] * vertical.behind[k] - edge_slope[k + 1] * vertical.ahead[k]);
      push_z = gain(flux.inner.momentum_z, flux.outer.momentum_z, flux.vertical.momentum_z) +
               cone_share * (vertical.ahead[k] - vertical.behind[k]);
    }

    const double mass = gain(flux.inner.mass, flux.outer.mass, flux.vertical.mass);
    const double torque =
        inverse_sqrt_r * gain(flux.inner.angular_momentum, flux.outer.angular_momentum, flux.vertical.angular_momentum);
    // The floor's gas moves as the cell did. In hydrostatic mode this density is only a weight.
    const double floor = larger(least_inertia * radial.gas.density[k],
                                motion == Motion::hydrostatic ? least_inertia * old_density : least_mass * shape[k]);
    const double density = larger(old_density + mass, floor);
    const double inverse_density = 1.0 / density;
    const double v_r = old_v_r + (push_r - mass * old_v_r) * inverse_density;
    const double v_z = old_v_z + (push_z - mass * old_v_z) * inverse_density;
    const double old_spin = start.spin[k];

    if (motion == Motion::adiabatic) {
      // The energy leaves out the orbital motion, whose Mach number of 50 would drown the heat in round-off.
      const double work =
          pull * (outer_share * flux.outer.mass[k] * ring.outer_step -
                  inner_share * flux.inner.mass[k] * ring.inner_step) +
          cone_share * well_depth * (flux.vertical.mass[k + 1] * upper_step[k] - flux.vertical.mass[k] * lower_step[k]);
      const double heating = 0.5 * dt * pressure * (inner_heating[k] + outer_heating[k]);
      const double old_energy = heat_capacity * start.a2[k] + 0.5 * (square(old_v_r) + square(old_v_z));
      const double energy = old_energy + (gain(flux.inner.energy, flux.outer.energy, flux.vertical.energy) + work +
                                          (viscous ? heating : 0.0) - mass * old_energy) *
                                             inverse_density;
      const double a2 =
          larger((energy - 0.5 * (square(v_r) + square(v_z))) * (settings.gamma - 1.0), settings.least_a2);
      out.a2[k] = closure_a2[k] + kept_heat * (a2 - closure_a2[k]);
    }
    if (motion != Motion::hydrostatic) {
      added_mass[k] = density - (old_density + mass);
      added_spin[k] = added_mass[k] * old_spin;
      out.v_z[k] = v_z;
    }
    out.density[k] = density;
    out.v_r[k] = v_r;
    out.spin[k] = old_spin + (torque - mass * old_spin) * inverse_density;
  });
}

}  // namespace flaredisk
