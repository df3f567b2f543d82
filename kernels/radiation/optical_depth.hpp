// The optical depth along the ray from the star's pole, by short characteristics: the paper's short1 to short4.
#pragma once

#include "core/loops.hpp"
#include "kernels/radiation/radiation_fields.hpp"

namespace flaredisk {

// A cell needs its neighbours inward and above. So the sweep goes ring by ring, or by diagonal wavefronts.
enum class SweepOrder { wavefront, ordered };

#ifdef FLAREDISK_DEVICE_LOOPS
inline constexpr SweepOrder native_sweep_order = SweepOrder::wavefront;
#else
inline constexpr SweepOrder native_sweep_order = SweepOrder::ordered;
#endif

// Where the ray to each cell's centre comes from. It crosses the line between the centres (i - 1, k) and
// (i - 1, k + 1), or that between (i, k + 1) and (i - 1, k + 1). The grid's edges stand in for missing centres.
struct PolarRays {
  PolarRays(const Grid& grid, double polar_radius, SweepOrder order = native_sweep_order);

  Field height;   // the share of the way up the first line; 1 if it crosses the second
  Field outward;  // the share of the way out along the second line; 0 if it crosses the first
  Field half_path;
  int steep_rings = 0;  // beyond so many, no ray crosses the second line

  // For wavefronts, the first two again and the depth, skewed so that each front is one row.
  bool is_skewed;
  Field front_height, front_outward, front_depth;
};

// Sets tau_ray from the extinction. It is zero at R_eq and at the top of the wedge. Both orders give the same bits.
void find_ray_depth(const RadiationFields& fields, const PolarRays& rays);

}  // namespace flaredisk
