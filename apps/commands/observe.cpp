// flaredisk observe: what a telescope would see of a result.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/commands/observation_job.hpp"
#include "apps/console/log.hpp"
#include "io/results/results_folder.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {

Exit commands::observe(const Options& options) {
  const ObservingPlan plan = plan_observation(options);
  const Runtime runtime(options.threads);
  const FolderLock lock(plan.folder);
  std::vector<std::string> degrees;
  for (const double inclination : plan.sight.inclinations)
    degrees.push_back(fmt::format("{:g}", inclination / constants::degree));
  log::info(fmt::format("observing {} snapshot{} from {:g} pc, at {} deg", plan.files.size(),
                        plan.files.size() == 1 ? "" : "s", plan.sight.distance / constants::parsec,
                        fmt::join(degrees, ", ")));
  ObservationJob job(plan, options.result, [](const std::filesystem::path& file, const std::string& bytes) {
    replace_file(file, bytes);
    fmt::print("{}\n", file.string());
  });
  for (const ObservedFile& file : plan.files) job.observe(read_result(file.path).snapshot, file);
  job.finish();
  return Exit::done;
}

}  // namespace flaredisk
