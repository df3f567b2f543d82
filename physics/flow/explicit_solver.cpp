#include "physics/flow/explicit_solver.hpp"

#include <algorithm>
#include <utility>

#include "kernels/hydro/copy.hpp"
#include "kernels/hydro/time_step.hpp"
#include "physics/flow/breakdown.hpp"

namespace flaredisk {
namespace {

constexpr int most_caution = 16;

// A cycle is taken again if a ring's Courant number has grown by more than this during it.
constexpr double tolerated_speed_up = 1.25;

}  // namespace

ExplicitSolver::ExplicitSolver(const Fluid& fluid, const Stepping& stepping, int deepest_ring_level)
    : half_(fluid.spare_gas()),
      backup_(fluid.spare_gas()),
      backup_column_("backup columns", fluid.grid.rings()),
      stepping_(stepping),
      deepest_ring_level_(deepest_ring_level),
      rate_("step rates", fluid.grid.rings()),
      stale_rings_(fluid.grid.rings()),
      slack_(fluid.grid.rings()),
      level_(fluid.grid.rings()) {}

void ExplicitSolver::notice_change(const Fluid& fluid, int rings) {
  stale_rings_ = std::max(stale_rings_, rings);
  // The steps do not write the ghost rings of a fixed edge.
  const Mesh& mesh = fluid.context.mesh;
  const HydroSettings& settings = fluid.context.settings;
  if (settings.inner == Edge::fixed) copy_gas(mesh, -ghost_rings, 0, fluid.gas, half_);
  if (settings.outer == Edge::fixed) copy_gas(mesh, mesh.rings, mesh.rings + ghost_rings, fluid.gas, half_);
}

double ExplicitSolver::fastest_rate(const Fluid& fluid, int stale_rings) const {
  if (stale_rings > 0) {
    find_rates(fluid, stale_rings, rate_);
    rate_.download();
  }
  return *std::max_element(&rate_.host(0), &rate_.host(fluid.grid.rings()));
}

double ExplicitSolver::stable_step(const Fluid& fluid) const {
  return stepping_.cfl / fastest_rate(fluid, fluid.grid.rings());
}

Cycle ExplicitSolver::plan(const Fluid& fluid, double dt, double longest, double remaining) {
  require_usable_step(fluid, rate_, dt);
  // Caution first shortens the cycle, and every second degree of it also halves the step.
  const double careful_dt = std::ldexp(dt, -caution_ / 2);
  const Cycle bold = plan_cycle(dt, stepping_.exact ? 0 : deepest_level, longest, remaining);
  Cycle cycle = plan_cycle(careful_dt, std::max(bold.depth - caution_, 0), longest, remaining);
  const int rings = fluid.grid.rings();
  for (int i = 0; i < rings; ++i) slack_[i] = stepping_.cfl / rate_.host(i) * (careful_dt / dt) / cycle.dt;
  assign_levels(slack_, std::min(deepest_ring_level_, cycle.depth), level_);
  for (int i = 0; i < rings; ++i) {
    cycle.cell_updates += std::int64_t{fluid.context.top.host(i)} * (cycle.steps() >> level_[i]);
  }
  return cycle;
}

bool ExplicitSolver::stayed_stable(const Fluid& fluid, const Cycle& cycle) const {
  fastest_rate(fluid, fluid.grid.rings());
  for (int i = 0; i < fluid.grid.rings(); ++i) {
    if (rate_.host(i) * cycle.dt * (1 << level_[i]) > tolerated_speed_up * stepping_.cfl) return false;
  }
  return true;
}

Cycle ExplicitSolver::advance(const Fluid& fluid, double longest, double remaining) {
  const HydroContext& context = fluid.context;
  copy_state(context.mesh, fluid.gas, context.column, backup_, backup_column_);
  const int rings = fluid.grid.rings();
  if (std::exchange(rated_alpha_, context.settings.alpha) != context.settings.alpha) stale_rings_ = rings;
  for (;; caution_ += 2) {
    const double dt = stepping_.cfl / fastest_rate(fluid, std::exchange(stale_rings_, rings));
    const Cycle cycle = plan(fluid, dt, longest, remaining);
    take_steps(fluid, cycle, level_);
    if (stayed_stable(fluid, cycle)) {
      stale_rings_ = 0;
      caution_ = std::max(caution_ - 1, 0);
      return cycle;
    }
    if (caution_ >= most_caution) report_collapse(fluid, rate_);
    copy_state(context.mesh, backup_, backup_column_, fluid.gas, context.column);
  }
}

void ExplicitSolver::take_plain_step(const Fluid& fluid) {
  const double dt = stable_step(fluid);
  const Cycle cycle = plan(fluid, dt, dt, dt);
  stale_rings_ = fluid.grid.rings();
  take_steps(fluid, cycle, level_);
}

void ExplicitSolver::save(SavedState& state) const { state["caution"] = {static_cast<double>(caution_)}; }

void ExplicitSolver::restore(const Fluid& fluid, const SavedState& state) {
  caution_ = saved_count(saved_values(state, "caution", 1)[0], "caution", 0, 64);
  copy_gas(fluid.context.mesh, -ghost_rings, fluid.grid.rings() + ghost_rings, fluid.gas, half_);
}

}  // namespace flaredisk
