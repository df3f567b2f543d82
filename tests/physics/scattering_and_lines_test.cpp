// Scattered light and lines, against closed forms and a Monte Carlo.
#include <array>
#include <random>

#include "tests/physics/observed_disks.hpp"

namespace flaredisk::test {
namespace {

using constants::degree;
using constants::pi;
using constants::speed_of_light;

// Around so large a star, gas of any depth is too thin to absorb or to emit.
constexpr double giant = 1e6;

// `depth` is for scattering, across one radius of the star.
Snapshot scattering_gas(const Model& model, double depth, double inner_radius) {
  const double nuclei = depth / (constants::thomson_cross_section * model.star.polar_radius);
  return gas(model, 2e4, [=](double r, double) { return r > inner_radius ? nuclei : 0.0; });
}

// Brown & McLean (1977), with the factor for a star of finite size. The star hides none of this gas.
TEST(Scattering, AThinDiskIsPolarisedAsTheSquareOfTheSine) {
  const Model model = sphere({32, 8, 6.25, 5.0 * degree}, giant);
  constexpr double depth = 1e-4, inner = 2.5, outer = 6.25;
  double edge_on = 0.0;
  for (const Node& angle : gauss_legendre(8)) {
    const double mu = angle.position * std::sin(5.0 * degree), stretch = 1.0 / std::sqrt(1.0 - mu * mu);
    for (const Node& step : gauss_legendre(8)) {
      const double r = (inner + step.position * (outer - inner)) * stretch;
      const double weight = 2.0 * angle.weight * std::sin(5.0 * degree) * step.weight * (outer - inner) * stretch;
      edge_on += 3.0 / 16.0 * depth * weight * (1.0 - 3.0 * mu * mu) * std::sqrt(1.0 - 1.0 / (r * r));
    }
  }
  const auto rows =
      Telescope(model, from({0.0, 20.0, 40.0, 60.0})).spectrum(scattering_gas(model, depth, inner), {5e-7});
  EXPECT_TRUE(is_within(0.03, 1.0 + rows[0].polarization / edge_on, 1.0));
  for (std::size_t n = 1; n < rows.size(); ++n) {
    EXPECT_TRUE(is_within(0.03, rows[n].polarization, edge_on * std::pow(std::sin(rows[n].inclination), 2)));
  }
}

// The wedge takes half of the light, and lies too far out to send any back to the star.
TEST(Scattering, ADiskThatOnlyScattersConservesTheLight) {
  const Model model = sphere({64, 24, 36.0, 30.0 * degree, 30.0 * degree}, giant);
  constexpr int views = 8;
  const auto rows = Telescope(model, from_all_sides(views)).spectrum(scattering_gas(model, 0.15, 12.0), {5e-7});
  EXPECT_LT(rows.front().flux, 0.7 * rows.front().star_flux);
  EXPECT_TRUE(
      is_within(0.02, mean_over_directions(views, [&](int n) { return rows[n].flux / rows[n].star_flux; }), 1.0));
}

// Photons, each with a direction and an electric vector, in a uniform wedge around a black sphere.
class MonteCarlo {
 public:
  static constexpr double depth = 1.5, outer = 4.0, opening = 15.0 * degree;

  struct View {
    double inclination;
    double flux = 0.0, q = 0.0;  // over the bare star's flux
  };

  // Returns the share of the photons that fall back on the star.
  double run(std::vector<View>& views, int photons) {
    double absorbed = 0.0;
    for (int photon = 0; photon < photons; ++photon) {
      Vector place = any_direction();
      for (View& view : views) {
        const double facing = dot(place, toward(view));
        if (facing > 0.0 && escapes(place, toward(view))) view.flux += 4.0 * facing / photons;
      }
      Vector direction = unit(sum(place, 1.0, any_direction()));  // Lambert's law
      Vector field = unit(transverse(any_direction(), direction));
      Fate fate = fly(place, direction);
      for (; fate == Fate::scattered; fate = fly(place, direction)) {
        for (View& view : views) {
          if (!escapes(place, toward(view))) continue;
          const double north = field[2] * std::sin(view.inclination) - field[0] * std::cos(view.inclination);
          view.flux += 1.5 * (north * north + field[1] * field[1]) / photons;
          view.q += 1.5 * (north * north - field[1] * field[1]) / photons;
        }
        do {
          direction = any_direction();
        } while (uniform() < dot(direction, field) * dot(direction, field));  // a dipole
        field = unit(transverse(field, direction));
      }
      if (fate == Fate::absorbed) absorbed += 1.0 / photons;
    }
    return absorbed;
  }

 private:
  using Vector = std::array<double, 3>;
  enum class Fate { scattered, absorbed, escaped };

  static double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
  static Vector sum(const Vector& a, double times, const Vector& b) {
    return {a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]};
  }
  static Vector unit(const Vector& a) { return sum({}, 1.0 / std::sqrt(dot(a, a)), a); }
  static Vector transverse(const Vector& a, const Vector& to) { return sum(a, -dot(a, to), to); }
  static Vector toward(const View& view) { return {std::sin(view.inclination), 0.0, std::cos(view.inclination)}; }

  double uniform() { return (static_cast<double>(random_()) + 0.5) / 4294967296.0; }

  Vector any_direction() {
    const double z = 2.0 * uniform() - 1.0, azimuth = 2.0 * pi * uniform(), r = std::sqrt(1.0 - z * z);
    return {r * std::cos(azimuth), r * std::sin(azimuth), z};
  }

  // By Woodcock's method: steps as if all space were gas, of which those in the wedge count.
  Fate fly(Vector& place, const Vector& direction) {
    const double nearest = -dot(place, direction), miss2 = dot(place, place) - nearest * nearest;
    const double to_star = nearest > 0.0 && miss2 < 1.0 ? nearest - std::sqrt(1.0 - miss2) : HUGE_VAL;
    const double slope = std::tan(opening);
    for (double s = -std::log(uniform()) / depth; s < to_star; s -= std::log(uniform()) / depth) {
      const Vector point = sum(place, s, direction);
      const double r2 = point[0] * point[0] + point[1] * point[1];
      if (r2 > outer * outer || std::fabs(point[2]) > outer * slope) return Fate::escaped;
      if (r2 < 1.0 || point[2] * point[2] > r2 * slope * slope) continue;
      place = point;
      return Fate::scattered;
    }
    return Fate::absorbed;
  }

  bool escapes(Vector place, const Vector& direction) { return fly(place, direction) == Fate::escaped; }

  std::mt19937 random_{12};
};

TEST(Scattering, AThickDiskMatchesAMonteCarlo) {
  std::vector<MonteCarlo::View> views{{45.0 * degree}, {65.0 * degree}, {90.0 * degree}};
  const double absorbed = MonteCarlo().run(views, 1500000);
  const Model model = sphere({40, 24, MonteCarlo::outer, MonteCarlo::opening, MonteCarlo::opening}, giant);
  constexpr int all = 8;
  Sight sight = from_all_sides(all);
  for (const MonteCarlo::View& view : views) sight.inclinations.push_back(view.inclination);
  const auto rows = Telescope(model, sight).spectrum(scattering_gas(model, MonteCarlo::depth, 0.0), {5e-7});
  for (std::size_t n = 0; n < views.size(); ++n) {
    const SpectrumRow& row = rows[all + n];
    EXPECT_TRUE(is_within(0.02, 1.0 + row.flux / row.star_flux - views[n].flux, 1.0));  // of the star's light
    EXPECT_TRUE(is_within(0.05, row.polarization, views[n].q / views[n].flux));
  }
  EXPECT_TRUE(is_within(0.02, mean_over_directions(all, [&](int n) { return rows[n].flux / rows[n].star_flux; }),
                        1.0 - absorbed));
}

const HydrogenLine h_alpha{"halpha", 2, 3};
constexpr double h_alpha_wavelength = 656.46e-9, h_alpha_decay = 4.41e7;

// Of level n, in ionised gas.
double saha_population(int n, double electrons, double temperature) {
  return 4.1414e-22 * n * n * electrons * electrons * std::pow(temperature, -1.5) *
         std::exp(157803.0 / (n * n * temperature));
}

// Intensity times velocity, from a unit of length.
double h_alpha_emission(double electrons, double temperature) {
  return constants::planck * speed_of_light / (4.0 * pi) * h_alpha_decay * saha_population(3, electrons, temperature);
}

// Integrated over velocity.
double line_flux(const LineProfile& profile, const SpectrumRow& continuum) {
  return -profile.equivalent_width / h_alpha_wavelength * speed_of_light * continuum.flux;
}

TEST(Lines, AThinRingHasItsPeaksAtItsProjectedSpeedAndTheFluxOfItsVolume) {
  const Model model = sphere({40, 4, 4.0, 3.0 * degree}, 2.0);
  const Grid grid(1.0, model.grid);
  constexpr int ring = 30;
  constexpr double electrons = 2e13, temperature = 7000.0;
  const Snapshot disk = gas(model, temperature, [&](double r, double) { return r == grid.r(ring) ? electrons : 0.0; });
  const double volume = 2.0 * grid.area(ring) * grid.r(ring) * std::tan(3.0 * degree);
  const double flux =
      h_alpha_emission(electrons, temperature) * volume * model.star.polar_radius * solid_angle_of_radius(model);
  const double speed = std::sqrt(model.gm() / (grid.r(ring) * model.star.polar_radius));

  Telescope telescope(model, from({0.0, 35.0, 60.0}));
  const auto continuum = telescope.spectrum(disk, {h_alpha_wavelength});
  const auto profiles = telescope.line(disk, h_alpha);
  EXPECT_EQ(profiles[0].peak_separation, 0.0);
  for (std::size_t n = 0; n < profiles.size(); ++n) {
    EXPECT_TRUE(is_within(0.02, line_flux(profiles[n], continuum[n]), flux));
    if (n == 0) continue;
    EXPECT_TRUE(is_within(0.02, profiles[n].peak_separation, 2.0 * speed * std::sin(profiles[n].inclination)));
  }
}

TEST(Lines, AThickLineSeenPoleOnIsAOneDimensionalIntegral) {
  const Model model = sphere({60, 48, 20.0});
  constexpr double nuclei = 1e18, temperature = 18000.0;
  const Snapshot disk = be_disk(model, nuclei);
  Telescope telescope(model, from({0.0}));
  const double continuum = telescope.spectrum(disk, {h_alpha_wavelength}).front().flux;
  const LineProfile profile = telescope.line(disk, h_alpha).front();
  const double width = std::sqrt(2.0 * constants::boltzmann * temperature / hydrogen_atom_mass);
  const double source = black_body(h_alpha_wavelength, temperature);
  for (const std::size_t step : {0, 4, 8}) {
    const std::size_t n = profile.fluxes.size() / 2 + step;
    const double area = over_the_plane(20.0, [&](double r) {
      const double column =
          h_alpha_emission(nuclei * std::pow(r, -3.5), temperature) * be_scale_height(r) * model.star.polar_radius;
      return -std::expm1(-column / source / width * std::exp(-std::pow(profile.velocities[n] / width, 2)));
    });
    EXPECT_TRUE(is_within(0.02, (profile.fluxes[n] - 1.0) * continuum, area * source * solid_angle_of_radius(model)));
  }
}

// The star is small and dim, so that the gas takes none of its light.
TEST(Lines, ElectronsMoveLightFromTheCoreToTheWingsAndLoseNone) {
  Model model = sphere({32, 16, 36.0, 20.0 * degree, 20.0 * degree}, 100.0 * giant);
  model.star.mass *= 100.0 * giant;
  model.star.effective_temperature = 3000.0;
  const Grid grid(1.0, model.grid);
  constexpr int views = 4, first_ring = 22;
  constexpr double depth = 0.05, temperature = 2e4;
  const Snapshot disk = scattering_gas(model, depth, grid.r_edge(first_ring));
  Telescope telescope(model, from_all_sides(views));
  const auto continuum = telescope.spectrum(disk, {h_alpha_wavelength});
  const auto profiles = telescope.line(disk, h_alpha);

  const double volume =
      4.0 / 3.0 * pi * std::tan(20.0 * degree) * (std::pow(36.0, 3) - std::pow(grid.r_edge(first_ring), 3));
  const double electrons = depth / (constants::thomson_cross_section * model.star.polar_radius);
  const double flux =
      h_alpha_emission(electrons, temperature) * volume * model.star.polar_radius * solid_angle_of_radius(model);
  EXPECT_TRUE(
      is_within(0.02, mean_over_directions(views, [&](int n) { return line_flux(profiles[n], continuum[n]); }), flux));

  const LineProfile& profile = profiles.back();
  double area = 0.0, in_wings = 0.0;
  for (std::size_t n = 1; n < profile.fluxes.size(); ++n) {
    const double part =
        (0.5 * (profile.fluxes[n - 1] + profile.fluxes[n]) - 1.0) * (profile.velocities[n] - profile.velocities[n - 1]);
    area += part;
    if (std::fabs(profile.velocities[n]) > 200e3) in_wings += part;
  }
  EXPECT_TRUE(is_within(0.01, area * continuum.back().flux, line_flux(profile, continuum.back())));
  EXPECT_GT(in_wings, 0.2 * area);
}

TEST(Lines, GasThatFlowsOutAbsorbsOnTheBlueSide) {
  const Model model = sphere({16, 16, 3.0, 20.0 * degree});
  Snapshot disk = be_disk(model, 1e18);
  disk.fields["v_phi"].values.assign(disk.fields["density"].values.size(), 0.0);
  disk.fields["v_r"].values.assign(disk.fields["density"].values.size(), 100e3);
  Sight sight = from({90.0});
  sight.resolution = 0.5;
  const LineProfile profile = Telescope(model, sight).line(disk, h_alpha).front();
  const auto deepest = std::min_element(profile.fluxes.begin(), profile.fluxes.end());
  EXPECT_LT(*deepest, 0.98);
  EXPECT_NEAR(profile.velocities[deepest - profile.fluxes.begin()], -100e3, 20e3);
}

}  // namespace
}  // namespace flaredisk::test
