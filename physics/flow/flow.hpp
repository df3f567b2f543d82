// The motion of the gas under a given temperature, by any solver. Only its own methods change it.
#pragma once

#include <functional>
#include <vector>

#include "core/model.hpp"
#include "physics/flow/solver.hpp"

namespace flaredisk {

class Flow {
 public:
  Flow(Fluid fluid, Solver solver, const Stepping& stepping);

  const Grid& grid() const { return fluid_.grid; }
  const HydroSettings& settings() const { return fluid_.context.settings; }
  const Gas& gas() const { return fluid_.gas; }  // to read

  // For setting up. Each ring, ghosts too, takes the mass mass(i) in vertical balance.
  void set_ring_masses(const std::function<double(int)>& mass);
  void set(Field Gas::*field, const HostField& values) { (fluid_.gas.*field).upload(values); }
  // Takes the gas as it stands, ghost rings too, for the start.
  void begin();

  // `torque` is the star's, on a disk whose inner edge is an exchange.
  void set_drive(double alpha, double torque);
  // Takes one cycle, of at most `longest`, toward the end of `remaining`. Throws RunError at a breakdown.
  Cycle advance(double longest, double remaining);
  void take_plain_step() { solver_->take_plain_step(fluid_); }
  // To be called when the temperature has changed, in so many rings from the innermost.
  void rebalance(int rings);

  double stable_step() const { return solver_->stable_step(fluid_); }
  HostField centred_v_r() const { return solver_->centred_v_r(fluid_); }
  int active_layers(int i) const { return fluid_.context.top.host(i); }
  std::vector<Column> books() const;  // from the innermost ghost ring to the outermost
  // Outward, through the inner face of each ring and the outer edge. If the gas moves vertically these are means over
  // the last cycle, because what crosses the lid is put back only once in each.
  std::vector<Load> face_fluxes() const;
  Load content() const;  // of the active layers alone, if the gas moves vertically

  void save(SavedState& state) const;
  void restore(const SavedState& state);

 private:
  Fluid fluid_;
  std::unique_ptr<FlowSolver> solver_;
  PerRing<double> heat_;
  PerRing<Column> measured_;
  double averaged_span_ = 0.0;  // of the last cycle, if the fluxes are its means
};

}  // namespace flaredisk
