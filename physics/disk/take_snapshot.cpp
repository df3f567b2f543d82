#include "physics/disk/take_snapshot.hpp"

#include <algorithm>

#include "kernels/radiation/column_temperature.hpp"
#include "physics/disk/grid_warnings.hpp"

namespace flaredisk {
namespace {

// The integral of value(k) dz through both sides of ring i.
template <class Value>
double column_integral(const Grid& grid, const std::vector<double>& widths, int i, Value value) {
  double sum = 0.0;
  for (int k = 0; k < grid.layers(); ++k) sum += value(k) * widths[k];
  return 2.0 * grid.r(i) * sum;
}

std::vector<double> layer_widths(const Grid& grid) {
  std::vector<double> widths(grid.layers());
  for (int k = 0; k < grid.layers(); ++k) widths[k] = grid.slope_edge(k + 1) - grid.slope_edge(k);
  return widths;
}

// Needs the column means.
Dataset scale_heights(const Disk& disk) {
  const PerRing<ColumnMeans>& means = disk.thermal.fields().means;
  means.download();
  return ring_profile(disk.grid(), "m", [&](int i) { return std::exp(means.host(i).log_height); });
}

}  // namespace

Dataset both_sides(const Grid& grid, const HostField& field, const std::string& units, double parity) {
  Dataset dataset{units, {}};
  dataset.values.reserve(static_cast<size_t>(grid.rings()) * grid.n_theta());
  for (int i = 0; i < grid.rings(); ++i) {
    for (int index = 0; index < grid.n_theta(); ++index) {
      const int side = 2 * index + 1 - grid.n_theta();
      const double sign = side > 0 ? 1.0 : (side < 0 ? parity : 0.5 * (1.0 + parity));
      dataset.values.push_back(sign * field(i, grid.layer_of(index)) + 0.0);  // no negative zeros
    }
  }
  return dataset;
}

Dataset ring_profile(const Grid& grid, const std::string& units, const std::function<double(int)>& value) {
  Dataset dataset{units, std::vector<double>(grid.rings())};
  for (int i = 0; i < grid.rings(); ++i) dataset.values[i] = value(i);
  return dataset;
}

Diagnostics take_figures(const Disk& disk) {
  const Grid& grid = disk.grid();
  const Gas& gas = disk.flow.gas();
  disk.thermal.find_depths(gas);
  const HostField density = gas.density.download();
  const HostField spin = gas.spin.download();
  const HostField a2 = gas.a2.download();
  const HostField tau = disk.thermal.fields().tau_ray.download();
  const std::vector<double> widths = layer_widths(grid);
  Diagnostics figures;
  figures.equatorial_radius = grid.r_edge(0);
  for (int i = 0; i < grid.rings(); ++i) {
    figures.max_midplane_temperature = std::max(figures.max_midplane_temperature, a2(i, 0) / disk.model.gas_constant());
    figures.max_midplane_tau = std::max(figures.max_midplane_tau, tau(i, 0));
    figures.disk_mass += grid.area(i) * column_integral(grid, widths, i, [&](int k) { return density(i, k); });
    figures.disk_angular_momentum += grid.area(i) * std::sqrt(grid.r(i)) * column_integral(grid, widths, i, [&](int k) {
                                       return density(i, k) * spin(i, k);
                                     });
  }
  return figures;
}

Snapshot take_structure(const Disk& disk) {
  const Grid& grid = disk.grid();
  const Gas& gas = disk.flow.gas();
  const RadiationFields& radiation = disk.thermal.fields();
  disk.thermal.evaluate(gas, disk.flow.context().closure_a2);

  Snapshot snapshot;
  for (int i = 0; i < grid.rings(); ++i) snapshot.r.push_back(grid.r(i));
  for (int i = 0; i <= grid.rings(); ++i) snapshot.r_edges.push_back(grid.r_edge(i));
  snapshot.theta = grid.both_sides_theta();
  snapshot.theta_edges = grid.both_sides_theta_edges();

  const HostField density = gas.density.download();
  HostField temperature = gas.a2.download();
  for (double& value : temperature.values()) value /= disk.model.gas_constant();
  HostField v_phi = gas.spin.download();
  v_phi.fill([&](int i, int k) { return v_phi(i, k) / std::sqrt(disk.flow.context().mesh.ring.host(i).r); });
  auto& fields = snapshot.fields;
  fields["density"] = both_sides(grid, density, "kg/m3");
  fields["temperature"] = both_sides(grid, temperature, "K");
  fields["v_phi"] = both_sides(grid, v_phi, "m/s");
  fields["tau_ray"] = both_sides(grid, radiation.tau_ray.download(), "1");
  fields["tau_vertical"] = both_sides(grid, radiation.tau_vertical.download(), "1");
  fields["viscous_flux"] = both_sides(grid, radiation.viscous_flux.download(), "W/m2");
  fields["opacity"] = both_sides(grid, radiation.opacity.download(), "m2/kg");
  fields["ionization"] = both_sides(grid, radiation.ionization.download(), "1");
  if (disk.thermal.radiative()) {
    const Field convective("convective", grid.rings(), grid.layers());
    map_convection(radiation, gas.density, gas.a2, convective);
    fields["convective"] = both_sides(grid, convective.download(), "1");
    fields["irradiation"] = both_sides(grid, radiation.irradiation.download(), "W/m2");
    radiation.flaring.download();
    snapshot.profiles["flaring"] = ring_profile(grid, "1", [&](int i) { return radiation.flaring.host(i); });
  }

  const std::vector<double> widths = layer_widths(grid);
  snapshot.profiles["surface_density"] = ring_profile(
      grid, "kg/m2", [&](int i) { return column_integral(grid, widths, i, [&](int k) { return density(i, k); }); });
  snapshot.profiles["scale_height"] = scale_heights(disk);
  return snapshot;
}

void add_motion(const Disk& disk, Snapshot& snapshot) {
  const Grid& grid = disk.grid();
  const Gas& gas = disk.flow.gas();
  const HydroContext& context = disk.flow.context();
  HostField v_r = gas.v_r.download();
  if (context.settings.staggered) {
    v_r.fill([&](int i, int k) { return i < grid.rings() ? 0.5 * (v_r(i, k) + v_r(i + 1, k)) : v_r(i, k); });
  }
  snapshot.fields["v_r"] = both_sides(grid, v_r, "m/s");
  snapshot.fields["v_z"] = both_sides(grid, gas.v_z.download(), "m/s", -1.0);

  const auto mean_flux = [&](double Load::*part, const char* units) {
    return ring_profile(grid, units, [&](int i) {
      return 0.5 * (context.column.host(i).inner_flux.*part + context.column.host(i).outer_flux.*part);
    });
  };
  auto& profiles = snapshot.profiles;
  profiles["mass_flux"] = mean_flux(&Load::mass, "kg/s");
  profiles["angular_momentum_flux"] = mean_flux(&Load::angular_momentum, "kg m2/s2");
  profiles["mean_v_r"] = mean_radial_velocity(snapshot);
}

Dataset mean_radial_velocity(const Snapshot& snapshot) {
  Dataset velocity{"m/s", snapshot.profiles.at("mass_flux").values};
  const std::vector<double>& sigma = snapshot.profiles.at("surface_density").values;
  for (size_t i = 0; i < sigma.size(); ++i) velocity.values[i] /= 2.0 * constants::pi * snapshot.r[i] * sigma[i];
  return velocity;
}

std::vector<std::string> disk_warnings(const Disk& disk) {
  disk.thermal.find_depths(disk.flow.gas());
  return grid_warnings(disk.grid(), scale_heights(disk).values);
}

}  // namespace flaredisk
