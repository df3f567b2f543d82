// What `structure` and `steady` share.
#pragma once

#include "apps/jobs/held_results.hpp"

namespace flaredisk {

// Writes nothing. Needs a Runtime.
HeldResults solve_in_memory(const Job& job);

// Solves, and writes the result even if it has not converged. Needs a Runtime.
Summary solve_stationary(const Job& job);
// The same, but a signal stops the slow `nlte` closure, whose disk is then written as it stands, as not converged.
Summary solve_stationary_or_stop(const Job& job);

}  // namespace flaredisk
