// Short runs over the whole documented range. FLAREDISK_BREADTH_CASES sets how many.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <random>

#include "core/errors.hpp"
#include "physics/evolution.hpp"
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
  try {
    run.advance_to(5.0 * base_orbit(model));
  } catch (const RunError& error) {
    // The one known end: adiabatic gas as hot as it is bound, where alpha heats it faster than it relaxes.
    EXPECT_EQ(model.hydro.eos, Eos::adiabatic);
    EXPECT_THAT(error.what(), testing::ContainsRegex("the sound speed is .* in cell .* at time"));
    RecordProperty("stopped", error.what());
    return;
  }
  const Snapshot disk = run.snapshot();
  expect_finite(disk);
  EXPECT_LT(disk.diagnostics.mass_budget_error, 1e-10);
  EXPECT_LT(disk.diagnostics.angular_momentum_budget_error, 1e-10);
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
