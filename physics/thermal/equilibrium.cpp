#include "physics/thermal/equilibrium.hpp"

#include <algorithm>

#include "kernels/alpha_law.hpp"
#include "kernels/hydro/hydrostatic.hpp"
#include "kernels/radiation/relaxation.hpp"

namespace flaredisk {
namespace {

// From 3 pi integral(nu rho dz) = Mdot (sqrt(R_out / R) - 1).
double steady_surface_density(const Disk& disk, int i, double mass_loss_rate, double mean_a2) {
  const Grid& grid = disk.grid();
  const double r = grid.r(i);
  const double alpha = disk.model.disk.alpha * alpha_ratio(r / grid.r_edge(0), disk.model.disk.alpha_slope);
  return mass_loss_rate * (std::sqrt(grid.r_edge(grid.rings()) / r) - 1.0) * disk.keplerian_omega(r) /
         (3.0 * constants::pi * alpha * mean_a2);
}

// `steady_rate` zero keeps each ring's mass.
Convergence iterate(Disk& disk, int most_iterations, double steady_rate) {
  const HydroContext& context = disk.flow.context();
  const RadiationFields& fields = disk.thermal.fields();
  const int rings = context.mesh.rings;
  const Damping damping{{"weight", rings, context.mesh.layers}, {"last mismatch", rings, context.mesh.layers}};
  damping.weight.fill([](int /*i*/, int /*k*/) { return largest_relaxation_weight; });
  const PerRing<double> residual("residual", rings);
  disk.thermal.settings().keplerian_shear = true;

  Convergence result{0, 0.0, std::vector<double>(rings)};
  do {
    disk.thermal.evaluate(disk.flow.gas(), context.closure_a2);
    if (disk.thermal.radiative()) relax_temperature(fields, damping, context.closure_a2, residual);
    residual.download();
    result.residual = *std::max_element(&residual.host(0), &residual.host(rings));
    if (steady_rate > 0.0) {
      fields.means.download();
      for (int i = 0; i < rings; ++i) {
        double& mass = context.column.host(i).content.mass;
        const double wanted =
            steady_surface_density(disk, i, steady_rate, fields.means.host(i).a2) * disk.grid().area(i);
        result.sigma_mismatch[i] = std::log(wanted / mass);
        result.residual = std::max(result.residual, std::fabs(result.sigma_mismatch[i]));
        mass = wanted;
      }
      context.column.upload();
    }
    spread_columns(context, disk.flow.gas());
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
