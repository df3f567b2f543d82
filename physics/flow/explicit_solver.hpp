// What the solvers share whose steps the Courant condition limits: planning a cycle, and taking it again if it outran
// them.
#pragma once

#include <vector>

#include "physics/flow/solver.hpp"

namespace flaredisk {

class ExplicitSolver : public FlowSolver {
 public:
  // A ring may take up to 2^deepest_ring_level of the shortest step.
  ExplicitSolver(const Fluid& fluid, const Stepping& stepping, int deepest_ring_level);

  Cycle advance(const Fluid& fluid, double longest, double remaining) override;
  void take_plain_step(const Fluid& fluid) override;
  void notice_change(const Fluid& fluid, int rings) override;
  double stable_step(const Fluid& fluid) const override;
  void save(SavedState& state) const override;
  void restore(const Fluid& fluid, const SavedState& state) override;

 protected:
  // For so many rings from the innermost, sets the Courant number over the stable step.
  virtual void find_rates(const Fluid& fluid, int rings, const PerRing<double>& rate) const = 0;
  virtual void take_steps(const Fluid& fluid, const Cycle& cycle, const std::vector<int>& level) = 0;

  const Gas half_;  // between the two stages of a step
  // The start of the cycle in hand, and free between cycles.
  const Gas backup_;
  const PerRing<Column> backup_column_;

 private:
  double fastest_rate(const Fluid& fluid, int stale_rings) const;
  Cycle plan(const Fluid& fluid, double dt, double longest, double remaining);  // from the rates last found
  bool stayed_stable(const Fluid& fluid, const Cycle& cycle) const;

  Stepping stepping_;
  int deepest_ring_level_;
  PerRing<double> rate_;
  int stale_rings_;  // from the innermost, whose gas has changed since their rates were found
  double rated_alpha_ = 0.0;
  std::vector<double> slack_;
  std::vector<int> level_;
  int caution_ = 0;  // how often the cycle is halved, after some that outran their steps
};

}  // namespace flaredisk
