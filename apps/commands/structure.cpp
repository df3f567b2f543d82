// flaredisk structure: temperature and density for a prescribed surface density.
#include "apps/commands/commands.hpp"
#include "apps/jobs/stationary_job.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {

Exit commands::structure(const Options& options) {
  const Job job = prepare_job(options, "structure");
  const Runtime runtime(options.threads);
  return report(solve_stationary_or_stop(job), job.folder);
}

}  // namespace flaredisk
