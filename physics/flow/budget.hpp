// Where a run's mass and angular momentum have come from and gone to.
#pragma once

#include "core/snapshot.hpp"
#include "physics/flow/flow.hpp"

namespace flaredisk {

struct Budget {
  Load moving;  // at the start, in the layers that move
  Load whole;   // at the start, in all layers

  // Sets the budget errors and the cumulative figures. Needs the disk's mass and angular momentum.
  void account(const Flow& flow, Diagnostics& figures) const;
};

}  // namespace flaredisk
