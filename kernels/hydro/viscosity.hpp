// The Navier-Stokes stress for nu = alpha a^2 / Omega, and its fluxes through the faces.
// Its R-phi part is the paper's base5.
#pragma once

#include "kernels/alpha_law.hpp"
#include "kernels/hydro/balance.hpp"

namespace flaredisk {

// A value on a face, with R times its derivatives along R and z.
struct FaceGradient {
  double value, along_r, along_z;
};

struct StressTensor {
  double rr, zz, phi_phi, rz, r_phi, z_phi;
  double orbital_heating;  // the heat that the last two make, over the pressure
};

// A face's alpha and R, and the least spin that the viscosity takes.
struct ViscousFace {
  double alpha, r, sqrt_r, least_spin;
};

KOKKOS_FORCEINLINE_FUNCTION ViscousFace viscous_face(const HydroSettings& settings, double alpha_share, double r,
                                                     double sqrt_r) {
  return {settings.alpha * alpha_share, r, sqrt_r, slowest_viscous_rotation * std::sqrt(settings.gm)};
}

// alpha P / spin. The pressure's harmonic mean keeps a tenuous cell stable beside a dense one.
KOKKOS_FORCEINLINE_FUNCTION double viscous_strength(const ViscousFace& face, double left_pressure,
                                                    double right_pressure, double spin) {
  return 2.0 * face.alpha * left_pressure * right_pressure /
         ((left_pressure + right_pressure) * larger(std::fabs(spin), face.least_spin));
}

KOKKOS_FORCEINLINE_FUNCTION StressTensor viscous_stress(const ViscousFace& face, double left_pressure,
                                                        double right_pressure, const FaceGradient& v_r,
                                                        const FaceGradient& v_z, const FaceGradient& spin) {
  const double turning = larger(std::fabs(spin.value), face.least_spin);
  const double strength = viscous_strength(face, left_pressure, right_pressure, spin.value);
  const double viscosity = strength * face.sqrt_r;  // density nu / R
  const double expansion = (v_r.along_r + v_r.value + v_z.along_z) * (1.0 / 3.0);
  const double shear = spin.along_r - 1.5 * spin.value;
  return {2.0 * viscosity * (v_r.along_r - expansion),
          2.0 * viscosity * (v_z.along_z - expansion),
          2.0 * viscosity * (v_r.value - expansion),
          viscosity * (v_r.along_z + v_z.along_r),
          strength * shear,
          strength * spin.along_z,
          face.alpha * (square(shear) + square(spin.along_z)) / (turning * face.r * face.sqrt_r)};
}

// The grid gives derivatives along a cone, by ln R, and across the cones, by slope.
KOKKOS_FORCEINLINE_FUNCTION FaceGradient from_flaring(double value, double along_cone, double across, double slope) {
  return {value, along_cone - slope * across, across};
}

// Adds the viscous fluxes through the inner face of ring i, and keeps its hoop stress and orbital heating.
template <Motion motion, bool full>
KOKKOS_INLINE_FUNCTION void add_radial_stress(const HydroContext& context, const Lanes& lanes, int i, int count,
                                              const Cells& inner, const Cells& outer, const Fluxes& flux) {
  const RingGeometry& ring = context.mesh.ring[i];
  const ViscousFace face = viscous_face(context.settings, context.alpha[i].inner_face, ring.r_in, ring.sqrt_r_in);
  const double inverse_spacing = 1.0 / context.mesh.log_spacing;
  const Row slope = context.mesh.slope();
  const Row inverse_span = context.mesh.inverse_span();
  const Row hoop_stress = context.scratch.kept(lanes, i, rows::hoop_stress);
  const Row heating = context.scratch.kept(lanes, i, rows::heating);
  lanes.each_padded(count, [=](int k) {
    const auto gradient = [=](Row in, Row out) {
      return from_flaring(0.5 * (in[k] + out[k]), (out[k] - in[k]) * inverse_spacing,
                          0.5 * (in[k + 1] - in[k - 1] + out[k + 1] - out[k - 1]) * inverse_span[k], slope[k]);
    };
    const FaceGradient v_r = gradient(inner.gas.v_r, outer.gas.v_r);
    const FaceGradient v_z = motion == Motion::hydrostatic ? FaceGradient{} : gradient(inner.gas.v_z, outer.gas.v_z);
    FaceGradient spin = gradient(inner.gas.spin, outer.gas.spin);
    if (!full) spin.along_z = 0.0;
    const StressTensor stress = viscous_stress(face, inner.ahead[k], outer.behind[k], v_r, v_z, spin);
    flux.angular_momentum[k] -= face.r * stress.r_phi;
    if (motion == Motion::adiabatic) heating[k] = stress.orbital_heating;
    if (!full) return;
    hoop_stress[k] = stress.phi_phi;
    flux.momentum_r[k] -= stress.rr;
    if (motion != Motion::hydrostatic) flux.momentum_z[k] -= stress.rz;
    if (motion == Motion::adiabatic) flux.energy[k] -= v_r.value * stress.rr + v_z.value * stress.rz;
  });
}

// Adds the viscous fluxes through the cones of ring i, whose cells are `here`.
template <Motion motion, bool full>
KOKKOS_INLINE_FUNCTION void add_vertical_stress(const HydroContext& context, const Lanes& lanes, int i, int count,
                                                const GasRows& inner, const Cells& here, const GasRows& outer,
                                                const Fluxes& flux) {
  const RingGeometry& ring = context.mesh.ring[i];
  const ViscousFace face = viscous_face(context.settings, context.alpha[i].centre, ring.r, ring.sqrt_r);
  const double inverse_spacing = 0.25 / context.mesh.log_spacing;
  const Row slope = context.mesh.edge_slope();
  const Row inverse_gap = context.mesh.inverse_gap();
  lanes.each_padded(count, [=](int k) {
    const auto gradient = [=](Row in, Row mid, Row out) {
      return from_flaring(0.5 * (mid[k - 1] + mid[k]), (out[k - 1] - in[k - 1] + out[k] - in[k]) * inverse_spacing,
                          (mid[k] - mid[k - 1]) * inverse_gap[k], slope[k]);
    };
    const FaceGradient v_r = gradient(inner.v_r, here.gas.v_r, outer.v_r);
    const FaceGradient v_z =
        motion == Motion::hydrostatic ? FaceGradient{} : gradient(inner.v_z, here.gas.v_z, outer.v_z);
    const StressTensor stress = viscous_stress(face, here.ahead[k - 1], here.behind[k], v_r, v_z,
                                               gradient(inner.spin, here.gas.spin, outer.spin));
    flux.angular_momentum[k] -= face.r * ((full ? stress.z_phi : 0.0) - slope[k] * stress.r_phi);
    if (!full) return;
    const double traction_r = stress.rz - slope[k] * stress.rr;
    const double traction_z = stress.zz - slope[k] * stress.rz;
    flux.momentum_r[k] -= traction_r;
    if (motion != Motion::hydrostatic) flux.momentum_z[k] -= traction_z;
    if (motion == Motion::adiabatic) flux.energy[k] -= v_r.value * traction_r + v_z.value * traction_z;
  });
}

}  // namespace flaredisk
