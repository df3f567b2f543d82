// flaredisk radial: the 1D outflow through its sonic point.
#include <algorithm>
#include <limits>

#include "apps/commands/commands.hpp"
#include "apps/console/log.hpp"
#include "apps/jobs/job.hpp"
#include "apps/jobs/set_up.hpp"
#include "apps/system/memory_limit.hpp"
#include "apps/system/stopwatch.hpp"
#include "core/roche.hpp"
#include "io/results/figures.hpp"
#include "io/results/results_folder.hpp"
#include "physics/radial_outflow.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {
namespace {

// An upper estimate: the solver's rows, the profiles, and their copy in the file.
constexpr double bytes_per_point = 1000.0;

Diagnostics diagnostics_of(const RadialOutflow& outflow, const Model& model) {
  Diagnostics diagnostics;
  // Most figures belong to a 2D disk.
  for (const Figure& figure : figures) diagnostics.*figure.member = std::numeric_limits<double>::quiet_NaN();
  diagnostics.equatorial_radius = equatorial_radius(model.star);
  diagnostics.alpha = model.disk.alpha;
  diagnostics.inner_mass_flux = diagnostics.outer_mass_flux = outflow.mass_loss_rate;
  const std::vector<double>& temperature = outflow.profiles.at("midplane_temperature").values;
  diagnostics.max_midplane_temperature = *std::max_element(temperature.begin(), temperature.end());
  return diagnostics;
}

}  // namespace

Exit commands::radial(const Options& options) {
  const Stopwatch clock;
  const Job job = prepare_job(options, "radial");
  require_memory(bytes_per_point * job.model.grid.n_r, "grid.n_r = " + std::to_string(job.model.grid.n_r));
  RadialOutflow outflow = solve_radial_outflow(job.model);

  Summary summary;
  summary.command = job.command;
  summary.status = Status::finished;
  summary.backend = Runtime::backend();
  summary.diagnostics = diagnostics_of(outflow, job.model);
  summary.extras = {{"base_velocity", "m/s", outflow.base_velocity},
                    {"base_surface_density", "kg/m2", outflow.base_surface_density},
                    {"sonic_radius", "m", outflow.sonic_radius},
                    {"sonic_radius_over_req", "", outflow.sonic_radius / equatorial_radius(job.model.star)},
                    {"mass_loss_rate", "kg/s", outflow.mass_loss_rate},
                    {"angular_momentum_loss_rate", "kg m2/s2", outflow.angular_momentum_loss_rate},
                    {"residual", "", outflow.residual}};

  summary.input_warnings = job.warnings;
  summary.warnings = outflow.warnings;
  const bool is_too_near = job.model.grid.r_max * equatorial_radius(job.model.star) < 0.999 * outflow.r.back();
  if (is_too_near && job.chosen.count("grid.r_max") > 0) {
    summary.warnings.emplace_back(
        "grid.r_max has no effect here, because the profiles reach at least three sonic radii");
  }
  for (const std::string& warning : summary.warnings) log::warning(warning);

  Result result{resolved_model(job), summary.backend, {}, {}};
  result.snapshot.diagnostics = summary.diagnostics;
  result.snapshot.r = std::move(outflow.r);
  result.snapshot.profiles = std::move(outflow.profiles);
  const ResultsFolder folder(job.folder);
  folder.begin({job.command, result.model}, job.force);
  write_result(folder / file_names::final, result);
  summary.wall_seconds = clock.seconds();
  write_summary(folder / file_names::summary, summary);
  return report(summary, job.folder);
}

}  // namespace flaredisk
