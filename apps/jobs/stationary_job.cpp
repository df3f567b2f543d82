#include "apps/jobs/stationary_job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/console/log.hpp"
#include "apps/jobs/light_curve.hpp"
#include "apps/jobs/set_up.hpp"
#include "apps/system/stopwatch.hpp"
#include "io/results/results_folder.hpp"
#include "physics/runtime.hpp"
#include "physics/stationary.hpp"

namespace flaredisk {
namespace {

void log_unconverged(const StationaryDisk& disk, const Model& model) {
  constexpr std::size_t most_listed = 20;
  const Snapshot& snapshot = disk.snapshot;
  log::error(fmt::format("not converged: the residual is {:.3g} after {} iterations, and thermal.tolerance is {:.3g}",
                         disk.residual, snapshot.diagnostics.steps, model.thermal.tolerance));
  if (disk.unconverged.empty()) return;
  const std::size_t listed = std::min(disk.unconverged.size(), most_listed);
  log::warning(fmt::format("{} unconverged cells above the midplane, marked in /fields/unconverged; the worst {}:",
                           disk.unconverged.size(), listed));
  for (std::size_t rank = 0; rank < listed; ++rank) {
    const UnconvergedCell& cell = disk.unconverged[rank];
    log::warning(fmt::format("  cell ({}, {}) at R = {:.4g} Req, theta = {:.3g} deg: residual {:.3g}", cell.i_r,
                             cell.i_theta, snapshot.r.at(cell.i_r) / snapshot.diagnostics.equatorial_radius,
                             snapshot.theta.at(cell.i_theta) / constants::degree, cell.residual));
  }
}

}  // namespace

Summary solve_stationary(const Job& job) {
  const Stopwatch clock;
  echo_set_up(job);
  // Earlier results stay until there is something to replace them with.
  StationaryDisk disk = job.command == "steady" ? solve_steady(job.model) : solve_structure(job.model);
  for (const std::string& warning : disk.warnings) log::warning(warning);
  if (!disk.snapshot.converged) log_unconverged(disk, job.model);

  Summary summary;
  summary.command = job.command;
  summary.status = disk.snapshot.converged ? Status::finished : Status::unconverged;
  summary.backend = Runtime::backend();
  summary.threads = Runtime::threads();
  summary.diagnostics = disk.snapshot.diagnostics;
  summary.extras = {{"residual", "", disk.residual},
                    {"unconverged_cells", "", static_cast<double>(disk.unconverged.size())}};
  summary.input_warnings = job.warnings;
  summary.warnings = disk.warnings;

  const Result result{resolved_model(job), Runtime::backend(), std::move(disk.snapshot), {}};
  const ResultsFolder folder(job.folder);
  folder.begin({job.command, result.model}, job.force);
  write_result(folder / file_names::final, result);
  folder.write_xdmf({{file_names::final, 0.0}}, result.snapshot);
  if (job.model.is_observed()) {
    LightCurve light(job.model, folder, std::nullopt);
    light.add(result.snapshot);
    light.sync();
    for (const std::string& warning : light.warnings()) log::warning(summary.warnings.emplace_back(warning));
  }
  summary.wall_seconds = clock.seconds();
  write_summary(folder / file_names::summary, summary);
  return summary;
}

}  // namespace flaredisk
