// Limited linear profiles within the cells.
#pragma once

#include "kernels/hydro/faces.hpp"

namespace flaredisk {

// Half of the monotonised central difference: the change from the centre to the face ahead.
KOKKOS_FORCEINLINE_FUNCTION double limited_half_step(double behind, double ahead) {
  return clamped(0.25 * (behind + ahead), smaller(larger(behind, ahead), 0.0), larger(smaller(behind, ahead), 0.0));
}

// Half of van Leer's (1977) harmonic difference.
KOKKOS_FORCEINLINE_FUNCTION double van_leer_half_step(double behind, double ahead) {
  const double product = behind * ahead;
  return product > 0.0 ? product / (behind + ahead) : 0.0;
}

struct Stencil {
  Cells behind, here, ahead;
};

// A face keeps half of its balanced pressure. At a front into near vacuum, the whole step then brings the next cell at
// least the gas that the half step did, and whose forces it feels.
KOKKOS_FORCEINLINE_FUNCTION double bounded_pressure_step(const Cells& cells, int k, double step) {
  const double most = 0.5 * smaller(cells.behind[k], cells.ahead[k]);
  return clamped(step, -most, most);
}

template <Motion motion, bool with_pressure = true>
KOKKOS_INLINE_FUNCTION void reconstruct_primitive(const Lanes& lanes, int count, const Stencil& s, const Slopes& out) {
  lanes.each_padded(count, [=](int k) {
    const auto limited = [=](Row behind, Row here, Row ahead) {
      return limited_half_step(here[k] - behind[k], ahead[k] - here[k]);
    };
    if (with_pressure) {
      out.pressure[k] = bounded_pressure_step(
          s.here, k, limited_half_step(s.here.behind[k] - s.behind.ahead[k], s.ahead.behind[k] - s.here.ahead[k]));
    }
    out.v_r[k] = limited(s.behind.gas.v_r, s.here.gas.v_r, s.ahead.gas.v_r);
    out.spin[k] = limited(s.behind.gas.spin, s.here.gas.spin, s.ahead.gas.spin);
    if (motion != Motion::hydrostatic) out.v_z[k] = limited(s.behind.gas.v_z, s.here.gas.v_z, s.ahead.gas.v_z);
    if (motion == Motion::adiabatic) out.a2[k] = limited(s.behind.gas.a2, s.here.gas.a2, s.ahead.gas.a2);
  });
}

// Limits each wave by itself. `frame` is that of the cells' centres; gamma is 1 for isothermal gas.
template <class Frame>
KOKKOS_INLINE_FUNCTION void reconstruct_characteristic(const Lanes& lanes, int count, const Stencil& s,
                                                       const Frame& frame, double gamma, const Slopes& out) {
  lanes.each_padded(count, [=](int k) {
    const GasRows& here = s.here.gas;
    const double impedance = here.density[k] * std::sqrt(gamma * here.a2[k]);
    const double heating = (gamma - 1.0) / (gamma * here.density[k]);  // d(a2) / dP in a sound wave
    const double dp_behind = s.here.behind[k] - s.behind.ahead[k];
    const double dp_ahead = s.ahead.behind[k] - s.here.ahead[k];
    const Pair dv_behind = frame.into_frame(k, {here.v_r[k] - s.behind.gas.v_r[k], here.v_z[k] - s.behind.gas.v_z[k]});
    const Pair dv_ahead = frame.into_frame(k, {s.ahead.gas.v_r[k] - here.v_r[k], s.ahead.gas.v_z[k] - here.v_z[k]});

    const double forward =
        limited_half_step(dp_behind + impedance * dv_behind.first, dp_ahead + impedance * dv_ahead.first);
    const double backward =
        limited_half_step(dp_behind - impedance * dv_behind.first, dp_ahead - impedance * dv_ahead.first);
    const double entropy = limited_half_step(here.a2[k] - s.behind.gas.a2[k] - heating * dp_behind,
                                             s.ahead.gas.a2[k] - here.a2[k] - heating * dp_ahead);

    // Limited waves do not by themselves keep the faces' speeds among the neighbours'.
    const double most_speed = larger(std::fabs(dv_behind.first), std::fabs(dv_ahead.first));
    const double pressure = bounded_pressure_step(s.here, k, 0.5 * (forward + backward));
    const Pair velocity =
        frame.out_of_frame(k, {clamped(0.5 * (forward - backward) / impedance, -most_speed, most_speed),
                               limited_half_step(dv_behind.second, dv_ahead.second)});
    out.pressure[k] = pressure;
    out.v_r[k] = velocity.first;
    out.v_z[k] = velocity.second;
    out.a2[k] = clamped(entropy + heating * pressure, -0.5 * here.a2[k], 0.5 * here.a2[k]);
    out.spin[k] = limited_half_step(here.spin[k] - s.behind.gas.spin[k], s.ahead.gas.spin[k] - here.spin[k]);
  });
}

}  // namespace flaredisk
