#include "kernels/nlte/remap.hpp"

#include "core/loops.hpp"

namespace flaredisk::nlte {
namespace {

KOKKOS_INLINE_FUNCTION BlockGas gather_block(const Remap& remap, const RadiationFields& fields, const Gas& gas,
                                             int ring, int layer) {
  const Row width = fields.mesh.width();
  double volume = 0.0, mass = 0.0, pressure = 0.0, heat = 0.0, radius = 0.0;
  for (int i = remap.first_ring(ring); i < remap.first_ring(ring + 1); ++i) {
    const RingGeometry& geometry = fields.mesh.ring[i];
    const Row density = gas.density[i], a2 = gas.a2[i];
    // A ring's heat goes as its pressure, and the flux in the middle of its first cell is half of that cell's.
    const double heating_rate = 2.0 * fields.viscous_flux[i][0] / (density[0] * a2[0] * width[0] * geometry.r);
    for (int k = remap.first_layer(layer); k < remap.first_layer(layer + 1); ++k) {
      const double cell = geometry.volume * width[k];
      volume += cell;
      radius += cell * geometry.r;
      mass += cell * density[k];
      pressure += cell * density[k] * a2[k];
      heat += cell * density[k] * a2[k] * heating_rate;
    }
  }
  radius /= volume;
  const RadiationSettings& settings = fields.settings;
  const double own = settings.hydrogen_fraction * mass / (volume * hydrogen::mass),
               nuclei = larger(own, 1.0 * fewest_nuclei);
  return {nuclei, pressure / (mass * settings.gas_constant), heat / volume * (nuclei / own),
          std::sqrt(settings.gm / radius) / radius};
}

}  // namespace

void gather_gas(const Remap& remap, const RadiationFields& fields, const Gas& gas,
                const Kokkos::View<BlockGas*>& blocks) {
  for_each_ring(
      "nlte gather", 0, remap.rings, KOKKOS_LAMBDA(const Lanes& lanes, int ring) {
        lanes.each(remap.layers, [&](int layer) {
          blocks(ring * remap.layers + layer) = gather_block(remap, fields, gas, ring, layer);
        });
      });
}

void compare_temperature(const Remap& remap, const Kokkos::View<double*>& log_temperature,
                         const RadiationFields& fields, const Field& closure_a2) {
  const double log_floor = std::log(fields.settings.floor);
  for_each_ring(
      "nlte mismatch", 0, fields.mesh.rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        const Row mismatch = fields.mismatch[i], a2 = closure_a2[i];
        lanes.each(fields.mesh.layers, [&](int k) {
          const double wanted = interpolate(remap.ring_place(i), remap.layer_place(k), remap.layers,
                                            [&](int block) { return log_temperature(block); });
          mismatch[k] = larger(wanted, log_floor) - std::log(a2[k] / fields.settings.gas_constant);
        });
      });
}

}  // namespace flaredisk::nlte
