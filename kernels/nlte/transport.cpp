#include "kernels/nlte/transport.hpp"

#include "core/constants.hpp"

namespace flaredisk::nlte {
namespace {

// Keeps the light in deep shadows from becoming subnormal, which is slow.
constexpr double darkness = 1e-120;

struct Attenuation {
  Pack through;  // exp(-depth)
  Pack mean;     // (1 - through) / depth
};

// With exp(depth) by its series. That is right to 0.007 at any depth, and what is not let through is absorbed exactly.
KOKKOS_FORCEINLINE_FUNCTION Attenuation attenuate(Pack depth) {
  const Pack growth = 1.0 + depth * (1.0 / 2 + depth * (1.0 / 6 + depth * (1.0 / 24 + depth * (1.0 / 120))));
  const Pack through = 1.0 / (1.0 + depth * growth);
  return {through, through * growth};
}

KOKKOS_INLINE_FUNCTION void follow_bundle(const Transport& transport, int bundle, int pack) {
  const Pack* extinction = &transport.extinction(transport.at(0, pack, 0));
  Pack* tally = &transport.starlight(transport.at(bundle, pack, 0));
  const Crossing* crossings = transport.crossings.data();
  for (int block = 0; block < transport.blocks; ++block) tally[block] = pack_of(0.0);
  Pack lost = pack_of(0.0);
  const int rays = transport.rays.extent_int(0);
  for (int n = bundle * rays / bundles; n < (bundle + 1) * rays / bundles; ++n) {
    const StarRay ray = transport.rays(n);
    Pack power = ray.share * transport.zone_light(pack * star_zones + ray.zone);
    for (int step = ray.first; step < ray.end; ++step) {
      const int block = crossings[step].block;
      const double length = crossings[step].length;
      const Attenuation passed = attenuate(length * extinction[block]);
      tally[block] += power * (passed.mean * length);
      power = power * passed.through + darkness;
    }
    lost += power;
  }
  transport.starlight_lost(bundle * transport.packs + pack) = lost;
}

// Each block mixes what flows in, and has a constant source.
KOKKOS_INLINE_FUNCTION void sweep_cone(const Transport& transport, int cone, int pack) {
  const int blocks = transport.blocks, azimuths = transport.azimuths;
  const Pack* extinction = &transport.extinction(transport.at(0, pack, 0));
  const Pack* source = &transport.source(transport.at(0, pack, 0));
  Pack* intensity = &transport.intensity(transport.at(cone, pack, 0));
  Tally* tally = &transport.diffuse(transport.at(cone, pack, 0));
  const double weight = transport.direction_weights(cone);
  for (int block = 0; block < blocks; ++block) {
    intensity[block] = pack_of(0.0);
    tally[block] = Tally{};
  }
  Losses losses{};
  for (int direction = 0; direction < 2 * azimuths; ++direction) {
    const bool downward = direction < azimuths;
    const Passage* passages = &transport.passages((2 * cone * azimuths + direction) * blocks);
    Pack* at_midplane =
        &transport.at_midplane(((cone * transport.packs + pack) * azimuths + direction % azimuths) * transport.rings);
    for (int n = 0; n < blocks; ++n) {
      const Passage& way = passages[n];
      const int block = way.block;
      Pack incoming = way.from_turning * intensity[block] + way.from_beside * intensity[way.beside];
      if (way.from_midplane > 0.0) incoming += way.from_midplane * at_midplane[way.ring];
      incoming += way.from_below * intensity[way.below] + way.from_above * intensity[way.above];
      const Pack depth = way.path * extinction[block];
      const Attenuation passed = attenuate(depth);
      const Pack outgoing = incoming * passed.through + (source[block] * depth * passed.mean + darkness);
      intensity[block] = outgoing;
      tally[block].light += weight * passed.mean * incoming;
      tally[block].escape += weight * passed.mean;
      if (downward && way.below == block) at_midplane[way.ring] = outgoing;
      if (way.to_space > 0.0) losses.to_space += way.to_space * outgoing;
      if (way.to_star > 0.0) losses.to_star[way.belt] += way.to_star * outgoing;
    }
  }
  transport.diffuse_lost(cone * transport.packs + pack) = losses;
}

}  // namespace

void carry_starlight(const Transport& transport) {
  for_each_pack(
      "nlte starlight", bundles, transport.packs,
      KOKKOS_LAMBDA(int bundle, int pack) { follow_bundle(transport, bundle, pack); });
}

void carry_diffuse_light(const Transport& transport) {
  for_each_pack(
      "nlte diffuse light", transport.cones, transport.packs,
      KOKKOS_LAMBDA(int cone, int pack) { sweep_cone(transport, cone, pack); });
}

}  // namespace flaredisk::nlte
