// When and how fast the star feeds its disk.
#pragma once

#include "core/model.hpp"

namespace flaredisk {

struct FeedingPhase {
  double rate;   // the net rate that a steady disk would carry away
  double alpha;  // at the inner edge
  double until;  // when the next phase begins; infinite for the last
};

FeedingPhase feeding_at(const Model& model, double time);

// The highest rate of any phase; zero if the model gives none.
double peak_feeding_rate(const Model& model);

}  // namespace flaredisk
