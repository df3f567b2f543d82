// The unsplit Roe solver, in which each ring takes steps of its own.
#include <algorithm>

#include "kernels/hydro/roe_stage.hpp"
#include "kernels/hydro/time_step.hpp"
#include "physics/flow/explicit_solver.hpp"

namespace flaredisk {
namespace {

class RoeSolver : public ExplicitSolver {
 public:
  RoeSolver(const Fluid& fluid, const Stepping& stepping)
      : ExplicitSolver(fluid, stepping, deepest_level),
        steps_{0.0, {"levels", fluid.grid.rings()}, {"held fluxes", 5 * deepest_level, fluid.grid.layers()}} {}

  const PerRing<Column>& measure_fluxes(const Fluid& fluid) const override {
    measure_roe_fluxes(fluid.context, steps_, fluid.gas, half_);
    fluid.context.column.download();
    return fluid.context.column;
  }

 private:
  void find_rates(const Fluid& fluid, const PerRing<double>& rate) const override {
    find_centred_step_rates(fluid.context, fluid.gas, rate);
  }

  void take_steps(const Fluid& fluid, const Cycle& cycle, const std::vector<int>& level) override {
    std::copy(level.begin(), level.end(), &steps_.level.host(0));
    steps_.level.upload();
    steps_.dt = cycle.dt;
    for (int step = 0; step < cycle.steps(); ++step) {
      predict(fluid.context, steps_, rings_in_step(level, step), fluid.gas, half_);
      correct(fluid.context, steps_, rings_in_step(level, step + 1), half_, fluid.gas);
    }
  }

  RingSteps steps_;
};

}  // namespace

std::unique_ptr<FlowSolver> make_roe_solver(const Fluid& fluid, const Stepping& stepping) {
  return std::make_unique<RoeSolver>(fluid, stepping);
}

}  // namespace flaredisk
