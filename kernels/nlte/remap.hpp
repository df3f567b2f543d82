// Between the flow's cells and the radiation's blocks.
#pragma once

#include "kernels/hydro/gas.hpp"
#include "kernels/nlte/blocks.hpp"
#include "kernels/radiation/radiation_fields.hpp"

namespace flaredisk::nlte {

// A cell's centre between those of two blocks, along one axis.
struct Between {
  int first, second;
  double share;  // of the second
};

struct Remap {
  int rings = 0, layers = 0;  // of blocks
  Kokkos::View<int*> first_ring, first_layer;
  Kokkos::View<Between*> ring_place, layer_place;
};

// Bilinear in value(block).
template <class Value>
KOKKOS_INLINE_FUNCTION double interpolate(const Between& ring, const Between& layer, int layers, Value value) {
  const auto in_ring = [&](int i) {
    return (1.0 - layer.share) * value(i * layers + layer.first) + layer.share * value(i * layers + layer.second);
  };
  return (1.0 - ring.share) * in_ring(ring.first) + ring.share * in_ring(ring.second);
}

// Thinner gas is taken at this density, in 1/m3. Its temperature no longer depends on it.
inline constexpr double fewest_nuclei = 1e6;

// Needs the viscous flux in `fields`.
void gather_gas(const Remap& remap, const RadiationFields& fields, const Gas& gas,
                const Kokkos::View<BlockGas*>& blocks);

// Sets the mismatch in `fields`, from the blocks' ln T.
void compare_temperature(const Remap& remap, const Kokkos::View<double*>& log_temperature,
                         const RadiationFields& fields, const Field& closure_a2);

}  // namespace flaredisk::nlte
