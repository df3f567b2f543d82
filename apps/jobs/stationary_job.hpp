// What `structure` and `steady` share.
#pragma once

#include "apps/jobs/job.hpp"

namespace flaredisk {

// Solves, and writes the result even if it has not converged. Needs a Runtime.
Summary solve_stationary(const Job& job);

}  // namespace flaredisk
