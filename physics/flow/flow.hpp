// The gas on its grid, and its motion under a given temperature.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/hydro/roe_stage.hpp"
#include "physics/flow/ring_schedule.hpp"
#include "physics/flow/saved_state.hpp"

namespace flaredisk {

struct Stepping {
  double cfl = 0.4;
  int deepest = deepest_level;  // a cycle has up to 2^deepest steps
};

class Flow {
 public:
  Flow(const Grid& grid, const HydroSettings& settings, double alpha_slope, const Stepping& stepping);

  const Grid& grid() const { return grid_; }
  const HydroContext& context() const { return context_; }
  HydroSettings& settings() { return context_.settings; }
  const Gas& gas() const { return gas_; }

  // Takes the gas and closure_a2 as they stand, ghost rings too, for the start.
  void begin();
  // Takes one cycle, of at most `longest`, toward the end of `remaining`. Throws RunError at a breakdown.
  Cycle advance(double longest, double remaining);
  // One step of every ring, with no way back.
  void take_plain_step();
  // To be called when the temperature has changed.
  void rebalance();

  void measure_fluxes() const;  // into the host's copy of the columns
  Load content() const;         // of the active layers alone, if the gas moves vertically
  Load added() const;           // since the start

  double stable_step() const;
  std::int64_t cell_updates() const { return cell_updates_; }
  void save(SavedState& state) const;
  void restore(const SavedState& state);

 private:
  void find_rates() const;
  double fastest_rate() const;
  Cycle plan(double longest, double remaining);  // from the rates last found
  void take_steps(const Cycle& cycle);
  bool stayed_stable(const Cycle& cycle) const;

  Grid grid_;
  HydroContext context_;
  Stepping stepping_;
  Gas gas_, half_, backup_;
  PerRing<Column> backup_column_;
  PerRing<double> rate_;
  RingSteps steps_;
  std::vector<double> slack_;
  std::vector<int> level_;
  int caution_ = 0;  // how often the cycle is halved, after some that outran their steps
  std::int64_t cell_updates_ = 0;
};

}  // namespace flaredisk
