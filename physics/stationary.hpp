// Disks solved for directly, without time stepping.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "core/snapshot.hpp"

namespace flaredisk {

struct UnconvergedCell {
  int i_r;
  int i_theta;  // into Snapshot::theta, on the upper side
  double residual;
};

struct StationaryDisk {
  Snapshot snapshot;  // with `converged`, and the iterations as `diagnostics.steps`
  double residual;    // the largest change of ln T or ln Sigma that one more full iteration would make
  std::vector<UnconvergedCell> unconverged;  // worst first; also the field "unconverged", when there are any
  std::vector<std::string> warnings;
  bool stopped = false;  // by the watcher, before it had converged
  // Of `nlte`: the light that leaves less the star's and the viscous heat, over what the disk intercepts and makes.
  std::optional<double> energy_error = {};
};

// Is told of each iteration that has not converged, and returns whether to go on.
using IterationWatcher = std::function<bool(int iterations, double residual)>;

// Temperature and hydrostatic density for the model's power-law surface density.
StationaryDisk solve_structure(const Model& model);
StationaryDisk solve_structure(const Model& model, const IterationWatcher& watcher);

// The same with the torque balance for disk.mass_loss_rate or its stand-in, torque-free at r_max.
// Throws InputError without a rate, or with alpha = 0.
StationaryDisk solve_steady(const Model& model);
StationaryDisk solve_steady(const Model& model, const IterationWatcher& watcher);

}  // namespace flaredisk
