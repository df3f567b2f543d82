#include "kernels/radiation/optical_depth.hpp"

namespace flaredisk {

PolarRays::PolarRays(const Grid& grid, double polar_radius)
    : inner_weight("ray inner weight", grid.rings(), grid.layers()),
      upper_weight("ray upper weight", grid.rings(), grid.layers()),
      half_path("ray half path", grid.rings(), grid.layers()) {
  HostField inner(grid.rings(), grid.layers());
  HostField upper = inner;
  HostField path = inner;
  for (int k = 0; k < grid.layers(); ++k) {
    const double slope = grid.slope(k);
    const double gap = (k + 1 < grid.layers() ? grid.slope(k + 1) : grid.slope_edge(k + 1)) - slope;
    for (int i = 0; i < grid.rings(); ++i) {
      // Along a ray from the pole, z / R - R_pole / R is constant.
      const double r = grid.r(i);
      const double rise = polar_radius * (1.0 / (i > 0 ? grid.r(i - 1) : grid.r_edge(0)) - 1.0 / r);
      inner(i, k) = std::max(1.0 - rise / gap, 0.0);
      upper(i, k) = std::max(1.0 - gap / rise, 0.0);
      const double r_from = 1.0 / (1.0 / r + std::min(rise, gap) / polar_radius);
      path(i, k) = 0.5 * (r - r_from) * std::hypot(1.0, slope - polar_radius / r);
    }
  }
  inner_weight.upload(inner);
  upper_weight.upload(upper);
  half_path.upload(path);
}

void find_ray_depth(const RadiationFields& fields, const PolarRays& rays, SweepOrder order) {
  const Field extinction = fields.extinction;
  const Field tau = fields.tau_ray;  // its ghosts stay zero
  const int layers = fields.mesh.layers;
  sweep_down_and_out(
      "ray depth", fields.mesh.rings, layers, order, KOKKOS_LAMBDA(int i, int k) {
        const double inner = rays.inner_weight[i][k];
        const double upper = rays.upper_weight[i][k];
        const double corner = 1.0 - inner - upper;
        const Row here = extinction[i];
        const Row before = extinction[larger(i - 1, 0)];
        const int above = smaller(k + 1, layers - 1);
        const double upstream = inner * before[k] + corner * before[above] + upper * here[above];
        const double own = rays.half_path[i][k] * (here[k] + upstream);
        tau[i][k] = (own + inner * tau[i - 1][k] + corner * tau[i - 1][k + 1]) + upper * tau[i][k + 1];
      });
}

}  // namespace flaredisk
