// What `structure` and `steady` share.
#pragma once

#include "apps/jobs/job.hpp"

namespace flaredisk {

// Solves, and writes the result even if it has not converged. Needs a Runtime.
Summary solve_stationary(const Job& job);
// The same, but a signal stops the slow `nlte` closure, whose disk is then written as it stands, as not converged.
Summary solve_stationary_or_stop(const Job& job);

}  // namespace flaredisk
