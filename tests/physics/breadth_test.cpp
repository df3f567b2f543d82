// Short runs over the whole documented range. FLAREDISK_BREADTH_CASES sets how many.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <random>

#include "core/errors.hpp"
#include "physics/evolution.hpp"
#include "physics/radial_outflow.hpp"
#include "physics/stationary.hpp"
#include "tests/disks.hpp"

namespace flaredisk::test {
namespace {

// The standard fixes this engine's output, but not that of its distributions.
class Dice {
 public:
  explicit Dice(int seed) : engine_(seed) {}
  double between(double low, double high) { return low + (high - low) * std::ldexp(engine_() >> 11, -53); }
  double decades(double low, double high) { return low * std::pow(high / low, between(0.0, 1.0)); }
  double with_ends(double low, double high) {
    return std::clamp(between(1.1 * low - 0.1 * high, 1.1 * high - 0.1 * low), low, high);
  }
  int below(int count) { return static_cast<int>(engine_() % count); }

 private:
  std::mt19937_64 engine_;
};

Model random_model(int seed) {
  Dice dice(seed);
  Model model;
  const double mass = dice.decades(3.0, 100.0);
  model.star.mass = mass * constants::solar_mass;
  model.star.polar_radius = std::pow(mass, 0.62) * dice.decades(1.0, 4.0) * constants::solar_radius;
  model.star.effective_temperature = 7500.0 * std::pow(mass, 0.45) * dice.between(0.7, 1.2);
  model.star.rotation = dice.with_ends(0.0, 1.0);
  model.star.metallicity = dice.with_ends(0.0, 0.02);
  model.star.mesh = 16;
  model.disk.mass_loss_rate = dice.decades(1e-12, 1e-4) * solar_masses_a_year;
  model.disk.alpha = dice.with_ends(0.0, 1.0);
  model.disk.initial_rotation = static_cast<InitialRotation>(dice.below(2));
  model.thermal.closure = static_cast<Closure>(dice.below(3));
  model.thermal.electron_fraction = static_cast<ElectronFraction>(dice.below(2));
  model.thermal.start = static_cast<ThermalStart>(dice.below(2));
  model.hydro = every_mode()[dice.below(5)].hydro;
  model.grid.n_r = 24 + dice.below(40);
  model.grid.n_theta = 20 + dice.below(24);
  model.grid.r_max = dice.decades(3.0, 500.0);
  model.boundary.outer = static_cast<OuterBoundary>(dice.below(2));
  if (dice.below(3) == 0) {
    model.boundary.inner = InnerBoundary::injection;
    model.disk.start = static_cast<DiskStart>(dice.below(2));
  }
  // The 1D model gives no surface density without viscosity.
  if (model.disk.alpha == 0.0) model.disk.base_surface_density = dice.decades(1.0, 1e5);
  return model;
}

void expect_finite(const Snapshot& disk) {
  for (const auto* group : {&disk.fields, &disk.profiles}) {
    for (const auto& [name, dataset] : *group) {
      const auto finite = [](double value) { return std::isfinite(value); };
      EXPECT_TRUE(std::all_of(dataset.values.begin(), dataset.values.end(), finite)) << name;
    }
  }
}

int case_count() {
  const char* count = std::getenv("FLAREDISK_BREADTH_CASES");
  return count != nullptr ? std::stoi(count) : 24;
}

class Breadth : public testing::TestWithParam<int> {};

TEST_P(Breadth, RunsEndFiniteAndConservative) {
  const Model model = random_model(GetParam());
  Evolution run(model);
  const Diagnostics start = run.diagnostics();
  try {
    run.advance_to(5.0 * base_orbit(model));
  } catch (const RunError& error) {
    // The one known end: adiabatic gas as hot as it is bound, where alpha heats it faster than it relaxes.
    EXPECT_EQ(model.hydro.eos, Eos::adiabatic);
    EXPECT_THAT(error.what(), testing::ContainsRegex("thermal runaway.* at time"));
    RecordProperty("stopped", error.what());
    return;
  }
  const Snapshot disk = run.snapshot();
  expect_finite(disk);
  EXPECT_LT(disk.diagnostics.mass_budget_error, 1e-10);
  EXPECT_LT(disk.diagnostics.angular_momentum_budget_error, 1e-10);
  const Diagnostics& end = disk.diagnostics;
  EXPECT_GE(end.cumulative_outer_mass, 0.0);
  EXPECT_NEAR(end.cumulative_inner_mass - end.cumulative_outer_mass + end.cumulative_floor_mass,
              end.disk_mass - start.disk_mass, 1e-10 * (end.disk_mass + start.disk_mass));
  EXPECT_NEAR(end.cumulative_inner_angular_momentum - end.cumulative_outer_angular_momentum +
                  end.cumulative_floor_angular_momentum,
              end.disk_angular_momentum - start.disk_angular_momentum,
              1e-10 * (end.disk_angular_momentum + start.disk_angular_momentum));
}

// A small, warm and viscous disk, so that several viscous times take few steps.
Model viscous_model(int seed) {
  Dice dice(seed);
  Model model = b0_disk(1.0, 12 + dice.below(8), 16, dice.decades(2.0, 6.0));
  model.star.mesh = 8;
  model.star.mass = dice.decades(5.0, 20.0) * constants::solar_mass;
  model.grid.theta_core = 10.0 * constants::degree;
  model.grid.theta_max = 30.0 * constants::degree;
  model.hydro = every_mode()[seed % 5].hydro;
  model.disk.alpha = dice.between(0.15, 0.4);
  model.thermal.closure = Closure::power_law;
  model.thermal.base_temperature = dice.decades(3e4, 6e4);
  model.thermal.temperature_slope = dice.between(0.0, 0.5);
  model.disk.base_surface_density = dice.decades(1.0, 1e3);
  model.disk.surface_density_slope = dice.between(1.0, 3.0);
  model.disk.mass_loss_rate = dice.decades(1e-10, 1e-8) * solar_masses_a_year;
  model.boundary = {InnerBoundary::injection, dice.below(4) == 0 ? OuterBoundary::torque_free : OuterBoundary::outflow};
  return model;
}

// The e-folding time of the slowest mode of a disk that is free of torque at both edges, roughly.
double viscous_time(const Model& model) {
  const double radius = std::sqrt(model.grid.r_max), r_eq = equatorial_radius(model.star);
  const double a2 =
      model.gas_constant() * model.base_temperature() * std::pow(radius, -model.thermal.temperature_slope);
  const double nu = model.disk.alpha * a2 / keplerian_omega(model, radius * r_eq);
  return std::pow((model.grid.r_max - 1.0) * r_eq / constants::pi, 2) / (3.0 * nu);
}

// The budgets also close for an edge that makes gas, so they cannot show this.
TEST_P(Breadth, AnUnfedDiskOnlyLosesMass) {
  Model model = viscous_model(GetParam());
  model.feeding.mode = FeedingMode::periodic;
  model.feeding.duty_cycle = 0.0;
  Evolution run(model);
  const Diagnostics start = run.diagnostics();
  Diagnostics before = start;
  for (int n = 1; n <= 20; ++n) {
    run.advance_to(0.25 * n * viscous_time(model));
    const Diagnostics now = run.diagnostics();
    ASSERT_LT(now.disk_mass, before.disk_mass) << n;
    ASSERT_GE(now.cumulative_outer_mass, before.cumulative_outer_mass) << n;
    // Gas takes no more with it than the orbit at the edge has, so no torque holds the rest back.
    const double edge_j = std::sqrt(model.gm() * model.grid.r_max * now.equatorial_radius);
    ASSERT_LT(now.cumulative_outer_angular_momentum / now.cumulative_outer_mass / edge_j, 1.01) << n;
    before = now;
  }
  EXPECT_LT(before.disk_mass, 0.1 * start.disk_mass);
}

TEST_P(Breadth, ASteadilyFedDiskSettlesOnItsRate) {
  Model model = viscous_model(GetParam());
  model.disk.base_surface_density.reset();
  if (GetParam() % 3 == 0) model.boundary.inner = InnerBoundary::fixed;
  if (GetParam() % 3 == 1) model.disk.start = DiskStart::empty;
  // With a fixed edge the slowest mode is slower.
  const double span = (model.boundary.inner == InnerBoundary::fixed ? 6.0 : 2.0) * viscous_time(model);
  Evolution run(model);
  run.advance_to(3.0 * span);
  const Diagnostics before = run.diagnostics();
  run.advance_to(4.0 * span);
  const Diagnostics after = run.diagnostics();
  EXPECT_NEAR(after.disk_mass / before.disk_mass, 1.0, 0.02);
  EXPECT_NEAR((after.cumulative_outer_mass - before.cumulative_outer_mass) / span / *model.disk.mass_loss_rate, 1.0,
              0.15);
}

// Without the check, each of these takes millions of ever shorter steps.
TEST(Runaway, StopsEarlyWithItsCause) {
  for (const int seed : {217, 256}) {
    Model model = random_model(seed);
    model.disk.base_surface_density = base_surface_density(model);
    Evolution run(model);
    const auto run_a_while = [&] {
      while (run.steps() < 25000) run.advance(1e3 * base_orbit(model));
    };
    EXPECT_THAT(run_a_while,
                testing::ThrowsMessage<RunError>(testing::ContainsRegex("thermal runaway.*disk.alpha.*at time")))
        << seed;
  }
}

TEST_P(Breadth, StationaryDisksAreFiniteAndSayIfTheyConverged) {
  Model model = random_model(GetParam());
  model.thermal.max_iterations = 500;
  const StationaryDisk disk =
      model.disk.alpha > 0.0 && GetParam() % 2 == 0 ? solve_steady(model) : solve_structure(model);
  expect_finite(disk.snapshot);
  EXPECT_EQ(disk.snapshot.converged, disk.unconverged.empty());
}

INSTANTIATE_TEST_SUITE_P(Seeded, Breadth, testing::Range(0, case_count()));

}  // namespace
}  // namespace flaredisk::test
