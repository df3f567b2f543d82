#include "physics/flow/flow.hpp"

#include <algorithm>

#include "kernels/alpha_law.hpp"
#include "kernels/hydro/column.hpp"
#include "kernels/hydro/copy.hpp"
#include "kernels/hydro/hydrostatic.hpp"
#include "kernels/hydro/time_step.hpp"
#include "kernels/hydro/zeus.hpp"
#include "physics/flow/breakdown.hpp"

namespace flaredisk {
namespace {

constexpr int most_caution = 16;

// A cycle is taken again if a ring's Courant number has grown by more than this during it.
constexpr double tolerated_speed_up = 1.5;

HydroContext make_context(const Grid& grid, const HydroSettings& settings, double alpha_slope) {
  const int rings = grid.rings();
  const int layers = grid.layers();
  HydroContext context{Mesh(grid),
                       settings,
                       {"alpha", rings},
                       {"columns", rings},
                       {"top", rings},
                       {"shape", rings, layers},
                       {"closure a2", rings, layers},
                       {rings, layers, HydroContext::scratch_rows}};
  for (int i = -ghost_rings; i < rings + ghost_rings; ++i) {
    context.alpha.host(i) = {alpha_ratio(grid.r_edge(i) / grid.r_edge(0), alpha_slope),
                             alpha_ratio(grid.r(i) / grid.r_edge(0), alpha_slope)};
  }
  context.alpha.upload();
  return context;
}

// Fields that the steps leave alone are shared with `twin`.
Gas make_gas(const HydroContext& context, const Gas* twin) {
  const auto field = [&](const char* name) { return Field(name, context.mesh.rings, context.mesh.layers); };
  const Motion motion = context.settings.motion;
  return {field("density"), field("v_r"), twin != nullptr && motion == Motion::hydrostatic ? twin->v_z : field("v_z"),
          field("spin"), motion == Motion::adiabatic ? field("a2") : context.closure_a2};
}

}  // namespace

Flow::Flow(const Grid& grid, const HydroSettings& settings, double alpha_slope, const Stepping& stepping)
    : grid_(grid),
      context_(make_context(grid, settings, alpha_slope)),
      stepping_(stepping),
      gas_(make_gas(context_, nullptr)),
      half_(make_gas(context_, &gas_)),
      backup_(make_gas(context_, &gas_)),
      backup_column_("backup columns", grid.rings()),
      rate_("step rates", grid.rings()),
      steps_{0.0, {"levels", grid.rings()}, {"held fluxes", 5 * deepest_level, grid.layers()}},
      slack_(grid.rings()),
      level_(grid.rings()) {}

void Flow::begin() {
  open_books(context_, gas_);
  rebalance();
}

void Flow::rebalance() {
  restore_vertical_balance(context_, gas_);
  context_.top.download();
  // The steps do not write the ghost rings of a fixed edge.
  const Mesh& mesh = context_.mesh;
  if (context_.settings.inner == Edge::fixed) copy_gas(mesh, -ghost_rings, 0, gas_, half_);
  if (context_.settings.outer == Edge::fixed) copy_gas(mesh, mesh.rings, mesh.rings + ghost_rings, gas_, half_);
}

void Flow::find_rates() const {
  find_step_rates(context_, gas_, rate_);
  rate_.download();
}

double Flow::fastest_rate() const { return *std::max_element(&rate_.host(0), &rate_.host(grid_.rings())); }

double Flow::stable_step() const {
  find_rates();
  return stepping_.cfl / fastest_rate();
}

Cycle Flow::plan(double longest, double remaining) {
  const double dt = stepping_.cfl / fastest_rate();
  require_usable_step(grid_, context_, gas_, rate_, dt);
  // Caution first shortens the cycle, and every second degree of it also halves the step.
  const double careful_dt = std::ldexp(dt, -caution_ / 2);
  const Cycle bold = plan_cycle(dt, stepping_.deepest, longest, remaining);
  const Cycle cycle = plan_cycle(careful_dt, std::max(bold.depth - caution_, 0), longest, remaining);
  for (int i = 0; i < grid_.rings(); ++i) slack_[i] = stepping_.cfl / rate_.host(i) * (careful_dt / dt) / cycle.dt;
  assign_levels(slack_, context_.settings.staggered ? 0 : cycle.depth, level_);
  std::copy(level_.begin(), level_.end(), &steps_.level.host(0));
  steps_.level.upload();
  steps_.dt = cycle.dt;
  return cycle;
}

void Flow::take_steps(const Cycle& cycle) {
  for (int step = 0; step < cycle.steps(); ++step) {
    if (context_.settings.staggered) {
      take_zeus_step(context_, cycle.dt, gas_, half_);
    } else {
      predict(context_, steps_, rings_in_step(level_, step), gas_, half_);
      correct(context_, steps_, rings_in_step(level_, step + 1), half_, gas_);
    }
  }
  for (int i = 0; i < grid_.rings(); ++i)
    cell_updates_ += std::int64_t{context_.top.host(i)} * (cycle.steps() >> level_[i]);
}

bool Flow::stayed_stable(const Cycle& cycle) const {
  find_rates();
  for (int i = 0; i < grid_.rings(); ++i) {
    if (rate_.host(i) * cycle.dt * (1 << level_[i]) > tolerated_speed_up * stepping_.cfl) return false;
  }
  return true;
}

Cycle Flow::advance(double longest, double remaining) {
  copy_state(context_.mesh, gas_, context_.column, backup_, backup_column_);
  for (;; caution_ += 2) {
    find_rates();
    const Cycle cycle = plan(longest, remaining);
    take_steps(cycle);
    if (stayed_stable(cycle)) {
      caution_ = std::max(caution_ - 1, 0);
      return cycle;
    }
    if (caution_ >= most_caution) report_collapse(grid_, context_, gas_, rate_);
    copy_state(context_.mesh, backup_, backup_column_, gas_, context_.column);
  }
}

void Flow::take_plain_step() {
  const double dt = stable_step();
  take_steps(plan(dt, dt));
}

void Flow::measure_fluxes() const {
  if (!context_.settings.staggered) {
    measure_roe_fluxes(context_, steps_, gas_, half_);
    context_.column.download();
    return;
  }
  // A split step's fluxes depend on its length, so a whole one is taken, on a copy.
  HydroContext trial = context_;
  trial.column = backup_column_;
  copy_state(context_.mesh, gas_, context_.column, backup_, trial.column);
  take_zeus_step(trial, stable_step(), backup_, half_);
  trial.column.download();
  for (int i = 0; i < grid_.rings(); ++i) {
    context_.column.host(i).inner_flux = trial.column.host(i).inner_flux;
    context_.column.host(i).outer_flux = trial.column.host(i).outer_flux;
  }
}

Load Flow::content() const {
  // From the cells themselves, so that the budgets check the columns' own books.
  measure_contents(context_, gas_, backup_column_);
  backup_column_.download();
  Load total{};
  for (int i = 0; i < grid_.rings(); ++i) total = total + backup_column_.host(i).content;
  return total;
}

Load Flow::added() const {
  context_.column.download();
  Load total{};
  for (int i = 0; i < grid_.rings(); ++i) total = total + context_.column.host(i).added;
  return total;
}

}  // namespace flaredisk
