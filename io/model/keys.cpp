#include "io/model/keys.hpp"

#include <fmt/format.h>

#include "core/errors.hpp"
#include "io/model/spelling.hpp"

namespace flaredisk {
namespace {

using namespace key_kinds;

Measure kelvins(Range range) { return {range, {"K"}}; }
Measure degrees(Range range) { return {range, {"deg", "rad"}}; }
Measure years(Range range) { return {range, {"yr", "d", "h", "s"}}; }
Measure solar_masses_a_year(Range range) { return {range, {"Msun/yr", "kg/s"}}; }
Measure pure(double low, double high) { return {{low, high}}; }

std::vector<Key> star_keys(Model::Star& star) {
  return {
      {"star.mass", real(star.mass, {{0.5, 1000}, {"Msun", "kg"}}), "Mass"},
      {"star.polar_radius", real(star.polar_radius, {{0.1, 3000}, {"Rsun", "m"}}), "Radius at the pole"},
      {"star.effective_temperature", real(star.effective_temperature, kelvins({2000, 3e5})),
       "Mean effective temperature, which sets the luminosity"},
      {"star.rotation", real(star.rotation, pure(0, 1)), "Ω / Ω_crit, which sets the equatorial radius Req"},
      {"star.limb_darkening", real(star.limb_darkening, pure(0, 1)), "Linear, bolometric coefficient u"},
      {"star.hydrogen_fraction", real(star.hydrogen_fraction, pure(0, 1)), "X, by mass"},
      {"star.metallicity", real(star.metallicity, pure(0, 0.2)), "Z, by mass"},
      {"star.mesh", integer(star.mesh, {4, 2000}), "Surface elements in colatitude, and as many in azimuth"},
  };
}

std::vector<Key> disk_keys(Model::Disk& disk) {
  return {
      {"disk.mass_loss_rate", optional_real(disk.mass_loss_rate, solar_masses_a_year({1e-16, 1e-2})),
       "Net rate that a steady disk carries away; for `steady` and the injection boundary"},
      {"disk.base_surface_density", optional_real(disk.base_surface_density, {{1e-8, 1e12}, {"kg/m2"}}),
       "Σ at Req; `auto` takes it from `mass_loss_rate` by the 1D model"},
      {"disk.surface_density_slope", real(disk.surface_density_slope, pure(-2, 6)), "n in Σ ∝ R^−n"},
      {"disk.alpha", real(disk.alpha, pure(0, 3)), "Viscosity parameter α at Req"},
      {"disk.alpha_slope", real(disk.alpha_slope, pure(-2, 3)), "n in α ∝ R^−n"},
      {"disk.initial_rotation", choice(disk.initial_rotation, {"balanced", "keplerian"}),
       "Start in radial balance with the pressure gradient, or without it"},
      {"disk.start", choice(disk.start, {"power_law", "empty"}), "Start with the power-law Σ, or with no disk"},
      {"disk.start_from", path(disk.start_from), "An earlier result to start from, on any grid; it replaces `start`"},
  };
}

std::vector<Key> thermal_keys(Model::Thermal& thermal) {
  return {
      {"thermal.closure", choice(thermal.closure, {"diffusion", "eddington", "power_law"}),
       "How the temperature is found"},
      {"thermal.flaring", optional_real(thermal.flaring, pure(1, 2), "local"),
       "Flaring index d ln H / d ln R of the irradiated surface; `local` takes it from the disk"},
      {"thermal.electron_fraction", choice(thermal.electron_fraction, {"per_nucleus", "per_particle"}),
       "The opacity's factor: x electrons for each nucleus, or x / (1 + x)"},
      {"thermal.base_temperature", optional_real(thermal.base_temperature, kelvins({10, 1e7})),
       "Power-law temperature at Req; `auto` is 0.6 of the effective temperature"},
      {"thermal.temperature_slope", real(thermal.temperature_slope, pure(-1, 2)), "p in the power law T ∝ R^−p"},
      {"thermal.floor", real(thermal.floor, kelvins({1, 1e5})), "Lowest temperature"},
      {"thermal.mean_molecular_weight", real(thermal.mean_molecular_weight, pure(0.5, 4)), "μ in a² = kT / (μ m_u)"},
      {"thermal.cooling", flag(thermal.cooling), "Radiative cooling of optically thin gas"},
      {"thermal.start", choice(thermal.start, {"equilibrium", "power_law"}),
       "Start at the closure's temperature, or at the power law"},
      {"thermal.relaxation_time", real(thermal.relaxation_time, pure(1, 1e3)),
       "Time in which T follows the closure, in 1 / Ω at the equator"},
      {"thermal.tolerance", real(thermal.tolerance, pure(1e-14, 0.1)),
       "Change of ln T at which `structure` and `steady` have converged"},
      {"thermal.max_iterations", integer(thermal.max_iterations, {1, 1e8}), "Limit for `structure` and `steady`"},
  };
}

std::vector<Key> grid_keys(Model::Grid& grid, const Model::Star& star) {
  constexpr double most_cells = 2e9;  // fits an int; the real limit is memory
  return {
      {"grid.n_r", integer(grid.n_r, {8, most_cells}), "Rings, logarithmic in R"},
      {"grid.n_theta", integer(grid.n_theta, {4, most_cells}), "Cells in θ, on both sides of the midplane together"},
      {"grid.r_max", equatorial_radii(grid.r_max, star, above(1, 1e6)), "Outer radius; a length is taken too"},
      {"grid.theta_max", real(grid.theta_max, degrees(above(0, 85))), "Reach above and below the midplane"},
      {"grid.theta_core", real(grid.theta_core, degrees({1e-3, 90})),
       "Cells are nearly uniform below this angle, and grow above it"},
  };
}

std::vector<Key> hydro_keys(Model::Hydro& hydro) {
  return {
      {"hydro.solver", choice(hydro.solver, {"roe", "zeus"}), "Unsplit Roe, or operator-split on a staggered mesh"},
      {"hydro.vertical", choice(hydro.vertical, {"hydrostatic", "free"}),
       "Hold each column in vertical balance, or evolve V_z"},
      {"hydro.eos", choice(hydro.eos, {"isothermal", "adiabatic"}),
       "Take T from the closure, or solve the energy equation"},
      {"hydro.stress", choice(hydro.stress, {"r_phi", "full"}), "The Rφ viscous stress alone, or every component"},
      {"hydro.reconstruction", choice(hydro.reconstruction, {"primitive", "characteristic"}),
       "Variables in which the Roe solver limits slopes"},
      {"hydro.gamma", real(hydro.gamma, {above(1, 3)}), "Adiabatic index"},
      {"hydro.relaxation_time", real(hydro.relaxation_time, pure(0, 1e30)),
       "Time in which adiabatic gas returns to the closure's T, in the local 1 / Ω"},
      {"hydro.cfl", real(hydro.cfl, {above(0, 0.5)}), "Courant number"},
      {"hydro.linear_viscosity", real(hydro.linear_viscosity, pure(0, 10)), "Artificial viscosity C₁ of `zeus`"},
      {"hydro.quadratic_viscosity", real(hydro.quadratic_viscosity, pure(0, 10)), "Artificial viscosity C₂ of `zeus`"},
      {"hydro.active_fraction", real(hydro.active_fraction, pure(0, 1e-2)),
       "Gas moves where its pressure is above this share of the midplane's"},
  };
}

std::vector<Key> boundary_keys(Model::Boundary& boundary) {
  return {
      {"boundary.inner", choice(boundary.inner, {"fixed", "injection"}), "Hold Σ at Req, or feed gas in just above it"},
      {"boundary.outer", choice(boundary.outer, {"outflow", "torque_free"}),
       "Let gas flow out freely, or truncate the disk; `steady` is always torque-free"},
  };
}

std::vector<Key> feeding_keys(Model::Feeding& feeding) {
  return {
      {"feeding.mode", choice(feeding.mode, {"constant", "periodic", "table"}), "How the injected rate varies"},
      {"feeding.period", real(feeding.period, years({1e-6, 1e7})), "Period of `periodic` feeding"},
      {"feeding.duty_cycle", real(feeding.duty_cycle, pure(0, 1)),
       "Share of each period, from its start, in which the star feeds the disk"},
      {"feeding.table", path(feeding.table), "A CSV file of times and rates"},
      {"feeding.times", reals(feeding.times, feeding_time_measure()), "The table's times, in place of a file"},
      {"feeding.rates", reals(feeding.rates, feeding_rate_measure()), "The table's rates, in place of a file"},
      {"feeding.quiet_alpha", optional_real(feeding.quiet_alpha, pure(0, 3)),
       "α while the rate is zero; `auto` keeps `disk.alpha`"},
  };
}

std::vector<Key> schedule_keys(Model::Time& time, Model::Output& output) {
  return {
      {"time.end", real(time.end, years(above(0, 1e7))), "Disk time at which `run` stops"},
      {"output.interval", real(output.interval, years({1e-9, 1e7})), "Disk time between snapshots"},
      {"output.history_rows", integer(output.history_rows, {1, 1e6}), "Rows of the history for each interval"},
      {"output.checkpoint_interval", real(output.checkpoint_interval, {above(0, 1e9), {"s"}}),
       "Wall-clock time between checkpoints"},
  };
}

}  // namespace

std::vector<Key> keys_of(Model& model) {
  std::vector<Key> keys;
  for (const std::vector<Key>& group :
       {star_keys(model.star), disk_keys(model.disk), thermal_keys(model.thermal), grid_keys(model.grid, model.star),
        hydro_keys(model.hydro), boundary_keys(model.boundary), feeding_keys(model.feeding),
        schedule_keys(model.time, model.output)}) {
    keys.insert(keys.end(), group.begin(), group.end());
  }
  return keys;
}

const Key& find_key(const std::vector<Key>& keys, const std::string& name) {
  for (const Key& key : keys) {
    if (key.name == name) return key;
  }
  throw InputError(fmt::format("unknown key '{}'; the nearest is {}", name, nearest_key(keys, name)));
}

std::string nearest_key(const std::vector<Key>& keys, const std::string& name) {
  std::vector<std::string> names;
  names.reserve(keys.size());
  for (const Key& key : keys) names.push_back(key.name);
  return nearest_name(name, names);
}

Measure feeding_time_measure() { return years({0, 1e7}); }
Measure feeding_rate_measure() { return solar_masses_a_year({0, 1e-2}); }

}  // namespace flaredisk
