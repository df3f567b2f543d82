// flaredisk steady: the stationary disk for a mass-loss rate.
#include "apps/commands/commands.hpp"
#include "apps/jobs/stationary_job.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {

Exit commands::steady(const Options& options) {
  const Job job = prepare_job(options, "steady");
  const Runtime runtime(options.threads);
  return report(solve_stationary_or_stop(job), job.folder);
}

}  // namespace flaredisk
