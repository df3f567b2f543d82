#include "kernels/radiation/optical_depth.hpp"

namespace flaredisk {
namespace {

// A stand-in for lower^(1 - w) upper^w, from a Pade form in the square roots. The depth falls by decades across the
// edge of the inner disk's shadow, and linear interpolation, ring after ring, would widen that shadow by several R_eq.
KOKKOS_FORCEINLINE_FUNCTION double between_layers(double lower, double upper, double w) {
  const double from = std::sqrt(lower);
  const double to = std::sqrt(upper);
  const double bend = w * (1.0 - w) * (to - from) / ((1.0 + w) * from + (1.0 - w) * to + 1e-300);
  return square(from + (w - bend) * (to - from));
}

// Sets each cell's depth to that of the last piece of its ray alone.
KOKKOS_FUNCTION void find_last_pieces(const RadiationFields& fields, const PolarRays& rays, const Lanes& lanes, int i) {
  const Row here = fields.extinction[i], before = fields.extinction[larger(i - 1, 0)], tau = fields.tau_ray[i];
  const Row height = rays.height[i], outward = rays.outward[i], half_path = rays.half_path[i];
  const int layers = fields.mesh.layers;
  lanes.each_padded(layers, [=](int k) {
    const double upstream =
        (1.0 - outward[k]) * between_layers(before[k], before[k + 1], height[k]) + outward[k] * here[k + 1];
    tau[k] = half_path[k] * (here[k] + upstream);
  });
  lanes.once([=] { tau[layers] = 0.0; });
}

}  // namespace

PolarRays::PolarRays(const Grid& grid, double polar_radius)
    : height("ray height", grid.rings(), grid.layers()),
      outward("ray outward", grid.rings(), grid.layers()),
      half_path("ray half path", grid.rings(), grid.layers()) {
  HostField up(grid.rings(), grid.layers());
  HostField out = up;
  HostField path = up;
  for (int k = 0; k < grid.layers(); ++k) {
    const double slope = grid.slope(k);
    const double gap = (k + 1 < grid.layers() ? grid.slope(k + 1) : grid.slope_edge(k + 1)) - slope;
    for (int i = 0; i < grid.rings(); ++i) {
      // Along a ray from the pole, z / R - R_pole / R is constant.
      const double r = grid.r(i);
      const double rise = polar_radius * (1.0 / (i > 0 ? grid.r(i - 1) : grid.r_edge(0)) - 1.0 / r);
      up(i, k) = std::min(rise / gap, 1.0);
      out(i, k) = std::max(1.0 - gap / rise, 0.0);
      const double r_from = 1.0 / (1.0 / r + std::min(rise, gap) / polar_radius);
      path(i, k) = 0.5 * (r - r_from) * std::hypot(1.0, slope - polar_radius / r);
    }
  }
  height.upload(up);
  outward.upload(out);
  half_path.upload(path);
}

void find_ray_depth(const RadiationFields& fields, const PolarRays& rays, SweepOrder order) {
  for_each_ring(
      "ray pieces", 0, fields.mesh.rings,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { find_last_pieces(fields, rays, lanes, i); });
  const Field tau = fields.tau_ray;  // its ghosts are zero
  sweep_down_and_out(
      "ray depth", fields.mesh.rings, fields.mesh.layers, order,
      KOKKOS_LAMBDA(int i, int k) {
        tau[i][k] += (1.0 - rays.outward[i][k]) * between_layers(tau[i - 1][k], tau[i - 1][k + 1], rays.height[i][k]);
      },
      KOKKOS_LAMBDA(int i, int k) { tau[i][k] += rays.outward[i][k] * tau[i][k + 1]; });
}

}  // namespace flaredisk
