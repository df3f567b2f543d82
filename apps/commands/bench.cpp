// flaredisk bench: timings of the kernels and of whole commands on this backend.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "apps/commands/timed_commands.hpp"
#include "apps/console/log.hpp"
#include "apps/jobs/job.hpp"
#include "core/errors.hpp"
#include "physics/checks/benchmark.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {
namespace {

void require_sound_sizes(const Options& options) {
  if (options.n_r < 8 || options.n_theta < 4) throw InputError("--n-r must be at least 8, and --n-theta at least 4");
  if (!(options.seconds > 0.0 && options.seconds <= 3600.0)) throw InputError("--seconds must be above 0, up to 3600");
  Model model;
  model.grid.n_r = options.n_r;
  model.grid.n_theta = options.n_theta;
  require_grid_fits(model);
}

void print_json(const BenchmarkReport& report, const std::vector<CommandTiming>& timings, const Options& options) {
  nlohmann::ordered_json json;
  json["hydro_cell_updates_per_second"] = report.kernels.at(0).cell_updates_per_second;
  json["backend"] = Runtime::backend();
  json["threads"] = Runtime::threads();
  json["hardware"] = Runtime::hardware();
  json["version"] = FLAREDISK_VERSION;
  json["n_r"] = options.n_r;
  json["n_theta"] = options.n_theta;
  json["triad_bytes_per_second"] = report.triad_bytes_per_second;
  for (const KernelTiming& kernel : report.kernels) {
    json["kernels"].push_back({{"name", kernel.name},
                               {"cells", kernel.cells},
                               {"seconds", kernel.seconds},
                               {"cell_updates_per_second", kernel.cell_updates_per_second},
                               {"bytes_per_second", kernel.bytes_per_second},
                               {"fraction_of_triad", kernel.bytes_per_second / report.triad_bytes_per_second}});
  }
  json["commands"] = nlohmann::ordered_json::array();
  for (const CommandTiming& command : timings) {
    json["commands"].push_back({{"name", command.name}, {"settings", command.settings}, {"seconds", command.seconds}});
  }
  fmt::print("{}\n", json.dump(2));
}

void print_table(const BenchmarkReport& report, const std::vector<CommandTiming>& timings, const Options& options) {
  fmt::print("flaredisk {}, {} backend, threads: {}, {}\n", FLAREDISK_VERSION, Runtime::backend(), Runtime::threads(),
             Runtime::hardware());
  fmt::print("grid {} x {}, triad {:.1f} GB/s\n\n", options.n_r, options.n_theta, report.triad_bytes_per_second / 1e9);
  std::size_t width = 0;
  for (const KernelTiming& kernel : report.kernels) width = std::max(width, kernel.name.size());
  fmt::print("{:<{}} {:>9} {:>10} {:>12} {:>7} {:>9}\n", "kernel", width, "cells", "ms a call", "M updates/s", "GB/s",
             "of triad");
  for (const KernelTiming& kernel : report.kernels) {
    fmt::print("{:<{}} {:>9.0f} {:>10.3f} {:>12.4g} {:>7.2f} {:>8.1f}%\n", kernel.name, width, kernel.cells,
               1e3 * kernel.seconds, kernel.cell_updates_per_second / 1e6, kernel.bytes_per_second / 1e9,
               100.0 * kernel.bytes_per_second / report.triad_bytes_per_second);
  }
  if (!timings.empty()) fmt::print("\n{:<{}} {:>9}\n", "command", width, "seconds");
  for (const CommandTiming& command : timings) fmt::print("{:<{}} {:>9.3f}\n", command.name, width, command.seconds);
}

}  // namespace

Exit commands::bench(const Options& options) {
  require_sound_sizes(options);
  const Runtime runtime(options.threads);
  log::info(fmt::format("timing each kernel for {} s", options.seconds));
  const BenchmarkReport report = run_benchmark(options.n_r, options.n_theta, options.seconds);
  const auto timings = options.kernels_only ? std::vector<CommandTiming>() : time_commands(options);
  if (!timings) return Exit::stopped;
  (options.json ? print_json : print_table)(report, *timings, options);
  return Exit::done;
}

}  // namespace flaredisk
