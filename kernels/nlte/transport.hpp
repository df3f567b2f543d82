// Carries the continuum through the disk: starlight along rays from the star, and diffuse light by discrete ordinates.
// Both conserve energy. Volumes, areas and powers are for one radian of azimuth, on one side of the midplane.
#pragma once

#include "kernels/light/pack.hpp"

namespace flaredisk::nlte {

// The star's surface is cut in latitude into zones, which each have a spectrum, and into wider belts, over which the
// disk's light is spread before it is sent back.
inline constexpr int star_zones = 12;
inline constexpr int star_belts = 4;
// Each bundle of rays keeps its own sums, so that their order does not depend on the threads.
inline constexpr int bundles = 8;

struct Crossing {
  int block;
  double length;
};

struct StarRay {
  int first, end;  // crossings
  int zone;
  double share;  // of the zone's light
};

// The flow of a unit intensity in one direction through the faces of one block.
struct Passage {
  int block;
  int beside;  // the block that feeds it through a cylinder, or itself if none does
  int below, above;
  double from_beside, from_below, from_above;
  double from_turning;   // along a straight line the direction turns outward, so each azimuth feeds the next
  double from_midplane;  // from the mirror image
  double path;           // its volume over all that flows out
  double to_space, to_star;
  int belt;
  int ring;
};

// What one bundle, or one cone of directions, adds to a block.
struct Tally {
  Pack light;   // the mean intensity from outside the block
  Pack escape;  // one less the weight of the block's own source in its mean intensity
};

struct Losses {
  Pack to_space, to_star[star_belts];
};

struct Transport {
  int blocks = 0, rings = 0, packs = 0;
  int cones = 0, azimuths = 0;  // each cone has a downward and an upward half
  Kokkos::View<StarRay*> rays;
  Kokkos::View<Crossing*> crossings;
  Kokkos::View<Passage*> passages;          // by cone, half, azimuth, and the order of the sweep
  Kokkos::View<double*> direction_weights;  // for each cone: one direction's share of the sphere
  Kokkos::View<double*> volumes;

  // Indexed by at(), so that a task's values lie together.
  Kokkos::View<Pack*> zone_light;  // power per unit of frequency, for each pack and zone
  Kokkos::View<Pack*> extinction, source;
  Kokkos::View<Pack*> starlight;  // for each bundle
  Kokkos::View<Tally*> diffuse;   // for each cone
  Kokkos::View<Pack*> intensity, at_midplane;
  Kokkos::View<Pack*> starlight_lost;  // for each bundle and pack
  Kokkos::View<Losses*> diffuse_lost;  // for each cone and pack

  KOKKOS_FUNCTION int at(int group, int pack, int block) const { return (group * packs + pack) * blocks + block; }
};

void carry_starlight(const Transport& transport);
void carry_diffuse_light(const Transport& transport);

}  // namespace flaredisk::nlte
