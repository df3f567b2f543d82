// The disk as light meets it: the state of its hydrogen, and its optics at one batch of frequencies.
#pragma once

#include "kernels/hydrogen/opacity.hpp"
#include "kernels/light/thomson.hpp"

namespace flaredisk {

struct CellGas {
  double nuclei, temperature;
};

struct Optics {
  Pack extinction;  // per equatorial radius
  Pack albedo;
  Pack thermal;  // emission over extinction
};

// Frequencies that go through the disk in one launch. Lanes beyond `count` carry no light.
struct Batch {
  int count = 0, packs = 0;
  bool scatters = false;  // at any of them
  Kokkos::View<hydrogen::CrossSections*> cross_sections;
  PerPack<Pack> star;  // the mean intensity of its surface, at each node of latitude
};

// From a wavelength of 1 mm, gas that could scatter much is opaque by free-free absorption, and scattering is left out.
KOKKOS_INLINE_FUNCTION bool is_scattered(double frequency) { return frequency > 3e11; }

struct Medium {
  double equatorial_radius = 0.0;
  Kokkos::View<int*> block_of_cell;
  Kokkos::View<int*> at_edge;    // for each block: whether it touches the grid's outer edge or its top
  Kokkos::View<int*> holds_gas;  // for each block. Nothing below is defined in the others, and rays skip them
  Kokkos::View<hydrogen::Populations*> populations;
  PerPack<Optics> optics;
  PerPack<LightTensor> light;  // for each block
};

void find_lte_populations(const Medium& medium, const Kokkos::View<CellGas*>& gas);

void find_optics(const Medium& medium, const Batch& batch);

// The cells of one block. Each range is half-open.
struct BlockCells {
  int first_ring, end_ring, first_layer, end_layer;
};

// Each block's cross section for scattering. Volumes are those of the cells, on both sides of the midplane.
void find_cross_sections(const Medium& medium, const Kokkos::View<BlockCells*>& blocks, int layers,
                         const Kokkos::View<double*>& volumes, const Kokkos::View<double*>& cross_sections);

}  // namespace flaredisk
