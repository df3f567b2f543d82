#include "kernels/hydro/roe_stage.hpp"

#include "core/loops.hpp"
#include "kernels/hydro/cell_update.hpp"
#include "kernels/hydro/column.hpp"
#include "kernels/hydro/layer_diffusion.hpp"
#include "kernels/hydro/reconstruction.hpp"
#include "kernels/hydro/transport.hpp"

namespace flaredisk {
namespace {

// One stage: the fluxes of `source` carry the rings [0, end) from `start` to `out`.
struct Stage {
  HydroContext context;
  RingSteps steps;
  Gas source, start, out;
  int end;
  double step_share;  // a half for the predictor, and zero when only measuring

  KOKKOS_FUNCTION Fluxes held_fluxes(int level) const {
    const auto row = [&](int n) { return steps.held_fluxes[5 * level + n]; };
    return {row(0), row(1), row(2), row(3), row(4)};
  }
};

template <Motion motion, class Frame>
KOKKOS_FUNCTION void reconstruct(bool characteristic, double gamma, const Lanes& lanes, int count,
                                 const Stencil& stencil, const Frame& frame, const Slopes& out) {
  if (characteristic) {
    reconstruct_characteristic(lanes, count, stencil, frame, motion == Motion::adiabatic ? gamma : 1.0, out);
  } else {
    reconstruct_primitive<motion>(lanes, count, stencil, out);
  }
}

// The mean of two rows of fluxes.
KOKKOS_FUNCTION void blend_fluxes(const Lanes& lanes, int count, const Fluxes& first, const Fluxes& second,
                                  const Fluxes& out) {
  lanes.each_padded(count, [=](int k) {
    out.mass[k] = 0.5 * (first.mass[k] + second.mass[k]);
    out.momentum_r[k] = 0.5 * (first.momentum_r[k] + second.momentum_r[k]);
    out.momentum_z[k] = 0.5 * (first.momentum_z[k] + second.momentum_z[k]);
    out.angular_momentum[k] = 0.5 * (first.angular_momentum[k] + second.angular_momentum[k]);
    out.energy[k] = 0.5 * (first.energy[k] + second.energy[k]);
  });
}

struct Balance {
  KOKKOS_FUNCTION static void run(const Stage& stage, const Lanes& lanes, int i) {
    balance_radially(stage.context, lanes, stage.source, i);
  }
};

template <Motion motion>
struct RadialSlopes {
  KOKKOS_FUNCTION static void run(const Stage& stage, const Lanes& lanes, int i) {
    const HydroContext& context = stage.context;
    const auto cells = [&](int ring) { return radial_cells(context, lanes, stage.source, ring); };
    reconstruct<motion>(context.settings.characteristic, context.settings.gamma, lanes,
                        context.highest_top(i - 1, i + 1), {cells(i - 1), cells(i), cells(i + 1)}, Cylinders{},
                        kept_rows<Slopes>(context, lanes, i, rows::radial_slopes));
  }
};

// Through the inner face of ring i.
template <Motion motion, bool linear>
struct RadialFluxes {
  KOKKOS_FUNCTION static void run(const Stage& stage, const Lanes& lanes, int i) {
    const HydroContext& context = stage.context;
    const HydroSettings& settings = context.settings;
    const auto side = [&](int ring) {
      return Side{radial_cells(context, lanes, stage.source, ring),
                  kept_rows<Slopes>(context, lanes, ring, rows::radial_slopes)};
    };
    const Side inner = side(i - 1);
    const Side outer = side(i);
    const auto flux = kept_rows<Fluxes>(context, lanes, i, rows::radial_fluxes);
    if (is_exchange_face(context, i)) {
      exchange_fluxes(context, lanes, i, i == 0 ? outer.cells.gas : inner.cells.gas,
                      i == 0 ? outer.cells.behind : inner.cells.ahead, flux);
      return;
    }
    const int count = context.highest_top(i - 1, i);
    riemann_fluxes<motion, linear>(lanes, count, inner, outer, Cylinders{}, settings.gamma,
                                   context.mesh.ring[i].sqrt_r_in, flux);
    if (settings.alpha > 0.0 && settings.full_stress) {
      add_radial_stress<motion, true>(context, lanes, i, count, inner.cells, outer.cells, flux);
    } else if (settings.alpha > 0.0) {
      add_radial_stress<motion, false>(context, lanes, i, count, inner.cells, outer.cells, flux);
    }
    if (linear && i == stage.end && i < context.mesh.rings) {
      blend_fluxes(lanes, count, flux, flux, stage.held_fluxes(stage.steps.level(i - 1)));
    }
  }
};

template <Motion motion, bool linear>
struct VerticalFluxes {
  KOKKOS_FUNCTION static void run(const Stage& stage, const Lanes& lanes, int i, const Cells& cells,
                                  const Fluxes& flux) {
    const HydroContext& context = stage.context;
    const HydroSettings& settings = context.settings;
    const Mesh& mesh = context.mesh;
    const int top = context.top[i];
    const auto slopes = passing_rows<Slopes>(context, lanes, i, rows::vertical_slopes);
    if (linear) {
      const Stencil stencil{cells.shifted(-1), cells, cells.shifted(1)};
      if constexpr (motion == Motion::hydrostatic) {
        reconstruct_primitive<motion, false>(lanes, top, stencil, slopes);
      } else {
        reconstruct<motion>(settings.characteristic, settings.gamma, lanes, top, stencil,
                            Cones{mesh.sine(), mesh.cosine(), mesh.slope()}, slopes);
      }
      lanes.once([=] {
        slopes.pressure[-1] = -slopes.pressure[0];
        slopes.v_r[-1] = -slopes.v_r[0];
        slopes.v_z[-1] = slopes.v_z[0];
        slopes.spin[-1] = -slopes.spin[0];
        slopes.a2[-1] = -slopes.a2[0];
        slopes.pressure[top] = slopes.v_r[top] = slopes.v_z[top] = slopes.spin[top] = slopes.a2[top] = 0.0;
      });
    }
    const Side below{cells.shifted(-1), slopes.shifted(-1)};
    const Side above{cells, slopes};
    const Cones cones{mesh.edge_sine(), mesh.edge_cosine(), mesh.edge_slope()};
    if constexpr (motion == Motion::hydrostatic) {
      drift_fluxes<linear>(lanes, top + 1, below, above, cones.slope, mesh.ring[i].sqrt_r, flux);
    } else {
      riemann_fluxes<motion, linear>(lanes, top + 1, below, above, cones, settings.gamma, mesh.ring[i].sqrt_r, flux);
      if (top == mesh.layers) lanes.once([&] { close_cone<motion, linear>(below, top, cones, settings.gamma, flux); });
    }
    const Gas& gas = stage.source;
    if (settings.alpha > 0.0 && settings.full_stress) {
      add_vertical_stress<motion, true>(context, lanes, i, top + 1, gas[i - 1], cells, gas[i + 1], flux);
    } else if (settings.alpha > 0.0) {
      add_vertical_stress<motion, false>(context, lanes, i, top + 1, gas[i - 1], cells, gas[i + 1], flux);
    }
  }
};

// What the active layers of a freely moving ring gained from its inactive ones, less what its neighbours put into
// those.
KOKKOS_FUNCTION Load gain_at_lid(const HydroContext& context, int i, double dt, const RingFluxes& flux) {
  const RingGeometry& ring = context.mesh.ring[i];
  const Row width = context.mesh.width();
  const int top = context.top[i];
  Load gain = (-dt * ring.volume * ring.inverse_r) * Load{flux.vertical.mass[top], flux.vertical.angular_momentum[top]};
  const auto into_inactive = [&](const Fluxes& face, int count, double area) {
    for (int k = top; k < count; ++k)
      gain = gain + (dt * area * width[k]) * Load{face.mass[k], face.angular_momentum[k]};
  };
  into_inactive(flux.inner, context.highest_top(i - 1, i), -ring.inner_area);
  into_inactive(flux.outer, context.highest_top(i, i + 1), ring.outer_area);
  return gain;
}

KOKKOS_FUNCTION Load gain_at_floor(const HydroContext& context, const Lanes& lanes, int i) {
  const RingGeometry& ring = context.mesh.ring[i];
  const Row width = context.mesh.width();
  const int top = context.top[i];
  const Row added_mass = context.scratch.passing(lanes, i, rows::added_mass);
  const Row added_spin = context.scratch.passing(lanes, i, rows::added_spin);
  const double floored = lanes.sum(top, [=](int k) { return added_mass[k] * width[k]; });
  if (floored == 0.0) return {};
  return ring.volume * Load{floored, ring.sqrt_r * lanes.sum(top, [=](int k) { return added_spin[k] * width[k]; })};
}

template <Motion motion, bool linear>
struct Update {
  KOKKOS_FUNCTION static void run(const Stage& stage, const Lanes& lanes, int i) {
    const HydroContext& context = stage.context;
    const Mesh& mesh = context.mesh;
    const int level = stage.steps.level(i);
    const double step = stage.steps.dt * (1 << level), dt = stage.step_share * step;
    RingFluxes flux{kept_rows<Fluxes>(context, lanes, i, rows::radial_fluxes),
                    kept_rows<Fluxes>(context, lanes, i + 1, rows::radial_fluxes),
                    passing_rows<Fluxes>(context, lanes, i, rows::vertical_fluxes)};
    if (linear && dt > 0.0 && i > 0 && level > stage.steps.level(i - 1)) {
      const auto joined = passing_rows<Fluxes>(context, lanes, i, rows::joined_fluxes);
      blend_fluxes(lanes, context.highest_top(i - 1, i), flux.inner, stage.held_fluxes(level - 1), joined);
      flux.inner = joined;
    }

    const Cells vertical = balance_vertically(context, lanes, stage.source, i);
    VerticalFluxes<motion, linear>::run(stage, lanes, i, vertical, flux.vertical);
    const Cells radial = radial_cells(context, lanes, stage.source, i);
    const GasRows out = stage.out[i];
    if (context.settings.alpha > 0.0 && context.settings.full_stress) {
      const bool is_stiff =
          motion != Motion::adiabatic && dt > 0.0 && step * stage.steps.explicit_rate[i] > stage.steps.courant_number;
      if (is_stiff) guess_velocities<motion, linear>(context, lanes, i, stage.start[i], radial.gas);
      update_cells<motion, true>(context, lanes, i, dt, flux, radial, vertical, stage.start[i], out);
      if (is_stiff) diffuse_across_layers<motion>(context, lanes, i, step, vertical, out);
    } else {
      update_cells<motion, false>(context, lanes, i, dt, flux, radial, vertical, stage.start[i], out);
    }

    Load inner{};
    Load outer{};
    if (motion == Motion::hydrostatic || linear) {
      inner = total_flux(lanes, mesh, flux.inner, context.highest_top(i - 1, i), mesh.ring[i].inner_area);
    }
    if (motion == Motion::hydrostatic || (linear && i == mesh.rings - 1)) {
      outer = total_flux(lanes, mesh, flux.outer, context.highest_top(i, i + 1), mesh.ring[i].outer_area);
    }
    Column& column = context.column[i];
    if constexpr (motion == Motion::hydrostatic) {
      // Only the radial fluxes count: what drifts through the lid falls back as the column settles.
      const Load content = column.content + dt * (inner - outer);
      settle_column(context, lanes, out, i, content, linear && stage.steps.ends_cycle);
      if (linear) lanes.once([&] { column.content = content; });
    } else {
      extend_column(context, lanes, out, i);
      if (linear && dt > 0.0) {
        const Load at_lid = gain_at_lid(context, i, dt, flux);
        const Load at_floor = gain_at_floor(context, lanes, i);
        lanes.once([&] {
          column.added = column.added + at_lid + at_floor;
          column.through_lid = column.through_lid + at_lid;
        });
      }
    }
    if (linear) lanes.once([&] { record_fluxes(context, i, dt, inner, outer); });
    fill_ghost_rings(context, lanes, stage.out, i);
  }
};

template <Motion motion, bool linear>
void run_stage(const Stage& stage) {
  if constexpr (linear) {
    fuse_rings("roe corrector", 0, stage.end, stage, Phase<Balance, 2, 2>(), Phase<RadialSlopes<motion>, 1, 1>(),
               Phase<RadialFluxes<motion, true>, 0, 1>(), Phase<Update<motion, true>, 0, 0>());
  } else {
    fuse_rings("roe predictor", 0, stage.end, stage, Phase<Balance, 1, 1>(), Phase<RadialFluxes<motion, false>, 0, 1>(),
               Phase<Update<motion, false>, 0, 0>());
  }
}

template <bool linear>
void dispatch(const Stage& stage) {
  switch (stage.context.settings.motion) {
    case Motion::hydrostatic:
      return run_stage<Motion::hydrostatic, linear>(stage);
    case Motion::isothermal:
      return run_stage<Motion::isothermal, linear>(stage);
    case Motion::adiabatic:
      return run_stage<Motion::adiabatic, linear>(stage);
  }
}

}  // namespace

void predict(const HydroContext& context, const RingSteps& steps, int end, const Gas& gas, const Gas& half) {
  dispatch<false>({context, steps, gas, gas, half, end, 0.5});
}

void correct(const HydroContext& context, const RingSteps& steps, int end, const Gas& half, const Gas& gas) {
  dispatch<true>({context, steps, half, gas, gas, end, 1.0});
}

void measure_roe_fluxes(const HydroContext& context, const RingSteps& steps, const Gas& gas, const Gas& spare) {
  dispatch<true>({context, steps, gas, gas, spare, context.mesh.rings, 0.0});
}

}  // namespace flaredisk
