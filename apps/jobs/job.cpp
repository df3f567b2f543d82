#include "apps/jobs/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apps/console/log.hpp"
#include "apps/console/readable.hpp"
#include "apps/jobs/output_times.hpp"
#include "apps/system/memory_limit.hpp"
#include "core/roche.hpp"
#include "io/model/model_file.hpp"
#include "io/model/spelling.hpp"
#include "io/results/figures.hpp"
#include "io/results/results_folder.hpp"
#include "physics/forecast.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {
namespace {

namespace fs = std::filesystem;

void print_line(const std::string& name, const std::string& value) { fmt::print("{:<31}{}\n", name, value); }

// The same in the unit that astronomers use for it, if there is one.
std::string in_custom_units(const std::string& units, double value) {
  if (units == "kg") return fmt::format("  ({:.4g} Msun)", value / constants::solar_mass);
  if (units == "kg/s") return fmt::format("  ({:.4g} Msun/yr)", value / constants::solar_mass * constants::year);
  if (units == "m") return fmt::format("  ({:.4g} Rsun)", value / constants::solar_radius);
  return "";
}

void print_figure(const std::string& name, const std::string& units, double value) {
  if (std::isnan(value)) return;
  print_line(name, fmt::format("{:.6g}{}{}{}", value, units.empty() ? "" : " ", units, in_custom_units(units, value)));
}

bool is_set_by_rate(const Job& job) {
  return job.command == "steady" || job.command == "radial" || !job.model.disk.base_surface_density ||
         (job.is_run() && job.model.boundary.inner == InnerBoundary::injection);
}

}  // namespace

fs::path output_folder(const Options& options, const std::string& command) {
  if (!options.output.empty()) return options.output;
  const fs::path model = options.model;
  const std::string name = (model.extension() == ".toml" ? model.stem() : model.filename()).string();
  return fs::path("results") / (command == fast_run || command == exact_run ? name : name + "-" + command);
}

Job prepare_job(const Options& options, const std::string& command) {
  std::vector<std::string> settings = options.settings;
  if (!options.from.empty()) settings.push_back("disk.start_from=" + find_result(options.from).string());
  Job job{command, load_model(options.model, settings), output_folder(options, command), options.force};
  if (command != "radial") require_grid_fits(job.model);
  if (job.is_run()) require_countable_snapshots(job.model);
  require_room_for_results(job.folder, job.force);
  warn_of_idle_rate(job, options.settings);
  return job;
}

bool warn_of_idle_rate(const Job& job, const std::vector<std::string>& settings) {
  const auto sets_rate = [](const std::string& text) { return starts_with(trimmed(text), "disk.mass_loss_rate"); };
  if (is_set_by_rate(job) || !job.model.disk.mass_loss_rate) return false;
  if (std::none_of(settings.begin(), settings.end(), sets_rate)) return false;
  log::warning(
      "disk.mass_loss_rate has no effect here, because disk.base_surface_density is given; "
      "--set disk.base_surface_density=auto makes the density follow the rate");
  return true;
}

void require_grid_fits(const Model& model) {
  require_memory(memory_bytes(model),
                 fmt::format("a grid of grid.n_r = {} by grid.n_theta = {}", model.grid.n_r, model.grid.n_theta));
}

void echo_set_up(const Job& job) {
  const Model& model = job.model;
  const auto key = [&](const char* name) { return key_value(model, name).value; };
  log::info(fmt::format("flaredisk {} {}, {} backend, {} thread{}", FLAREDISK_VERSION, job.command, Runtime::backend(),
                        Runtime::threads(), Runtime::threads() == 1 ? "" : "s"));
  log::info(fmt::format("  star     {:.4g} Msun, {:.6g} K, {:.3g} of critical rotation, Req = {:.4g} Rsun",
                        model.star.mass / constants::solar_mass, model.star.effective_temperature, model.star.rotation,
                        equatorial_radius(model.star) / constants::solar_radius));
  std::string supply = is_set_by_rate(job) ? key("disk.mass_loss_rate") + " Msun/yr"
                                           : key("disk.base_surface_density") + " kg/m2 at the base";
  if (job.is_run() && model.feeding.mode == FeedingMode::table) supply = "fed by a table";
  log::info(fmt::format("  disk     {}, alpha = {:.4g}, {} closure", supply, model.disk.alpha, key("thermal.closure")));
  log::info(fmt::format("  grid     {} x {} cells, to {:.4g} Req and {:.4g} deg", model.grid.n_r, model.grid.n_theta,
                        model.grid.r_max, model.grid.theta_max / constants::degree));
  if (job.is_run()) {
    log::info(fmt::format("  flow     {}, {}, {}, {} stress; {} inner and {} outer edge", key("hydro.solver"),
                          key("hydro.vertical"), key("hydro.eos"), key("hydro.stress"), key("boundary.inner"),
                          key("boundary.outer")));
    log::info(fmt::format("  time     to {}, with a snapshot every {}", disk_time_text(model.time.end),
                          disk_time_text(model.output.interval)));
    if (!model.disk.start_from.empty()) log::info("  start    " + model.disk.start_from);
  }
  log::info("  results  " + job.folder.string());
}

Exit report(const Summary& summary, const fs::path& folder) {
  const Diagnostics& diagnostics = summary.diagnostics;
  const bool is_run = summary.command == fast_run || summary.command == exact_run;
  print_line("status", status_name(summary.status));
  if (is_run) print_line("time", fmt::format("{:.6g} s  ({})", diagnostics.time, disk_time_text(diagnostics.time)));
  if (diagnostics.steps > 0) print_line(is_run ? "steps" : "iterations", std::to_string(diagnostics.steps));
  for (const Figure& figure : figures) {
    // A stationary disk has no step, and no budget to keep.
    if (is_run || diagnostics.*figure.member != 0.0)
      print_figure(figure.name, figure.units, diagnostics.*figure.member);
  }
  for (const ExtraFigure& extra : summary.extras) print_figure(extra.name, extra.units, extra.value);
  print_line("wall_seconds", fmt::format("{:.2f}", summary.wall_seconds));
  print_line("results", folder.string());
  if (summary.status != Status::stopped) return summary.status == Status::finished ? Exit::done : Exit::failed;
  std::fflush(stdout);
  log::info("to go on: flaredisk resume " + shell_word(folder.string()));
  return Exit::stopped;
}

}  // namespace flaredisk
