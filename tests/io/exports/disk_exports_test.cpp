#include <gmock/gmock.h>

#include <cmath>
#include <iterator>
#include <sstream>

#include "core/errors.hpp"
#include "core/grid.hpp"
#include "core/roche.hpp"
#include "io/exports/profiles_csv.hpp"
#include "io/exports/radmc3d.hpp"

namespace flaredisk {
namespace {

using constants::pi;

struct KnownDisk {
  Snapshot snapshot;
  double mass = 0.0;
};

// A flared disk that moves with V_R = 3 and V_z = 4 m/s, and is hotter in the north.
KnownDisk known_disk(int n_r, int n_theta, double r_max) {
  const double r_eq = equatorial_radius(Model{}.star);
  const Grid grid(r_eq, {n_r, n_theta, r_max});
  KnownDisk disk;
  Snapshot& snapshot = disk.snapshot;
  snapshot.theta = grid.both_sides_theta();
  snapshot.theta_edges = grid.both_sides_theta_edges();
  for (int i = 0; i <= n_r; ++i) snapshot.r_edges.push_back(grid.r_edge(i));
  for (int i = 0; i < n_r; ++i) {
    snapshot.r.push_back(grid.r(i));
    const double x = grid.r(i) / r_eq;
    for (int k = 0; k < n_theta; ++k) {
      const double density =
          1e-6 * std::pow(x, -3.5) * std::exp(-std::pow(std::tan(snapshot.theta[k]), 2) / (8e-4 * x));
      disk.mass += density * grid.area(i) * grid.r(i) *
                   (std::tan(snapshot.theta_edges[k + 1]) - std::tan(snapshot.theta_edges[k]));
      const std::map<std::string, double> cell = {
          {"density", density}, {"temperature", snapshot.theta[k] > 0 ? 2e4 : 1e4},
          {"ionization", 0.75}, {"v_r", 3.0},
          {"v_z", 4.0},         {"v_phi", 5e5}};
      for (const auto& [name, value] : cell) snapshot.fields[name].values.push_back(value);
    }
  }
  return disk;
}

std::vector<double> numbers_in(const std::string& text, std::ptrdiff_t skipped) {
  std::istringstream stream(text);
  const std::vector<double> all{std::istream_iterator<double>(stream), {}};
  return {all.begin() + skipped, all.end()};
}

// amr_grid.inp, read as the manual of RADMC-3D describes it.
struct RadmcGrid {
  explicit RadmcGrid(const TextFiles& files) {
    const std::vector<double> numbers = numbers_in(files.at("amr_grid.inp"), 0);
    EXPECT_THAT(std::vector(numbers.begin(), numbers.begin() + 7), testing::ElementsAre(1, 0, 100, 0, 1, 1, 0));
    const auto theta_start = numbers.begin() + 11 + static_cast<int>(numbers[7]);
    const auto phi_start = theta_start + 1 + static_cast<int>(numbers[8]);
    r.assign(numbers.begin() + 10, theta_start);
    theta.assign(theta_start, phi_start);
    EXPECT_THAT(std::vector(phi_start, numbers.end()), testing::ElementsAre(0.0, 2.0 * pi));
  }

  double integral(const std::string& file) const {
    const std::vector<double> values = numbers_in(file, 2);
    const std::size_t n_r = r.size() - 1;
    EXPECT_EQ(values.size(), n_r * (theta.size() - 1));
    double sum = 0.0;
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      sum += values[cell] * 2.0 * pi / 3.0 * (std::pow(r[cell % n_r + 1], 3) - std::pow(r[cell % n_r], 3)) *
             (std::cos(theta[cell / n_r]) - std::cos(theta[cell / n_r + 1]));
    }
    return sum;
  }

  std::vector<double> r, theta;
};

TEST(Radmc3d, KeepsMassAndChargeOnAnyGrid) {
  for (const KnownDisk& disk : {known_disk(100, 40, 500.0), known_disk(8, 5, 500.0), known_disk(31, 17, 1.01)}) {
    const TextFiles files = export_radmc3d(Model{}, disk.snapshot);
    const RadmcGrid grid(files);
    EXPECT_THAT(grid.theta, testing::Contains(0.5 * pi));
    EXPECT_NEAR(grid.integral(files.at("gas_density.inp")) / (1e3 * disk.mass), 1.0, 1e-8);
    const double nuclei = 0.7 * disk.mass / 1.6735328e-27;
    EXPECT_NEAR(grid.integral(files.at("electron_numdens.inp")) / nuclei, 0.75, 1e-7);
    EXPECT_NEAR(grid.integral(files.at("ion_numdens.inp")) / nuclei, 0.75, 1e-7);
    EXPECT_NEAR(grid.integral(files.at("numberdens_h.inp")) / nuclei, 0.25, 1e-7);
  }
}

TEST(Radmc3d, TheStarEndsInsideTheGridAndShinesAtEveryWavelength) {
  for (const double rotation : {0.0, 1.0}) {
    Model model;
    model.star.polar_radius *= 1.5 / roche_radius(rotation, 1.0);
    model.star.rotation = rotation;
    const TextFiles files = export_radmc3d(model, known_disk(8, 4, 10.0).snapshot);
    const std::vector<double> star = numbers_in(files.at("stars.inp"), 2);
    const std::vector<double> wavelengths = numbers_in(files.at("wavelength_micron.inp"), 0);
    EXPECT_LT(star[1], RadmcGrid(files).r[0]);
    EXPECT_GT(star[1], 99.9 * model.star.polar_radius);
    EXPECT_EQ(star[0], wavelengths[0]);
    EXPECT_EQ(std::vector(star.begin() + 6, star.end() - 1), std::vector(wavelengths.begin() + 1, wavelengths.end()));
    EXPECT_EQ(wavelengths.size() - 1, wavelengths[0]);
    EXPECT_EQ(star.back(), -model.star.effective_temperature);
    EXPECT_THAT(files.at("radmc3d.inp"), testing::HasSubstr("incl_freefree = 1\n"));
  }
}

TEST(Radmc3d, TurnsTheVelocityAndKeepsNorthFirst) {
  const TextFiles files = export_radmc3d(Model{}, known_disk(40, 20, 100.0).snapshot);
  const RadmcGrid grid(files);
  const std::vector<double> velocity = numbers_in(files.at("gas_velocity.inp"), 2);
  const std::vector<double> temperature = numbers_in(files.at("gas_temperature.inp"), 2);
  EXPECT_EQ(temperature[0], Model{}.thermal.floor);  // inside the cylinder R = Req
  for (std::size_t band = 0; band < 20; ++band) {
    const std::size_t cell = band * (grid.r.size() - 1) + 20;
    const double theta = 0.5 * (grid.theta[band] + grid.theta[band + 1]);
    EXPECT_NEAR(velocity[3 * cell] * std::sin(theta) + velocity[3 * cell + 1] * std::cos(theta), 300.0, 1e-5);
    EXPECT_NEAR(velocity[3 * cell] * std::cos(theta) - velocity[3 * cell + 1] * std::sin(theta), 400.0, 1e-5);
    EXPECT_EQ(velocity[3 * cell + 2], 5e7);
    EXPECT_EQ(temperature[cell], band < 10 ? 2e4 : 1e4);
  }
}

TEST(Radmc3d, NeedsNoFlowButAFiniteDisk) {
  Snapshot snapshot = known_disk(8, 4, 10.0).snapshot;
  snapshot.fields.erase("v_r");
  snapshot.fields.erase("v_z");
  EXPECT_EQ(numbers_in(export_radmc3d(Model{}, snapshot).at("gas_velocity.inp"), 2).at(12), 0.0);
  snapshot.fields["temperature"].values[3] = NAN;
  EXPECT_THROW(export_radmc3d(Model{}, snapshot), InputError);
  EXPECT_THROW(export_radmc3d(Model{}, Snapshot{}), InputError);
}

TEST(ProfilesCsv, HasUnitsMidplaneValuesAndQuotes) {
  Model model;
  model.star.rotation = 0.0;
  model.star.polar_radius = 2.0;
  Snapshot snapshot;
  snapshot.r = {3.0, 5.0};
  snapshot.theta = {-0.1, 0.0, 0.1};
  snapshot.profiles["a \"b\", <&"] = {"kg / m2", {0.1, 1e-30}};
  snapshot.fields["temperature"] = {"K", {1, 2, 3, 4, 5, 6}};
  EXPECT_EQ(
      export_profiles_csv(model, snapshot).at("profiles.csv"),
      "r [m],r_over_req [1],\"a \"\"b\"\", <& [kg / m2]\",midplane_temperature [K]\n3,1.5,0.1,2\n5,2.5,1e-30,5\n");
}

}  // namespace
}  // namespace flaredisk
