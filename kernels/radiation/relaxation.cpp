#include "kernels/radiation/relaxation.hpp"

#include "core/loops.hpp"

namespace flaredisk {
namespace {

template <class Weight>
KOKKOS_FUNCTION void relax_ring(const RadiationFields& fields, const Lanes& lanes, int i, const Field& closure_a2,
                                Weight weight) {
  const Row a2 = closure_a2[i], mismatch = fields.mismatch[i];
  const int layers = fields.mesh.layers;
  lanes.each_padded(layers, [=](int k) { a2[k] *= exp_of_small(clamped(weight(k) * mismatch[k], -2.0, 2.0)); });
  lanes.once([=] {
    a2[-1] = a2[0];
    a2[layers] = a2[layers - 1];
  });
  if (i != 0 && i != fields.mesh.rings - 1) return;
  for (int n = 1; n <= ghost_rings; ++n) copy_row(lanes, layers, a2, closure_a2[i == 0 ? -n : i + n]);
}

KOKKOS_FUNCTION void damp_ring(const RadiationFields& fields, const Lanes& lanes, int i, const Damping& damping,
                               const Field& closure_a2) {
  const Row weight = damping.weight[i], last = damping.last_mismatch[i], mismatch = fields.mismatch[i];
  lanes.each_padded(fields.mesh.layers, [=](int k) {
    const double factor = mismatch[k] * last[k] < 0.0 ? 0.5 : 1.05;
    weight[k] = clamped(factor * weight[k], 1e-3, largest_relaxation_weight);
    last[k] = mismatch[k];
  });
  relax_ring(fields, lanes, i, closure_a2, [=](int k) { return weight[k]; });
}

KOKKOS_FUNCTION void relax_evenly(const RadiationFields& fields, const Lanes& lanes, int i, double weight,
                                  const Field& closure_a2) {
  relax_ring(fields, lanes, i, closure_a2, [=](int /*k*/) { return weight; });
}

}  // namespace

void relax_temperature(const RadiationFields& fields, double weight, const Field& closure_a2) {
  for_each_ring(
      "relax temperature", 0, fields.rings_in_hand,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { relax_evenly(fields, lanes, i, weight, closure_a2); });
}

void weigh_mismatch(const RadiationFields& fields, const Field& density, const PerRing<double>& mean) {
  for_each_ring(
      "weigh mismatch", 0, fields.mesh.rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        const Row mass = density[i], width = fields.mesh.width(), mismatch = fields.mismatch[i];
        const Sums sums = lanes.sums(fields.mesh.layers, [=](int k) {
          return Sums{mass[k] * width[k] * std::fabs(mismatch[k]), mass[k] * width[k]};
        });
        lanes.once([&] { mean[i] = sums.first / sums.second; });
      });
}

void relax_temperature(const RadiationFields& fields, const Damping& damping, const Field& closure_a2) {
  for_each_ring(
      "damp temperature", 0, fields.mesh.rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        damp_ring(fields, lanes, i, damping, closure_a2);
        const Row mismatch = fields.mismatch[i];
        const double worst = lanes.peak(fields.mesh.layers, [=](int k) {
          const double size = std::fabs(mismatch[k]);
          return size < 1e300 ? size : 1e300;  // a NaN must not pass for converged
        });
        lanes.once([&] { damping.residual[i] = worst; });
      });
}

}  // namespace flaredisk
