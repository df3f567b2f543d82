#include "physics/radial_outflow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/errors.hpp"
#include "core/roche.hpp"
#include "physics/disk/feeding.hpp"
#include "physics/disk/range_warnings.hpp"
#include "physics/flow/subsonic_flow.hpp"

namespace flaredisk {
namespace {

constexpr double nearest_sonic_radius = 10.0;
// The outflow carries the angular momentum of an orbit beyond this share of its sonic radius.
constexpr double nearest_outlet = 0.1;
constexpr double farthest_sonic_radius = 1e40;

double keplerian_speed(const Model& model) { return std::sqrt(model.gm() / equatorial_radius(model.star)); }

// The model in units of GM and R_eq. `advice` ends the message of a model that has no transonic outflow.
PowerLawDisk transonic_disk(const Model& model, const char* advice) {
  const auto refuse = [&](const std::string& cause) { throw InputError(cause + advice); };
  const PowerLawDisk disk{std::sqrt(model.gas_constant() * model.base_temperature()) / keplerian_speed(model),
                          model.thermal.temperature_slope, model.disk.alpha, model.disk.alpha_slope};
  if (disk.alpha <= 0.0) refuse("disk.alpha = 0 drives no outflow, so the 1D model has no solution");
  if (disk.temperature_slope >= 1.0) {
    refuse(
        fmt::format("thermal.temperature_slope = {:g} keeps the gas bound at every radius, so the 1D model has "
                    "no sonic point: it needs a slope below 1",
                    disk.temperature_slope));
  }
  if (disk.sonic_estimate() < std::log(nearest_sonic_radius)) {
    refuse(
        fmt::format("thermal.base_temperature = {:g} K is too hot for a disk around this star: the sound speed is "
                    "{:.2g} of the orbital speed, so the 1D model has no sonic point beyond {:g} Req",
                    model.base_temperature(), disk.base_aspect, nearest_sonic_radius));
  }
  if (disk.sonic_estimate() > std::log(farthest_sonic_radius)) {
    refuse(fmt::format("thermal.temperature_slope = {:g} leaves the 1D model no sonic point within {:g} Req",
                       disk.temperature_slope, farthest_sonic_radius));
  }
  return disk;
}

double base_velocity(const Model& model, const PowerLawDisk& disk, const SubsonicFlow& flow) {
  return std::exp(flow.log_mach.front()) * disk.base_aspect * keplerian_speed(model);
}

double lift_of(const Model& model, const SubsonicFlow& flow) {
  return (flow.specific_loss - 1.0) * equatorial_radius(model.star) * keplerian_speed(model);
}

double mass_loss_rate(const Model& model, const SubsonicFlow& flow) {
  return model.disk.mass_loss_rate.value_or(steady_torque(model, 0.0) / lift_of(model, flow));
}

void require_gas(const Model& model) {
  if (model.has_steady_feeding() || model.disk.base_surface_density) return;
  throw InputError("set disk.mass_loss_rate or disk.base_surface_density: one of them must give the disk its mass");
}

// ln(V_phi / V_K). Supersonic gas keeps its angular momentum.
double log_spin_at(const SubsonicFlow& flow, double x) {
  const double beyond = x - flow.spin_x.back();
  return beyond > 0.0 ? flow.log_spin.back() - 0.5 * beyond : interpolate_samples(flow.spin_x, flow.log_spin, x);
}

// Continues the Mach number to `end` by Runge-Kutta steps. Outward, this branch attracts its neighbours.
void append_supersonic_flow(const PowerLawDisk& disk, double end, SubsonicFlow& flow) {
  constexpr double step = 5e-4;
  const auto slope = [&](double x, double log_mach) {
    return 0.5 * disk.temperature_slope + disk.net_force(x, log_spin_at(flow, x)) / std::expm1(2.0 * log_mach);
  };
  flow.mach_x.push_back(flow.mach_x.back() + step);
  flow.log_mach.push_back(step * flow.sonic_mach_slope);
  while (flow.mach_x.back() < end) {
    const double x = flow.mach_x.back();
    const double log_mach = flow.log_mach.back();
    const double first = slope(x, log_mach);
    const double second = slope(x + 0.5 * step, log_mach + 0.5 * step * first);
    const double third = slope(x + 0.5 * step, log_mach + 0.5 * step * second);
    const double fourth = slope(x + step, log_mach + step * third);
    flow.mach_x.push_back(x + step);
    flow.log_mach.push_back(log_mach + step / 6.0 * (first + 2.0 * (second + third) + fourth));
  }
}

}  // namespace

RadialOutflow solve_radial_outflow(const Model& model) {
  require_gas(model);
  const PowerLawDisk disk = transonic_disk(model, "");
  SubsonicFlow flow = solve_subsonic_flow(disk);
  const double r_eq = equatorial_radius(model.star);
  const double speed = keplerian_speed(model);

  RadialOutflow outflow{};
  outflow.base_velocity = base_velocity(model, disk, flow);
  outflow.sonic_radius = r_eq * std::exp(flow.spin_x.back());
  const double flux_per_density = 2.0 * constants::pi * r_eq * outflow.base_velocity;
  outflow.mass_loss_rate =
      model.has_steady_feeding() ? mass_loss_rate(model, flow) : *model.disk.base_surface_density * flux_per_density;
  outflow.base_surface_density = outflow.mass_loss_rate / flux_per_density;
  outflow.angular_momentum_loss_rate = outflow.mass_loss_rate * flow.specific_loss * r_eq * speed;
  outflow.residual = flow.residual;

  const double end = std::log(std::max(model.grid.r_max, 3.0 * outflow.sonic_radius / r_eq));
  append_supersonic_flow(disk, end, flow);
  const auto append = [&](const char* name, const char* units, double value) {
    outflow.profiles[name].units = units;
    outflow.profiles[name].values.push_back(value);
  };
  for (int i = 0; i < model.grid.n_r; ++i) {
    const double x = end * i / (model.grid.n_r - 1);
    const double r = r_eq * std::exp(x);
    const double orbital_speed = speed * std::exp(-0.5 * x);
    const double sound_speed = disk.aspect(x) * orbital_speed;
    const double v_r = sound_speed * std::exp(interpolate_samples(flow.mach_x, flow.log_mach, x));
    outflow.r.push_back(r);
    append("surface_density", "kg/m2", outflow.mass_loss_rate / (2.0 * constants::pi * r * v_r));
    append("scale_height", "m", disk.aspect(x) * r);
    append("mean_v_r", "m/s", v_r);
    append("mean_v_phi", "m/s", orbital_speed * std::exp(log_spin_at(flow, x)));
    append("sound_speed", "m/s", sound_speed);
    append("midplane_temperature", "K", sound_speed * sound_speed / model.gas_constant());
    append("mass_flux", "kg/s", outflow.mass_loss_rate);
    append("angular_momentum_flux", "kg m2/s2", outflow.angular_momentum_loss_rate);
  }
  double mass = 0.0;  // inside the sonic radius
  const std::vector<double>& v_r = outflow.profiles.at("mean_v_r").values;
  for (size_t i = 1; i < v_r.size() && outflow.r[i - 1] < outflow.sonic_radius; ++i) {
    mass += outflow.mass_loss_rate * (outflow.r[i] - outflow.r[i - 1]) / std::sqrt(v_r[i] * v_r[i - 1]);
  }
  outflow.warnings = weight_warnings(model, mass);
  return outflow;
}

double base_surface_density(const Model& model) {
  if (model.disk.base_surface_density) return *model.disk.base_surface_density;
  require_gas(model);
  const PowerLawDisk disk = transonic_disk(model, "; change that, or set disk.base_surface_density");
  const SubsonicFlow flow = solve_subsonic_flow(disk);
  return mass_loss_rate(model, flow) /
         (2.0 * constants::pi * equatorial_radius(model.star) * base_velocity(model, disk, flow));
}

std::optional<double> transonic_lift(const Model& model) {
  try {
    const PowerLawDisk disk = transonic_disk(model, "");
    if (std::log(model.grid.r_max / nearest_outlet) < disk.sonic_estimate()) return std::nullopt;
    return lift_of(model, solve_subsonic_flow(disk, 0));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace flaredisk
