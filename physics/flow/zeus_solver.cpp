// The operator-split solver, with one step for all rings. It keeps v_r on the inner face of each cell.
#include "kernels/hydro/copy.hpp"
#include "kernels/hydro/time_step.hpp"
#include "kernels/hydro/zeus.hpp"
#include "physics/flow/explicit_solver.hpp"

namespace flaredisk {
namespace {

class ZeusSolver : public ExplicitSolver {
 public:
  ZeusSolver(const Fluid& fluid, const Stepping& stepping) : ExplicitSolver(fluid, stepping, 0) {}

  // A split step's fluxes depend on its length, so a whole one is taken, on a copy.
  const PerRing<Column>& measure_fluxes(const Fluid& fluid) const override {
    HydroContext trial = fluid.context;
    trial.column = backup_column_;
    copy_state(trial.mesh, fluid.gas, fluid.context.column, backup_, trial.column);
    take_zeus_step(trial, stable_step(fluid), backup_, half_);
    backup_column_.download();
    return backup_column_;
  }

  HostField centred_v_r(const Fluid& fluid) const override {
    HostField v_r = fluid.gas.v_r.download();
    v_r.fill([&](int i, int k) { return i < v_r.rings() ? 0.5 * (v_r(i, k) + v_r(i + 1, k)) : v_r(i, k); });
    return v_r;
  }

 private:
  void find_rates(const Fluid& fluid, int rings, const PerRing<double>& rate) const override {
    find_staggered_step_rates(fluid.context, fluid.gas, rings, rate);
  }

  void take_steps(const Fluid& fluid, const Cycle& cycle, const std::vector<int>& /*level*/) override {
    for (int step = 0; step < cycle.steps(); ++step) take_zeus_step(fluid.context, cycle.dt, fluid.gas, half_);
  }
};

}  // namespace

std::unique_ptr<FlowSolver> make_zeus_solver(const Fluid& fluid, const Stepping& stepping) {
  if (fluid.context.settings.motion != Motion::hydrostatic || fluid.context.settings.full_stress) {
    throw InputError(R"(hydro.solver = "zeus" needs hydro.vertical = "hydrostatic" and hydro.stress = "r_phi")");
  }
  return std::make_unique<ZeusSolver>(fluid, stepping);
}

}  // namespace flaredisk
