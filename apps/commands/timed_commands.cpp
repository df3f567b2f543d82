#include "apps/commands/timed_commands.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "apps/commands/observation_job.hpp"
#include "apps/console/log.hpp"
#include "apps/jobs/simulation.hpp"
#include "apps/jobs/stationary_job.hpp"
#include "core/errors.hpp"

namespace flaredisk {
namespace {

namespace fs = std::filesystem;

// A folder for the results, and silence for their messages.
class Backstage {
 public:
  explicit Backstage(bool was_quiet) : was_quiet_(was_quiet) {
    std::error_code ignored;
    const fs::path parent = fs::temp_directory_path(ignored);
    std::string pattern = (parent / "flaredisk-bench-XXXXXX").string();
    if (::mkdtemp(pattern.data()) == nullptr) {
      throw RunError(fmt::format("cannot make {}: {}; set TMPDIR, or add --kernels", pattern, std::strerror(errno)));
    }
    folder = pattern;
    log::set_quiet(true);
    log::set_listener([](const std::string& /*warning*/) {});
  }
  Backstage(const Backstage&) = delete;
  Backstage& operator=(const Backstage&) = delete;
  ~Backstage() {
    log::set_listener({});
    log::set_quiet(was_quiet_);
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  }

  fs::path folder;

 private:
  bool was_quiet_;
};

struct Trial {
  std::string command, preset;
  std::vector<std::string> settings = {};
  bool observes = false;  // the result, which alone is then timed

  std::string name() const {
    return observes ? "observe " + preset + " --spectrum --line halpha" : command + " " + preset;
  }
};

// `share` is that of the full work, for a quick look.
std::vector<Trial> trials(double share) {
  const auto end = [=](double years) { return fmt::format("time.end={:g}", years * share); };
  const std::string few_iterations = fmt::format("thermal.max_iterations={:.0f}", std::ceil(4000.0 * share * share));
  return {{"run", "pop3-1e-6", {end(4.0)}},
          {"structure", "pop3-1e-6", {few_iterations}},
          {"steady", "b0-1e-9", {few_iterations}},
          {"run", "be-outburst", {"hydro.solver=viscous", "output.history_rows=1", end(0.5)}},
          {"structure", "beta-cmi", {few_iterations}},
          {"structure", "beta-cmi", {"thermal.closure=power_law"}, true}};
}

void observe_result(const fs::path& folder, double share) {
  Options options;
  options.result = folder.string();
  options.observe.spectrum = true;
  options.observe.lines = {"halpha"};
  options.observe.resolution = std::max(share, 0.25);
  const ObservingPlan plan = plan_observation(options);
  const FolderLock lock(plan.folder);
  ObservationJob job(plan, options.result,
                     [](const fs::path& file, const std::string& bytes) { replace_file(file, bytes); });
  job.observe(read_result(plan.files.front().path).snapshot, plan.files.front());
  job.finish();
}

double seconds_of(const Trial& trial, double share, bool was_quiet, const StopRequest& stop) {
  const Backstage backstage(was_quiet);
  Options options;
  options.model = trial.preset;
  options.settings = trial.settings;
  options.output = (backstage.folder / "results").string();
  Stopwatch clock;
  const Job job = prepare_job(options, trial.command);
  job.is_run() ? start_run(job, stop) : solve_stationary(job);
  if (!trial.observes) return clock.seconds();
  clock.restart();
  observe_result(job.folder, share);
  return clock.seconds();
}

}  // namespace

std::optional<std::vector<CommandTiming>> time_commands(const Options& bench) {
  const StopRequest stop("");
  const double share = std::min(bench.seconds, 1.0);
  std::vector<CommandTiming> timings;
  for (Trial trial : trials(share)) {
    trial.settings.push_back(fmt::format("grid.n_r={}", bench.n_r));
    trial.settings.push_back(fmt::format("grid.n_theta={}", bench.n_theta));
    log::info("timing " + trial.name());
    try {
      timings.push_back({trial.name(), trial.settings, seconds_of(trial, share, bench.quiet, stop)});
    } catch (const std::runtime_error& error) {
      log::warning(fmt::format("`{}` is left out: {}", trial.name(), error.what()));
    }
    if (stop.is_due()) return std::nullopt;
  }
  return timings;
}

}  // namespace flaredisk
