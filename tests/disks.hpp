// Small disks for the tests of the numerics, and ways to read them.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "core/roche.hpp"
#include "core/snapshot.hpp"

namespace flaredisk::test {

inline constexpr double solar_masses_a_year = constants::solar_mass / constants::year;

inline Model b0_disk(double base_surface_density, int n_r, int n_theta, double r_max) {
  Model model;
  model.star.mesh = 32;
  model.disk.base_surface_density = base_surface_density;
  model.grid.n_r = n_r;
  model.grid.n_theta = n_theta;
  model.grid.r_max = r_max;
  return model;
}

inline Model pop3_disk(double base_surface_density, int n_r, int n_theta, double r_max) {
  Model model = b0_disk(base_surface_density, n_r, n_theta, r_max);
  model.star = {40.0 * constants::solar_mass, 30.0 * constants::solar_radius, 25000.0, 1.0, 0.59, 1.0, 0.0, 32};
  return model;
}

// An isothermal, truncated disk that the star builds from nothing.
inline Model injected_disk(Solver solver, int n_r, double r_max) {
  Model model = b0_disk(1.0, n_r, 20, r_max);
  model.hydro.solver = solver;
  model.disk.base_surface_density.reset();
  model.disk.mass_loss_rate = 1e-9 * solar_masses_a_year;
  model.disk.alpha = 0.4;
  model.disk.start = DiskStart::empty;
  model.thermal.closure = Closure::power_law;
  model.boundary = {InnerBoundary::injection, OuterBoundary::torque_free};
  return model;
}

inline double base_orbit(const Model& model) {
  return 2.0 * constants::pi * std::sqrt(std::pow(equatorial_radius(model.star), 3) / model.gm());
}

inline std::vector<double> midplane(const Snapshot& disk, const std::string& field) {
  std::vector<double> values(disk.r.size());
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] = disk.fields.at(field).values[(2 * i + 1) * disk.theta.size() / 2];
  }
  return values;
}

inline const std::vector<double>& surface_density(const Snapshot& disk) {
  return disk.profiles.at("surface_density").values;
}

// A positive profile at a radius in R_eq, interpolated as a power law.
inline double at_radius(const Snapshot& disk, const std::vector<double>& profile, double radius) {
  const double r = radius * disk.r_edges[0];
  const size_t i = std::upper_bound(disk.r.begin() + 1, disk.r.end() - 1, r) - disk.r.begin() - 1;
  return profile[i] *
         std::pow(profile[i + 1] / profile[i], std::log(r / disk.r[i]) / std::log(disk.r[i + 1] / disk.r[i]));
}

// The largest |a / b - 1| inside a radius in R_eq. A NaN is kept.
inline double largest_difference(const Snapshot& disk, const std::vector<double>& a, const std::vector<double>& b,
                                 double radius = HUGE_VAL) {
  double largest = 0.0;
  for (size_t i = 0; i < a.size() && disk.r[i] < radius * disk.r_edges[0]; ++i) {
    const double difference = std::fabs(a[i] / b[i] - 1.0);
    if (std::isnan(difference) || difference > largest) largest = difference;
  }
  return largest;
}

struct Mode {
  std::string name;
  Model::Hydro hydro;
};

inline std::vector<Mode> every_mode() {
  return {{"roe", {}},
          {"zeus", {Solver::zeus}},
          {"full_stress", {Solver::roe, Vertical::hydrostatic, Eos::isothermal, Stress::full}},
          {"free", {Solver::roe, Vertical::free}},
          {"adiabatic", {Solver::roe, Vertical::free, Eos::adiabatic, Stress::full, Reconstruction::characteristic}}};
}

}  // namespace flaredisk::test
