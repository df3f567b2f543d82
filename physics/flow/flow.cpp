#include "physics/flow/flow.hpp"

#include "kernels/hydro/column.hpp"
#include "kernels/hydro/hydrostatic.hpp"
#include "physics/flow/breakdown.hpp"

namespace flaredisk {

Flow::Flow(Fluid fluid, Solver solver, const Stepping& stepping)
    : fluid_(std::move(fluid)),
      solver_(solver_makers.at(static_cast<size_t>(solver))(fluid_, stepping)),
      heat_("heat", grid().rings()),
      measured_("measured columns", grid().rings()) {}

void Flow::set_ring_masses(const std::function<double(int)>& mass) {
  const PerRing<Column>& column = fluid_.context.column;
  for (int i = -ghost_rings; i < grid().rings() + ghost_rings; ++i) column.host(i).content.mass = mass(i);
  column.upload();
  spread_columns(fluid_.context, fluid_.gas);
  fluid_.context.top.download();
}

void Flow::begin() {
  solver_->adopt(fluid_);
  open_books(fluid_.context, fluid_.gas);
  rebalance(grid().rings());
}

void Flow::set_drive(double alpha, double torque) {
  fluid_.context.settings.alpha = alpha;
  fluid_.context.settings.feeding_torque = torque;
}

Cycle Flow::advance(double longest, double remaining) {
  if (settings().motion == Motion::hydrostatic) return solver_->advance(fluid_, longest, remaining);
  open_cycle(fluid_.context);
  const Cycle cycle = solver_->advance(fluid_, longest, remaining);
  averaged_span_ = cycle.span();
  require_no_runaway(fluid_, heat_);
  return cycle;
}

void Flow::rebalance(int rings) {
  restore_vertical_balance(fluid_.context, fluid_.gas, rings);
  fluid_.context.top.download();
  solver_->notice_change(fluid_, rings);
}

std::vector<Column> Flow::books() const {
  const PerRing<Column>& column = fluid_.context.column;
  column.download();
  return {&column.host(-ghost_rings), &column.host(-ghost_rings) + grid().rings() + 2 * ghost_rings};
}

std::vector<Load> Flow::face_fluxes() const {
  std::vector<Load> fluxes(grid().rings() + 1);
  if (averaged_span_ > 0.0) {
    const std::vector<Column> rings = books();
    for (size_t i = 0; i < fluxes.size(); ++i) {
      fluxes[i] = (1.0 / averaged_span_) * (rings[i + ghost_rings].passed - rings[i + ghost_rings].passed_before);
    }
    return fluxes;
  }
  const PerRing<Column>& column = solver_->measure_fluxes(fluid_);
  for (int i = 0; i < grid().rings(); ++i) fluxes[i] = column.host(i).inner_flux;
  fluxes.back() = column.host(grid().rings() - 1).outer_flux;
  return fluxes;
}

Load Flow::content() const {
  // From the cells themselves, so that the budgets check the columns' own books.
  measure_contents(fluid_.context, fluid_.gas, measured_);
  measured_.download();
  Load total{};
  for (int i = 0; i < grid().rings(); ++i) total = total + measured_.host(i).content;
  return total;
}

}  // namespace flaredisk
