#include "physics/flow/fluid.hpp"

#include "kernels/alpha_law.hpp"

namespace flaredisk {
namespace {

Gas make_gas(const HydroContext& context, const Gas* twin) {
  const auto field = [&](const char* name) { return Field(name, context.mesh.rings, context.mesh.layers); };
  const Motion motion = context.settings.motion;
  return {field("density"), field("v_r"), twin != nullptr && motion == Motion::hydrostatic ? twin->v_z : field("v_z"),
          field("spin"), motion == Motion::adiabatic ? field("a2") : context.closure_a2};
}

}  // namespace

Fluid::Fluid(const Grid& its_grid, const Mesh& mesh, const HydroSettings& settings, double alpha_slope,
             const Field& closure_a2)
    : grid(its_grid),
      context{mesh,
              settings,
              {"alpha", mesh.rings},
              {"columns", mesh.rings},
              {"top", mesh.rings},
              {"shape", mesh.rings, mesh.layers},
              {"face a2", mesh.rings, mesh.layers},
              closure_a2,
              {mesh.rings, mesh.layers, HydroContext::scratch_rows}},
      gas(make_gas(context, nullptr)) {
  for (int i = -ghost_rings; i < mesh.rings + ghost_rings; ++i) {
    context.alpha.host(i) = {alpha_ratio(grid.r_edge(i) / grid.r_edge(0), alpha_slope),
                             alpha_ratio(grid.r(i) / grid.r_edge(0), alpha_slope)};
  }
  context.alpha.upload();
}

Gas Fluid::spare_gas() const { return make_gas(context, &gas); }

}  // namespace flaredisk
