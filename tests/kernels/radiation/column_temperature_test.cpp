#include "kernels/radiation/column_temperature.hpp"

#include <gtest/gtest.h>

#include "kernels/radiation/cooling.hpp"

namespace flaredisk {
namespace {

// Ring 0 of a disk with a Gaussian density, a constant opacity and light from straight above.
struct GreyColumn {
  static constexpr double temperature = 1e4, gas_constant = 1e4, alpha = 0.1, aspect = 0.03, gm = 2e21;
  Grid grid{6e9, {8, 400, 2.0, 15.0 * constants::degree, 15.0 * constants::degree}};
  double half_column, opacity;
  RadiationFields fields;
  Field density{"density", 8, 200}, a2{"a2", 8, 200};

  GreyColumn(double column, double kappa, double light, RadiationSettings settings,
             decltype(&find_diffusion_mismatch) close = find_diffusion_mismatch)
      : half_column(column), opacity(kappa), fields(Mesh(grid), completed(settings)) {
    const auto rho = [&](int /*i*/, int k) {
      return half_column * std::sqrt(2.0 / constants::pi) / (aspect * grid.r(0)) *
             std::exp(-0.5 * square(grid.slope(k) / aspect));
    };
    density.fill(rho);
    a2.fill([](int /*i*/, int /*k*/) { return gas_constant * temperature; });
    fields.opacity.fill([&](int /*i*/, int /*k*/) { return opacity; });
    fields.extinction.fill([&](int i, int k) { return opacity * rho(i, k); });
    fields.tau_ray.fill([&](int /*i*/, int k) { return tau(k); });
    fields.tau_vertical.fill([&](int /*i*/, int k) { return tau(k); });
    fields.irradiation.fill([&](int /*i*/, int /*k*/) { return light; });
    fields.ionization.fill([](int /*i*/, int /*k*/) { return 1.0; });
    close(fields, density, a2, a2, {});
    mismatch_ = fields.mismatch.download();
  }

  static RadiationSettings completed(RadiationSettings settings) {
    settings.gm = gm;
    settings.gas_constant = gas_constant;
    settings.keplerian_shear = true;
    settings.floor = 1.0;
    return settings;
  }

  double mass_below(int k) const { return half_column * std::erf(grid.slope(k) / (aspect * std::sqrt(2.0))); }
  double tau(int k) const { return opacity * (half_column - mass_below(k)); }
  // 9/4 nu Omega^2
  double heat_per_mass() const {
    return 2.25 * fields.settings.alpha * gas_constant * temperature * std::sqrt(gm / std::pow(grid.r(0), 3));
  }
  double emitted(int k) const { return emission(temperature * std::exp(mismatch_(0, k))); }

 private:
  HostField mismatch_{0, 0};
};

RadiationSettings viscous() {
  RadiationSettings settings;
  settings.alpha = GreyColumn::alpha;
  settings.cooling = false;
  return settings;
}

TEST(ColumnTemperature, DiffusionMatchesItsClosedFormForConstantOpacity) {
  constexpr double light = 2e7;
  const GreyColumn column(5000.0, 0.04, light, viscous());
  const double thick_mass = column.half_column - photosphere / column.opacity;
  const double heat = column.heat_per_mass();
  for (int k = 0; k < column.grid.layers(); ++k) {
    const double mass = column.mass_below(k);
    if (column.tau(k) > 1.0) {
      const double exact =
          light + heat * thick_mass + 0.375 * column.opacity * heat * (square(thick_mass) - square(mass));
      EXPECT_NEAR(column.emitted(k) / exact, 1.0, 0.002) << k;
    } else if (column.tau(k) < 0.5) {
      EXPECT_NEAR(column.emitted(k) / (0.75 * (column.tau(k) + photosphere) * light), 1.0, 1e-10) << k;
    }
  }
}

TEST(ColumnTemperature, TheFluxThatLeavesIsTheHeatMade) {
  const GreyColumn column(5000.0, 0.04, 0.0, viscous());
  const double made = column.heat_per_mass() * column.half_column;
  EXPECT_NEAR(column.fields.viscous_flux.download()(0, 199) / made, 1.0, 1e-4);
  // The flux that the temperature gradient itself drives, just under the surface.
  int k = 0;
  while (column.tau(k + 2) > 1.0) ++k;
  const double diffusing =
      4.0 / 3.0 * (column.emitted(k - 1) - column.emitted(k + 1)) / (column.tau(k - 1) - column.tau(k + 1));
  EXPECT_NEAR(diffusing / (column.heat_per_mass() * column.mass_below(k)), 1.0, 0.002);
}

TEST(ColumnTemperature, EddingtonMultipliesBothFluxesByTheDepth) {
  const GreyColumn column(5000.0, 0.04, 2e7, viscous(), find_eddington_mismatch);
  for (const int k : {0, 20, 50, 150}) {
    const double viscous_flux = column.tau(k) > photosphere ? column.heat_per_mass() * column.mass_below(k) : 0.0;
    EXPECT_NEAR(column.emitted(k) / (0.75 * (column.tau(k) + photosphere) * (2e7 + viscous_flux)), 1.0, 0.001);
  }
}

TEST(ColumnTemperature, ConvectionIsMappedWhereTheGradientPassesTwoFifths) {
  const GreyColumn column(5000.0, 4.0, 0.0, viscous());
  const Field convective("convective", 8, 200);
  map_convection(column.fields, column.density, column.a2, convective);
  const HostField map = convective.download(), density = column.density.download();
  int unstable = 0;
  for (int k = 0; k < 200; ++k) {
    const double gravity = GreyColumn::gm * column.grid.slope(k) / square(column.grid.r(0));
    const double gradient = 3.0 * column.opacity * density(0, k) * 1e8 * column.heat_per_mass() * column.mass_below(k) /
                            (16.0 * emission(GreyColumn::temperature) * gravity);
    if (std::fabs(gradient - 0.4) < 0.01) continue;
    EXPECT_EQ(map(0, k), gradient > 0.4 ? 1.0 : 0.0) << k;
    unstable += static_cast<int>(map(0, k));
  }
  EXPECT_GT(unstable, 3);
}

TEST(Cooling, FollowsTheTableOfRosnerTuckerAndVaiana) {
  EXPECT_EQ(cooling_function(19000.0), 0.0);
  for (const auto& [log_t, log_cgs] :
       {std::pair{4.4, -21.85}, {4.8, -21.4}, {5.0, -21.2}, {5.5, -21.4}, {6.0, -21.94}, {6.9, -22.33}}) {
    EXPECT_NEAR(std::log10(cooling_function(std::pow(10.0, log_t)) * 1e13), log_cgs, 1e-9);
  }
}

TEST(Cooling, IsSolvedImplicitlyHoweverStiff) {
  const double heating = emission(70000.0);
  // None of these roots falls on a jump of the table.
  for (const double share : {1e-3, 0.5, 3.3}) {
    const double weight = share * heating / cooling_function(70000.0);
    const double cooled = cooled_emission(heating, weight);
    EXPECT_NEAR((cooled + weight * cooling_function(temperature_of_emission(cooled))) / heating, 1.0, 1e-10);
  }
  EXPECT_EQ(cooled_emission(heating, 1e60), emission(coolest_line_temperature));
}

// P(T) is constant from 10^4.3 to 10^4.6 K, so the loss is P times the emission measure above.
TEST(Cooling, TakesTheLinesFluxFromThinGasLitByAHotStar) {
  const double light = 2.0 * emission(35000.0);
  const GreyColumn column(1.2, 0.04, light, {});
  const double height = GreyColumn::aspect * column.grid.r(0);
  const double midplane_nuclei =
      column.half_column * std::sqrt(2.0 / constants::pi) / (height * constants::atomic_mass);
  for (const int k : {0, 15, 30}) {
    const double emission_measure = square(midplane_nuclei) * height * 0.5 * std::sqrt(constants::pi) *
                                    std::erfc(column.grid.slope(k) / GreyColumn::aspect);
    const double lost = light - column.emitted(k) / (0.75 * (column.tau(k) + photosphere));
    EXPECT_NEAR(lost / (std::pow(10.0, -34.85) * emission_measure), 1.0, 0.005);
  }
}

}  // namespace
}  // namespace flaredisk
