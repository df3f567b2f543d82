#include "kernels/radiation/opacity.hpp"

#include "core/loops.hpp"
#include "kernels/radiation/flaring.hpp"

namespace flaredisk {
namespace {

KOKKOS_FUNCTION void ring_opacity(const RadiationFields& fields, const Lanes& lanes, int i, const Row& density,
                                  const Row& a2) {
  const Row ionization = fields.ionization[i], opacity = fields.opacity[i], extinction = fields.extinction[i];
  const Row tau = fields.tau_vertical[i], width = fields.mesh.width();
  const double temperature_per_a2 = 1.0 / fields.settings.gas_constant;
  const double kramers = fields.settings.kramers;
  const double counted_electrons = fields.settings.per_particle ? 1.0 : 0.0;
  const double r = fields.mesh.ring[i].r;
  const int layers = fields.mesh.layers;
  lanes.each(layers, [=](int k) { ionization[k] = saha_ionization(density[k], a2[k] * temperature_per_a2); });
  lanes.each_padded(layers, [=](int k) {
    const double electrons = ionization[k] / (1.0 + counted_electrons * ionization[k]);
    opacity[k] = total_opacity(electrons, kramers, density[k], a2[k] * temperature_per_a2);
    extinction[k] = opacity[k] * density[k];
    tau[k] = extinction[k] * r * width[k];
  });
  lanes.once([=] { extinction[layers] = extinction[layers - 1]; });
  integrate_downward(lanes, layers, tau);
}

KOKKOS_FUNCTION void ring_means(const RadiationFields& fields, const Lanes& lanes, int i, const Row& density,
                                const Row& a2, const Row& spin) {
  const Row width = fields.mesh.width();
  const int layers = fields.mesh.layers;
  const Sums column = lanes.sums(layers, [=](int k) {
    return Sums{density[k] * width[k], density[k] * width[k] * a2[k]};
  });
  const double mean_a2 = column.second / column.first;
  const double mean_spin = lanes.sum(layers, [=](int k) { return density[k] * width[k] * spin[k]; }) / column.first;
  const double r = fields.mesh.ring[i].r;
  lanes.once([&] { fields.means[i] = {mean_a2, mean_spin, 0.5 * std::log(mean_a2 * r * r * r / fields.settings.gm)}; });
}

}  // namespace

void find_opacity(const RadiationFields& fields, const Field& density, const Field& a2, const Field& spin) {
  const int reach = fields.rings_in_hand + flaring_reach(fields.mesh);
  for_each_ring(
      "opacity", 0, smaller(reach, fields.mesh.rings), KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        if (i < fields.rings_in_hand) ring_opacity(fields, lanes, i, density[i], a2[i]);
        ring_means(fields, lanes, i, density[i], a2[i], spin[i]);
      });
}

}  // namespace flaredisk
