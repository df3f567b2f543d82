// flaredisk run: the time-dependent disk.
#include "apps/commands/commands.hpp"
#include "apps/jobs/simulation.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {

Exit commands::run(const Options& options) {
  const StopRequest stop(options.wall_time);
  const Job job = prepare_job(options, options.exact ? exact_run : fast_run);
  const Runtime runtime(options.threads);
  return report(start_run(job, stop), job.folder);
}

}  // namespace flaredisk
