// The state of the gas, and the settings that every hydrodynamic kernel shares.
#pragma once

#include <limits>

#include "core/lanes.hpp"
#include "core/mesh.hpp"

namespace flaredisk {

enum class Motion { hydrostatic, isothermal, adiabatic };  // the last two move vertically
// An exchange is free of torque. An open edge is an exchange that also lets out gas that runs into it. A transparent
// edge, through which gas passes either way, and a periodic one serve problems without gravity.
enum class Edge { fixed, exchange, open, transparent, periodic };

struct HydroSettings {
  Motion motion = Motion::hydrostatic;
  bool full_stress = false;
  bool characteristic = false;
  Edge inner = Edge::fixed;
  Edge outer = Edge::open;
  double gm = 0.0;
  double alpha = 0.0;           // at the inner edge
  double feeding_torque = 0.0;  // that the star exerts on a disk whose inner edge is an exchange
  double gamma = 5.0 / 3.0;
  double relaxation_time = std::numeric_limits<double>::infinity();  // in 1 / Omega_K
  double least_a2 = 0.0;
  double active_fraction = 0.0;
  double linear_viscosity = 0.0;
  double quadratic_viscosity = 0.0;
  double speed_limit = 1e100;  // beyond it, the flow has broken down
};

// One ring of a Gas.
struct GasRows {
  Row density, v_r, v_z, spin, a2;

  KOKKOS_FORCEINLINE_FUNCTION GasRows shifted(int by) const {
    return {density.shifted(by), v_r.shifted(by), v_z.shifted(by), spin.shifted(by), a2.shifted(by)};
  }
};

// `spin` is j / sqrt(R), which a Keplerian disk keeps flat at sqrt(GM). `a2` is P / density.
struct Gas {
  Field density, v_r, v_z, spin, a2;

  KOKKOS_FORCEINLINE_FUNCTION GasRows operator[](int i) const { return {density[i], v_r[i], v_z[i], spin[i], a2[i]}; }
};

struct Load {
  double mass, angular_momentum;
};

// What is known of a ring as a whole, both sides of the midplane together.
struct Column {
  Load content;  // when the gas moves vertically, of the active layers at the last balance
  Load added;    // so far, through a radial edge, through the lid and by floors
  Load inner_flux, outer_flux;
  Load through_lid;  // the part of `added` that has crossed the lid since the last balance
  // Outward through the inner face, so far and at the start of the last cycle. The outer edge is a ghost ring's face.
  Load passed, passed_before;
};

struct AlphaProfile {
  double inner_face, centre;  // over alpha at the inner edge
};

// All that a hydrodynamic kernel needs besides the gas.
struct HydroContext {
  static constexpr int scratch_rows = 39;

  Mesh mesh;
  HydroSettings settings;
  PerRing<AlphaProfile> alpha;
  PerRing<Column> column;
  PerRing<int> top;  // layers below it are active; those above follow the highest active one
  Field shape;       // the density of a ring of unit mass in vertical balance
  Field face_a2;     // in hydrostatic mode, the pressure on a cell's lower face over its density
  Field closure_a2;  // what the thermal closure asks for; the gas's own a2, unless it is adiabatic
  Scratch scratch;

  // The most layers that are active in any of the rings [first, last].
  KOKKOS_FORCEINLINE_FUNCTION int highest_top(int first, int last) const {
    int highest = 0;
    for (int i = larger(first, 0); i <= smaller(last, mesh.rings - 1); ++i) highest = larger(highest, top[i]);
    return highest;
  }
};

}  // namespace flaredisk
