// The values in force, as the log and the resolved model show them.
#pragma once

#include <string>

#include "apps/jobs/job.hpp"

namespace flaredisk {

// The model as TOML. Comments give the automatic values, and mark the keys that the command does not read.
std::string resolved_model(const Job& job);

// Logs what is about to be computed. Needs a Runtime.
void echo_set_up(const Job& job);

}  // namespace flaredisk
