// What a row of the history needs of each ring, so that no field leaves the device for it.
#pragma once

#include "kernels/hydro/column.hpp"

namespace flaredisk {

struct RingFigures {
  Load content;  // of all its layers
  double midplane_a2, midplane_tau;
};

void find_ring_figures(const Mesh& mesh, const Gas& gas, const Field& tau_ray, const PerRing<RingFigures>& figures);

}  // namespace flaredisk
