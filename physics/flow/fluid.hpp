// The gas on its grid, with all that a solver needs to move it.
#pragma once

#include "kernels/hydro/gas.hpp"

namespace flaredisk {

struct Fluid {
  Grid grid;
  HydroContext context;
  Gas gas;

  // `closure_a2` belongs to the thermal structure, and the flow only reads it.
  Fluid(const Grid& its_grid, const Mesh& mesh, const HydroSettings& settings, double alpha_slope,
        const Field& closure_a2);

  // Room for another state of the gas. It shares the fields that no step changes.
  Gas spare_gas() const;
};

}  // namespace flaredisk
