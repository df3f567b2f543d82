#include "io/exports/radmc3d.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/errors.hpp"
#include "core/roche.hpp"
#include "io/exports/spherical_remap.hpp"

namespace flaredisk {
namespace {

constexpr double cm_per_m = 100.0;
constexpr double m3_per_cm3 = 1e-6;
constexpr double g_per_kg = 1e3;
constexpr double hydrogen_mass = 1.00782503207 * constants::atomic_mass;

std::vector<double> field(const Snapshot& snapshot, const std::string& name) {
  const auto found = snapshot.fields.find(name);
  if (found == snapshot.fields.end()) {
    throw InputError(fmt::format("the result has no field '{}'; RADMC-3D needs a 2D disk", name));
  }
  const std::vector<double>& values = found->second.values;
  if (values.empty() || values.size() != snapshot.r.size() * snapshot.theta.size() ||
      snapshot.r_edges.size() != snapshot.r.size() + 1 || snapshot.theta_edges.size() != snapshot.theta.size() + 1) {
    throw InputError(fmt::format("the result's {} does not fit its grid", name));
  }
  if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); })) {
    throw InputError(fmt::format("the result's {} is not finite everywhere", name));
  }
  return values;
}

// A disk in hydrostatic balance has no radial or vertical flow.
std::vector<double> field_or_zero(const Snapshot& snapshot, const std::string& name) {
  if (snapshot.fields.count(name) > 0) return field(snapshot, name);
  return std::vector<double>(snapshot.r.size() * snapshot.theta.size());
}

// RADMC-3D demands pi / 2 and 2 pi to the last bit, so the edges keep every digit.
std::string grid_file(const SphericalRemap& remap) {
  std::string text = fmt::format("1\n0\n100\n0\n1 1 0\n{} {} 1\n", remap.shells(), remap.bands());
  for (const double radius : remap.radius_edges()) text += fmt::format("{:.16e}\n", radius * cm_per_m);
  for (const double latitude : remap.latitude_edges()) text += fmt::format("{:.16e}\n", 0.5 * constants::pi - latitude);
  return text + fmt::format("0\n{:.16e}\n", 2.0 * constants::pi);
}

std::string scalar_file(const std::vector<double>& values, double to_cgs) {
  // Fortran reports an underflow on reading the numbers below this.
  constexpr double least = 1e-300;
  std::string text = fmt::format("1\n{}\n", values.size());
  for (const double value : values) text += fmt::format("{:.9e}\n", value * to_cgs < least ? 0.0 : value * to_cgs);
  return text;
}

std::string velocity_file(const SphericalRemap& remap, const Snapshot& snapshot, const std::vector<double>& density) {
  const std::vector<double> v_r = remap.mean(field_or_zero(snapshot, "v_r"), density, 0.0);
  const std::vector<double> v_z = remap.mean(field_or_zero(snapshot, "v_z"), density, 0.0);
  const std::vector<double> v_phi = remap.mean(field(snapshot, "v_phi"), density, 0.0);
  std::string text = fmt::format("1\n{}\n", v_phi.size());
  for (std::size_t cell = 0; cell < v_phi.size(); ++cell) {
    const std::size_t band = cell / remap.shells();
    const double latitude = 0.5 * (remap.latitude_edges()[band] + remap.latitude_edges()[band + 1]);
    const double outward = v_r[cell] * std::cos(latitude) + v_z[cell] * std::sin(latitude);
    const double southward = v_r[cell] * std::sin(latitude) - v_z[cell] * std::cos(latitude);
    text += fmt::format("{:.9e} {:.9e} {:.9e}\n", outward * cm_per_m, southward * cm_per_m, v_phi[cell] * cm_per_m);
  }
  return text;
}

constexpr const char* settings_file =
    "incl_dust = 0\n"
    "incl_lines = 0\n"
    "incl_freefree = 1\n"
    "istar_sphere = 1\n";

// From 0.1 um to 1 m. RADMC-3D interpolates the star's spectrum linearly, which errs by under 0.5% in the radio.
constexpr int wavelengths_a_decade = 20;
constexpr int wavelength_count = 7 * wavelengths_a_decade + 1;

std::string wavelength_lines() {
  std::string text;
  for (int i = 0; i < wavelength_count; ++i) {
    text += fmt::format("{:.9e}\n", 0.1 * std::pow(10.0, static_cast<double>(i) / wavelengths_a_decade));
  }
  return text;
}

// RADMC-3D knows only spheres. This one has the star's luminosity, and ends inside the grid even without rotation.
// The negative temperature asks for a black body.
std::string star_file(const Model::Star& star, double inner_edge) {
  const double mean_radius = star.polar_radius * roche_radius(star.rotation, std::sqrt(2.0 / 3.0));
  const double radius = std::min(mean_radius, 0.9999 * inner_edge);
  return fmt::format("2\n1 {}\n{:.9e} {:.9e} 0 0 0\n{}{:.9e}\n", wavelength_count, radius * cm_per_m,
                     star.mass * g_per_kg, wavelength_lines(), -star.effective_temperature);
}

}  // namespace

TextFiles export_radmc3d(const Model& model, const Snapshot& snapshot) {
  const std::vector<double> density = field(snapshot, "density");
  const std::vector<double> temperature = field(snapshot, "temperature");
  const std::vector<double> ionization = field(snapshot, "ionization");
  std::vector<double> electrons(density.size());
  std::vector<double> atoms(density.size());
  for (std::size_t cell = 0; cell < density.size(); ++cell) {
    const double nuclei = model.star.hydrogen_fraction * density[cell] / hydrogen_mass;
    electrons[cell] = ionization[cell] * nuclei;
    atoms[cell] = nuclei - electrons[cell];
  }

  const SphericalRemap remap(snapshot);
  // Helium adds mass only, so there is one proton for each electron.
  const std::string charges = scalar_file(remap.density(electrons), m3_per_cm3);
  return {{"radmc3d.inp", settings_file},
          {"wavelength_micron.inp", fmt::format("{}\n{}", wavelength_count, wavelength_lines())},
          {"stars.inp", star_file(model.star, remap.radius_edges().front())},
          {"amr_grid.inp", grid_file(remap)},
          {"gas_density.inp", scalar_file(remap.density(density), g_per_kg * m3_per_cm3)},
          {"gas_temperature.inp", scalar_file(remap.mean(temperature, density, model.thermal.floor), 1.0)},
          {"electron_numdens.inp", charges},
          {"ion_numdens.inp", charges},
          {"numberdens_h.inp", scalar_file(remap.density(atoms), m3_per_cm3)},
          {"gas_velocity.inp", velocity_file(remap, snapshot, density)}};
}

}  // namespace flaredisk
