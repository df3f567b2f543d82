// Takes the viscous diffusion across a ring's thin layers implicitly, so that it need not limit the step.
//
// A stage's explicit result is kept only as a departure from a guess, which is smoothed by (1 - dt D)^-1. D bounds the
// stress's stiffest part. That is a linearly implicit Runge-Kutta step (a W-method): it keeps the second order,
// conserves each column's momenta, and leaves a steady flow as it is.
#pragma once

#include "kernels/hydro/viscosity.hpp"

namespace flaredisk {

// Before the stage overwrites `start`. The corrector guesses that the half step's change goes on.
template <Motion motion, bool is_corrector>
KOKKOS_INLINE_FUNCTION void guess_velocities(const HydroContext& context, const Lanes& lanes, int i,
                                             const GasRows& start, const GasRows& half) {
  const auto guess = passing_rows<Slopes>(context, lanes, i, rows::guesses);
  lanes.each_padded(context.top[i], [=](int k) {
    const auto guessed = [=](Row from, Row to) { return is_corrector ? 2.0 * to[k] - from[k] : from[k]; };
    guess.v_r[k] = guessed(start.v_r, half.v_r);
    guess.spin[k] = guessed(start.spin, half.spin);
    if (motion != Motion::hydrostatic) guess.v_z[k] = guessed(start.v_z, half.v_z);
  });
}

// Solves mass x + link[k] (x[k] - x[k - 1]) + link[k + 1] (x[k] - x[k + 1]) = mass (value - guess) for one velocity or
// two, and sets value = guess + x. `bottom` and `lid` tie x to zero at the ends. `passed` is overwritten.
template <int count>
KOKKOS_INLINE_FUNCTION void smooth_departures(int top, const Row& mass, const Row& link, double bottom, double lid,
                                              const Row& passed, const Row (&value)[count], const Row (&guess)[count]) {
  // On the way up, the layers below act as one more mass, with its own departure.
  double below = bottom, pull[count] = {};
  for (int k = 0; k < top; ++k) {
    const double held = mass[k] + below, upper = k + 1 < top ? link[k + 1] : lid;
    const double inverse = 1.0 / (held + upper);
    passed[k] = upper * inverse;
    below = held * passed[k];
    for (int n = 0; n < count; ++n) {
      value[n][k] = (mass[k] * (value[n][k] - guess[n][k]) + pull[n]) * inverse;
      pull[n] = upper * value[n][k];
    }
  }
  double above[count] = {};
  for (int k = top - 1; k >= 0; --k) {
    for (int n = 0; n < count; ++n) {
      above[n] = value[n][k] + passed[k] * above[n];
      value[n][k] = guess[n][k] + above[n];
    }
  }
}

// `step` is the ring's whole step, in either stage. `cells` made the fluxes.
template <Motion motion>
KOKKOS_INLINE_FUNCTION void diffuse_across_layers(const HydroContext& context, const Lanes& lanes, int i, double step,
                                                  const Cells& cells, const GasRows& out) {
  const Mesh& mesh = context.mesh;
  const RingGeometry& ring = mesh.ring[i];
  const ViscousFace face = viscous_face(context.settings, context.alpha[i].centre, ring.r, ring.sqrt_r);
  const Row slope = mesh.edge_slope(), inverse_gap = mesh.inverse_gap(), width = mesh.width();
  const auto guess = passing_rows<Slopes>(context, lanes, i, rows::guesses);
  const Row mass = guess.pressure, link = guess.a2, passed = context.scratch.passing(lanes, i, rows::vertical_slopes);
  const double scale = 4.0 / 3.0 * step * ring.inverse_r * face.sqrt_r;
  const int top = context.top[i];
  lanes.each_padded(top + 1, [=](int k) {
    const double spin = 0.5 * (cells.gas.spin[k - 1] + cells.gas.spin[k]);
    link[k] = scale * (1.0 + square(slope[k])) * inverse_gap[k] *
              viscous_strength(face, cells.ahead[k - 1], cells.behind[k], spin);
    mass[k] = out.density[k] * width[k];
  });
  lanes.once([&] {
    smooth_departures<2>(top, mass, link, 0.0, 0.0, passed, {out.v_r, out.spin}, {guess.v_r, guess.spin});
    if (motion == Motion::hydrostatic) return;
    // v_z changes its sign at the midplane, and is zero above a lid.
    smooth_departures<1>(top, mass, link, 2.0 * link[0], top < mesh.layers ? link[top] : 0.0, passed, {out.v_z},
                         {guess.v_z});
  });
}

}  // namespace flaredisk
