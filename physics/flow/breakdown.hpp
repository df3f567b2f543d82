// Says where and how the flow broke down.
#pragma once

#include "physics/flow/fluid.hpp"

namespace flaredisk {

// Throws RunError, naming the worst cell of the ring with the highest step rate, and the field at fault.
[[noreturn]] void report_collapse(const Fluid& fluid, const PerRing<double>& rate);

// The same, unless a run could end with steps of `dt`.
void require_usable_step(const Fluid& fluid, const PerRing<double>& rate, double dt);

// Throws RunError once a ring of adiabatic gas has heated without limit. Its steps would otherwise shrink for hours.
// `heat` is room for the work.
void require_no_runaway(const Fluid& fluid, const PerRing<double>& heat);

}  // namespace flaredisk
