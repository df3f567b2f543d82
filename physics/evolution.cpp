#include "physics/evolution.hpp"

#include <fmt/format.h>

#include "physics/disk/earlier_result.hpp"
#include "physics/disk/feeding.hpp"
#include "physics/disk/initial_state.hpp"
#include "physics/disk/take_snapshot.hpp"

namespace flaredisk {

struct Evolution::Parts {
  Disk disk;
  Pace pace;
  double time = 0.0;
  std::int64_t steps = 0;
  std::int64_t cell_updates = 0;
  Load initial{};
  bool broken = false;

  Parts(const Model& model, Pace chosen) : disk(model, chosen == Pace::exact), pace(chosen) {}

  // Sets what the star does from a moment on, and returns until when.
  double follow_feeding(double moment) {
    const FeedingPhase phase = feeding_at(disk.model, moment);
    const Grid& grid = disk.grid();
    // A steady disk carries the rate from the equator's orbit to the one at its outer edge.
    const double lift = std::sqrt(disk.model.gm()) * (std::sqrt(grid.r_edge(grid.rings())) - std::sqrt(grid.r_edge(0)));
    disk.flow.set_drive(phase.alpha, phase.rate * lift);
    disk.thermal.set_alpha(phase.alpha);
    return phase.until;
  }

  void leave_set_up() {
    disk.thermal.leave_set_up(pace == Pace::exact);
    // A snapshot at a switch shows the phase that has just ended.
    follow_feeding(std::nextafter(time, 0.0));
  }

  void begin() {
    leave_set_up();
    disk.flow.begin();
    initial = disk.flow.content();
  }

  void take_cycle(double until) {
    Flow& flow = disk.flow;
    const double stop = std::min(until, follow_feeding(time));
    const Cycle cycle = flow.advance(disk.thermal.longest_span(), stop - time);
    disk.thermal.follow(flow.gas(), cycle.span());
    if (disk.thermal.responds() || flow.settings().motion != Motion::hydrostatic) flow.rebalance();

    time = cycle.lands ? stop : std::min(time + cycle.span(), stop);
    steps += cycle.steps();
    cell_updates += cycle.cell_updates;
  }
};

Evolution::Evolution(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Evolution::Evolution(Evolution&& other) noexcept = default;
Evolution& Evolution::operator=(Evolution&& other) noexcept = default;
Evolution::~Evolution() = default;

Evolution::Evolution(const Model& model, Pace pace) : parts_(std::make_unique<Parts>(model, pace)) {
  set_initial_state(parts_->disk);
  parts_->begin();
}

Evolution Evolution::start_from(const Model& model, const Snapshot& earlier, Pace pace) {
  auto parts = std::make_unique<Parts>(model, pace);
  set_state_from(parts->disk, earlier);
  parts->begin();
  return Evolution(std::move(parts));
}

Evolution Evolution::resume(const Model& model, const Snapshot& checkpoint) {
  const std::vector<double>& run = saved_values(checkpoint.state, "run", 3);
  auto parts = std::make_unique<Parts>(model, run[0] == 0.0 ? Pace::fast : Pace::exact);
  parts->initial = {run[1], run[2]};
  parts->time = checkpoint.diagnostics.time;
  parts->steps = checkpoint.diagnostics.steps;
  parts->disk.thermal.restore(checkpoint.state);
  parts->disk.flow.restore(checkpoint.state);
  parts->leave_set_up();
  return Evolution(std::move(parts));
}

Snapshot Evolution::checkpoint() const {
  Snapshot result = snapshot();
  parts_->disk.thermal.save(result.state);
  parts_->disk.flow.save(result.state);
  result.state["run"] = {parts_->pace == Pace::exact ? 1.0 : 0.0, parts_->initial.mass,
                         parts_->initial.angular_momentum};
  return result;
}

void Evolution::advance(double until) {
  if (until <= time()) return;
  try {
    parts_->take_cycle(until);
  } catch (const RunError& error) {
    parts_->broken = true;
    throw RunError(fmt::format("{}, at time {:.6g} s ({:.6g} yr)", error.what(), time(), time() / constants::year));
  }
}

void Evolution::advance_to(double until) {
  while (time() < until) advance(until);
}

double Evolution::time() const { return parts_->time; }
std::int64_t Evolution::steps() const { return parts_->steps; }
std::int64_t Evolution::cell_updates() const { return parts_->cell_updates; }
std::vector<std::string> Evolution::warnings() const { return disk_warnings(parts_->disk); }

Diagnostics Evolution::diagnostics() const {
  const Flow& flow = parts_->disk.flow;
  Diagnostics figures = take_figures(parts_->disk);
  figures.time = time();
  figures.steps = steps();
  figures.time_step = flow.stable_step();

  const Load now = flow.content();
  const Load added = flow.added();
  const auto budget_error = [&](double Load::*part) {
    // Against all that has passed the edges, so that a disk that has come and gone is judged by its size then.
    const double passed = std::fabs(flow.books()[ghost_rings].added.*part);
    const double scale = std::max({std::fabs(parts_->initial.*part), std::fabs(now.*part), passed});
    return std::fabs(now.*part - parts_->initial.*part - added.*part) / scale;
  };
  figures.mass_budget_error = budget_error(&Load::mass);
  figures.angular_momentum_budget_error = budget_error(&Load::angular_momentum);

  const std::vector<Load> fluxes = flow.face_fluxes();
  figures.inner_mass_flux = fluxes.front().mass;
  figures.outer_mass_flux = fluxes.back().mass;
  return figures;
}

Snapshot Evolution::snapshot() const {
  Snapshot result = take_structure(parts_->disk);
  result.diagnostics = diagnostics();
  result.converged = !parts_->broken;
  add_motion(parts_->disk, result);
  return result;
}

}  // namespace flaredisk
