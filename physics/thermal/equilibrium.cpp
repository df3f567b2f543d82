#include "physics/thermal/equilibrium.hpp"

#include <algorithm>

#include "core/roche.hpp"
#include "kernels/alpha_law.hpp"

namespace flaredisk {
namespace {

// From 3 pi integral(nu rho dz) = Mdot (sqrt(R_out / R) - 1).
double steady_surface_density(const Disk& disk, int i, double mass_loss_rate, double mean_a2) {
  const Grid& grid = disk.grid();
  const double r = grid.r(i);
  const double alpha = disk.model.disk.alpha * alpha_ratio(r / grid.r_edge(0), disk.model.disk.alpha_slope);
  return mass_loss_rate * (std::sqrt(grid.r_edge(grid.rings()) / r) - 1.0) * keplerian_omega(disk.model, r) /
         (3.0 * constants::pi * alpha * mean_a2);
}

// `steady_rate` zero keeps each ring's mass.
Convergence iterate(Disk& disk, int most_iterations, double steady_rate) {
  const Grid& grid = disk.grid();
  const int rings = grid.rings();
  const Damping damping{{"weight", rings, grid.layers()}, {"last mismatch", rings, grid.layers()}, {"residual", rings}};
  damping.weight.fill([](int /*i*/, int /*k*/) { return largest_relaxation_weight; });
  std::vector<double> masses;
  for (const Column& ring : disk.flow.books()) masses.push_back(ring.content.mass);

  Convergence result{0, 0.0, std::vector<double>(rings)};
  do {
    result.residual = disk.thermal.iterate(disk.flow.gas(), damping);
    if (steady_rate > 0.0) {
      const std::vector<ColumnMeans> means = disk.thermal.column_means();
      for (int i = 0; i < rings; ++i) {
        double& mass = masses[i + ghost_rings];
        const double wanted = steady_surface_density(disk, i, steady_rate, means[i].a2) * grid.area(i);
        result.sigma_mismatch[i] = std::log(wanted / mass);
        result.residual = std::max(result.residual, std::fabs(result.sigma_mismatch[i]));
        mass = wanted;
      }
    }
    disk.flow.set_ring_masses([&](int i) { return masses[i + ghost_rings]; });
  } while (++result.iterations < most_iterations && result.residual > disk.model.thermal.tolerance);
  return result;
}

}  // namespace

Convergence balance_temperature(Disk& disk, int most_iterations) { return iterate(disk, most_iterations, 0.0); }

Convergence balance_temperature_and_torque(Disk& disk, double mass_loss_rate) {
  const Grid& grid = disk.grid();
  disk.set_surface_density([&](int ring) {
    const int i = std::clamp(ring, 0, grid.rings() - 1);
    const double a2 = disk.model.gas_constant() * power_law_temperature(disk.model, grid.r(i) / grid.r_edge(0));
    return steady_surface_density(disk, i, mass_loss_rate, a2);
  });
  return iterate(disk, disk.model.thermal.max_iterations, mass_loss_rate);
}

}  // namespace flaredisk
