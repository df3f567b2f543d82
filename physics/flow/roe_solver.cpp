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
      : ExplicitSolver(fluid, stepping, deepest_level), is_bold_(!stepping.exact) {
    steps_.held_fluxes = {"held fluxes", 5 * deepest_level, fluid.grid.layers()};
    steps_.explicit_rate = {"explicit rates", fluid.grid.rings()};
    // A ring that has chosen an explicit step keeps it, whatever the round-off.
    if (is_bold_) steps_.courant_number = 1.01 * stepping.cfl;
  }

  const PerRing<Column>& measure_fluxes(const Fluid& fluid) const override {
    measure_roe_fluxes(fluid.context, steps_, fluid.gas, half_);
    fluid.context.column.download();
    return fluid.context.column;
  }

 private:
  void find_rates(const Fluid& fluid, int rings, const PerRing<double>& rate) const override {
    find_centred_step_rates(fluid.context, fluid.gas, rings, is_bold_, rate, steps_.explicit_rate);
  }

  void take_steps(const Fluid& fluid, const Cycle& cycle, const std::vector<int>& level) override {
    for (int n = 0; n < deepest_level; ++n) {
      steps_.level_ends[n] = static_cast<int>(std::upper_bound(level.begin(), level.end(), n) - level.begin());
    }
    steps_.dt = cycle.dt;
    for (int step = 0; step < cycle.steps(); ++step) {
      steps_.ends_cycle = step + 1 == cycle.steps();
      predict(fluid.context, steps_, rings_in_step(level, step), fluid.gas, half_);
      correct(fluid.context, steps_, rings_in_step(level, step + 1), half_, fluid.gas);
    }
  }

  bool is_bold_;
  RingSteps steps_;
};

}  // namespace

std::unique_ptr<FlowSolver> make_roe_solver(const Fluid& fluid, const Stepping& stepping) {
  return std::make_unique<RoeSolver>(fluid, stepping);
}

}  // namespace flaredisk
