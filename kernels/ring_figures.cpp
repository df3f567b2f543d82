#include "kernels/ring_figures.hpp"

#include "core/loops.hpp"

namespace flaredisk {

void find_ring_figures(const Mesh& mesh, const Gas& gas, const Field& tau_ray, const PerRing<RingFigures>& figures) {
  for_each_ring(
      "ring figures", 0, mesh.rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        const Load content = ring_content(mesh, lanes, gas[i], i, mesh.layers);
        lanes.once([&] { figures[i] = {content, gas.a2[i][0], tau_ray[i][0]}; });
      });
}

}  // namespace flaredisk
