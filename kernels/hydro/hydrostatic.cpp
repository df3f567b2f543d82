#include "kernels/hydro/hydrostatic.hpp"

#include "core/loops.hpp"
#include "kernels/hydro/balance.hpp"
#include "kernels/hydro/column.hpp"

namespace flaredisk {
namespace {

// The pressure stops falling at 1e-100 of the midplane's, so that products of densities stay in range.
constexpr double deepest_log_pressure = -230.0;

KOKKOS_FUNCTION void find_ring_face_a2(const HydroContext& context, const Lanes& lanes, const Row& a2, int i) {
  const Row face_a2 = context.face_a2[i], shape = context.shape[i];
  const Row lower_step = context.mesh.lower_step(), upper_step = context.mesh.upper_step();
  const double well_depth = context.settings.gm * context.mesh.ring[i].inverse_r;
  const auto at_face = [=](int k, Row step) { return a2[k] * balance_factor(well_depth * step[k] / a2[k]); };
  const int top = context.top[i];
  lanes.each(top, [=](int k) { face_a2[k] = at_face(k, lower_step); });
  lanes.once([=] { face_a2[top] = at_face(top - 1, upper_step) * (shape[top - 1] / shape[top]); });
}

// Sets the ring's shape and top, with the same steps in ln P as balance_vertically() takes.
// At one temperature this is the paper's base6.
KOKKOS_FUNCTION void find_shape(const HydroContext& context, const Lanes& lanes, const Row& a2, int i) {
  const Mesh& mesh = context.mesh;
  const int layers = mesh.layers;
  const Row shape = context.shape[i];
  const Row inverse_a2 = context.scratch.passing(lanes, i, 0);
  const Row log_pressure = context.scratch.passing(lanes, i, 1);
  const Row lower_step = mesh.lower_step();
  const Row upper_step = mesh.upper_step();
  const Row width = mesh.width();
  const double well_depth = context.settings.gm * mesh.ring[i].inverse_r;
  const double least_active = std::log(context.settings.active_fraction);

  lanes.each_padded(layers, [=](int k) { inverse_a2[k] = 1.0 / a2[k]; });
  lanes.once([&] {
    double level = 0.0;
    int active = 1;
    log_pressure[0] = 0.0;
    for (int k = 1; k < layers; ++k) {
      const double rise = well_depth * upper_step[k] * inverse_a2[k];
      level += well_depth * (upper_step[k - 1] * inverse_a2[k - 1] - lower_step[k] * inverse_a2[k]);
      log_pressure[k] = larger(level, deepest_log_pressure);
      if (active == k && level > larger(least_active, 0.5 * deepest_log_pressure) && rise > -steepest_balance) ++active;
    }
    context.top[i] = active;
  });
  lanes.each(layers, [=](int k) { shape[k] = std::exp(log_pressure[k]) * inverse_a2[k]; });
  const double scale = 1.0 / (mesh.ring[i].volume * lanes.sum(layers, [=](int k) { return shape[k] * width[k]; }));
  lanes.each_padded(layers, [=](int k) { shape[k] *= scale; });
  lanes.once([=] { shape[layers] = shape[layers - 1]; });
}

KOKKOS_FUNCTION void spread_column(const HydroContext& context, const Lanes& lanes, const GasRows& gas, int i) {
  if (context.settings.motion == Motion::adiabatic) {
    copy_row(lanes, context.mesh.layers, context.closure_a2[i], gas.a2);
  }
  find_shape(context, lanes, gas.a2, i);
  const Row shape = context.shape[i];
  const double mass = context.column[i].content.mass;
  lanes.each_padded(context.mesh.layers + 1, [=](int k) { gas.density[k] = mass * shape[k]; });
  mirror_midplane(lanes, gas);
}

// Gas that has crossed the lid falls back. It is little, but over many orbits it would outweigh the net outflow.
// A ring that is nearly empty cannot take it, and it stays in the books.
KOKKOS_FUNCTION void undo_lid_crossings(const HydroContext& context, const Lanes& lanes, const GasRows& gas, int i,
                                        const Load& content) {
  constexpr double largest_share = 0.1;
  const Load crossed = context.column[i].through_lid;
  if (!(std::fabs(crossed.mass) < largest_share * content.mass)) return;
  const Load wanted = content - crossed;
  const double scale = wanted.mass / content.mass;
  const double spin_shift =
      (wanted.angular_momentum - scale * content.angular_momentum) / (wanted.mass * context.mesh.ring[i].sqrt_r);
  lanes.each(context.top[i], [=](int k) {
    gas.density[k] *= scale;
    gas.spin[k] += spin_shift;
  });
  extend_column(context, lanes, gas, i);
}

// When the lid moves, the gas that it uncovers or buries enters the books.
KOKKOS_FUNCTION void move_lid(const HydroContext& context, const Lanes& lanes, const GasRows& gas, int i) {
  const Load before = ring_content(context.mesh, lanes, gas, i, context.top[i]);
  undo_lid_crossings(context, lanes, gas, i, before);
  find_shape(context, lanes, gas.a2, i);
  extend_column(context, lanes, gas, i);
  const Load after = ring_content(context.mesh, lanes, gas, i, context.top[i]);
  lanes.once([&] {
    context.column[i].added = context.column[i].added + (after - before);
    context.column[i].content = after;
    context.column[i].through_lid = {};
  });
}

KOKKOS_FUNCTION bool is_fixed_ghost(const HydroContext& context, int i) {
  return (i < 0 && context.settings.inner == Edge::fixed) ||
         (i >= context.mesh.rings && context.settings.outer == Edge::fixed);
}

}  // namespace

void restore_vertical_balance(const HydroContext& context, const Gas& gas, int rings) {
  for_each_ring(
      "vertical balance", 0, rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        if (context.settings.motion == Motion::hydrostatic) {
          find_shape(context, lanes, gas.a2[i], i);
          find_ring_face_a2(context, lanes, gas.a2[i], i);
          settle_column(context, lanes, gas[i], i, context.column[i].content);
        } else {
          move_lid(context, lanes, gas[i], i);
        }
        for (int ghost = i - ghost_rings; ghost <= i + ghost_rings; ++ghost) {
          const bool beside = i == (ghost < 0 ? 0 : context.mesh.rings - 1);
          if (beside && is_fixed_ghost(context, ghost)) spread_column(context, lanes, gas[ghost], ghost);
        }
        fill_ghost_rings(context, lanes, gas, i);
      });
}

void find_face_a2(const HydroContext& context, const Gas& gas) {
  if (context.settings.motion != Motion::hydrostatic) return;
  for_each_ring(
      "face a2", 0, context.mesh.rings,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { find_ring_face_a2(context, lanes, gas.a2[i], i); });
}

void settle_columns(const HydroContext& context, const Gas& gas) {
  for_each_ring(
      "settle columns", 0, context.mesh.rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        settle_column(context, lanes, gas[i], i, context.column[i].content);
        fill_ghost_rings(context, lanes, gas, i);
      });
}

void spread_columns(const HydroContext& context, const Gas& gas) {
  for_each_ring(
      "spread columns", -ghost_rings, context.mesh.rings + ghost_rings,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { spread_column(context, lanes, gas[i], i); });
}

void measure_contents(const HydroContext& context, const Gas& gas, const PerRing<Column>& columns) {
  for_each_ring(
      "measure contents", -ghost_rings, context.mesh.rings + ghost_rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        const bool whole = context.settings.motion == Motion::hydrostatic || i < 0 || i >= context.mesh.rings;
        const Load content = ring_content(context.mesh, lanes, gas[i], i, whole ? context.mesh.layers : context.top[i]);
        lanes.once([&] {
          columns[i] = {};
          columns[i].content = content;
        });
      });
}

void open_books(const HydroContext& context, const Gas& gas) {
  for_each_ring(
      "find shapes", -ghost_rings, context.mesh.rings + ghost_rings,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { find_shape(context, lanes, gas.a2[i], i); });
  measure_contents(context, gas, context.column);
}

void open_cycle(const HydroContext& context) {
  const PerRing<Column> column = context.column;
  for_each_ring(
      "open cycle", 0, context.mesh.rings + 1,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { lanes.once([&] { column[i].passed_before = column[i].passed; }); });
}

}  // namespace flaredisk
