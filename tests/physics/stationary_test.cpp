#include "physics/stationary.hpp"

#include <gtest/gtest.h>

#include "core/errors.hpp"
#include "physics/evolution.hpp"
#include "tests/disks.hpp"

namespace flaredisk::test {
namespace {

Snapshot converged_structure(const Model& model) {
  const StationaryDisk disk = solve_structure(model);
  EXPECT_TRUE(disk.snapshot.converged) << "residual " << disk.residual;
  return disk.snapshot;
}

// The presets' rings, as far as these tests look.
Model inner_disk(bool pop3, double sigma) {
  Model model = (pop3 ? pop3_disk : b0_disk)(sigma, 200, 200, 12.0);
  model.thermal.flaring = 1.5;
  return model;
}

TEST(Structure, MatchesAnIndependentSolverWithLongRays) {
  struct Reference {
    bool pop3;
    double sigma;
    std::vector<double> temperature, density, tau;  // at the radii below; tau at the middle two
  };
  const std::vector<double> radii{1.2, 1.5, 2.0, 10.0};
  const std::vector<Reference> references{
      {true, 5.6e5, {68818, 47473, 30188, 1967}, {4.9e-5, 2.7e-5, 1.24e-5, 1.84e-7}, {17100, 14800}},
      {true, 5.6e4, {20033, 14378, 8213, 1875}, {9.15e-6, 4.94e-6, 2.46e-6, 1.91e-8}, {4140, 979}},
      {false, 4870, {15227, 11847, 9207, 2255}, {6.54e-6, 3.43e-6, 1.44e-6, 1.07e-8}, {1500, 451}},
      {false, 487, {11795, 10540, 8808, 2254}, {7.59e-7, 3.68e-7, 1.47e-7, 1.07e-9}, {32.6, 13.2}},
      {false, 48.7, {11191, 10071, 8286, 2253}, {7.76e-8, 3.74e-8, 1.48e-8, 1.07e-10}, {1.38, 0.655}},
      {false, 4.87, {9485, 8596, 7130, 2253}, {8.5e-9, 4.08e-9, 1.64e-9, 1.07e-11}, {0.109, 0.0561}}};
  for (const Reference& reference : references) {
    const Snapshot disk = converged_structure(inner_disk(reference.pop3, reference.sigma));
    for (size_t n = 0; n < radii.size(); ++n) {
      SCOPED_TRACE(testing::Message() << "Sigma " << reference.sigma << " at " << radii[n]);
      const auto ours = [&](const char* field) { return at_radius(disk, midplane(disk, field), radii[n]); };
      EXPECT_NEAR(ours("temperature") / reference.temperature[n], 1.0, 0.03);
      EXPECT_NEAR(ours("density") / reference.density[n], 1.0, 0.03);
      if (n != 1 && n != 2) continue;
      EXPECT_NEAR(ours("tau_ray") / reference.tau[n - 1], 1.0, 0.15);
    }
  }
}

Diagnostics as_in_the_paper(bool pop3, double sigma) {
  Model model = (pop3 ? pop3_disk : b0_disk)(sigma, 130, 100, 5.0);
  model.thermal.closure = Closure::eddington;
  model.thermal.electron_fraction = ElectronFraction::per_particle;
  return converged_structure(model).diagnostics;
}

TEST(Structure, EddingtonGivesThePublishedPeakTemperatures) {
  EXPECT_NEAR(as_in_the_paper(true, 5.6e5).max_midplane_temperature / 80000.0, 1.0, 0.2);
  EXPECT_NEAR(as_in_the_paper(true, 5.6e4).max_midplane_temperature / 40000.0, 1.0, 0.2);
  EXPECT_NEAR(as_in_the_paper(false, 4870).max_midplane_temperature / 38000.0, 1.0, 0.2);
  EXPECT_NEAR(as_in_the_paper(false, 487).max_midplane_temperature / 22000.0, 1.0, 0.2);
  EXPECT_NEAR(as_in_the_paper(false, 48.7).max_midplane_temperature / 13500.0, 1.0, 0.2);
  EXPECT_LT(as_in_the_paper(false, 4.87).max_midplane_tau, 0.5);
}

TEST(Structure, DoublingTheGridBarelyMovesThePeakTemperature) {
  for (const auto& [make, sigma] : {std::pair{&b0_disk, 4870.0}, {&pop3_disk, 5.6e5}}) {
    // The first has the presets' cells.
    const double coarse = converged_structure(make(sigma, 56, 200, 2.0)).diagnostics.max_midplane_temperature;
    const double fine = converged_structure(make(sigma, 112, 400, 2.0)).diagnostics.max_midplane_temperature;
    EXPECT_NEAR(fine / coarse, 1.0, 0.02);
  }
}

TEST(Structure, NamesTheCellsThatHaveNotConverged) {
  Model model = b0_disk(4870.0, 40, 32, 10.0);
  model.thermal.max_iterations = 5;
  const StationaryDisk disk = solve_structure(model);
  EXPECT_FALSE(disk.snapshot.converged);
  ASSERT_FALSE(disk.unconverged.empty());
  const UnconvergedCell& worst = disk.unconverged.front();
  EXPECT_EQ(worst.residual, disk.residual);
  EXPECT_EQ(disk.snapshot.fields.at("unconverged").values[worst.i_r * 32 + worst.i_theta], 1.0);
}

TEST(Steady, MatchesTheClosedFormForAPowerLaw) {
  Model model = b0_disk(1.0, 100, 100, 400.0);
  model.disk.mass_loss_rate = 1e-9 * solar_masses_a_year;
  model.disk.alpha_slope = 0.2;
  model.thermal.closure = Closure::power_law;
  model.thermal.temperature_slope = 0.4;
  const Snapshot disk = solve_steady(model).snapshot;
  std::vector<double> exact;
  for (const double r : disk.r) {
    const double x = r / disk.r_edges[0];
    const double nu = 0.1 * std::pow(x, -0.6) * 8314.46 / 0.62 * 18000.0 / std::sqrt(model.gm() / (r * r * r));
    exact.push_back(*model.disk.mass_loss_rate * (std::sqrt(400.0 / x) - 1.0) / (3.0 * constants::pi * nu));
  }
  EXPECT_LT(largest_difference(disk, surface_density(disk), exact), 0.005);
}

TEST(Steady, AHeatedDiskStaysSteadyWhenItIsRun) {
  Model model = b0_disk(1.0, 160, 64, 10.0);
  model.disk.mass_loss_rate = 1e-7 * solar_masses_a_year;
  model.boundary.outer = OuterBoundary::torque_free;
  const Snapshot steady = solve_steady(model).snapshot;
  ASSERT_TRUE(steady.converged);
  EXPECT_GT(steady.diagnostics.max_midplane_tau, 100.0);
  Evolution run = Evolution::start_from(model, steady);
  run.advance_to(100.0 * base_orbit(model));
  const double drift = largest_difference(steady, surface_density(run.snapshot()), surface_density(steady), 5.0);
  RecordProperty("drift", std::to_string(drift));
  EXPECT_LT(drift, 0.02);
}

TEST(Steady, NeedsARateAndAViscosity) {
  Model model = b0_disk(1.0, 16, 16, 10.0);
  EXPECT_THROW(solve_steady(model), InputError);
  model.disk.mass_loss_rate = 1e-9 * solar_masses_a_year;
  model.disk.alpha = 0.0;
  EXPECT_THROW(solve_steady(model), InputError);
}

}  // namespace
}  // namespace flaredisk::test
