#include "physics/disk/disk.hpp"

#include "core/roche.hpp"
#include "kernels/hydro/hydrostatic.hpp"

namespace flaredisk {
namespace {

Motion motion_of(const Model::Hydro& hydro) {
  if (hydro.vertical == Vertical::hydrostatic) return Motion::hydrostatic;
  return hydro.eos == Eos::adiabatic ? Motion::adiabatic : Motion::isothermal;
}

HydroSettings hydro_settings(const Model& model) {
  const Model::Hydro& hydro = model.hydro;
  HydroSettings settings;
  settings.motion = motion_of(hydro);
  settings.staggered = hydro.solver == Solver::zeus;
  settings.full_stress = hydro.stress == Stress::full;
  settings.characteristic = hydro.reconstruction == Reconstruction::characteristic;
  settings.inner = model.boundary.inner == InnerBoundary::fixed ? Edge::fixed : Edge::exchange;
  settings.outer = model.boundary.outer == OuterBoundary::outflow ? Edge::outflow : Edge::exchange;
  settings.gm = model.gm();
  settings.alpha = model.disk.alpha;
  settings.gamma = hydro.gamma;
  settings.relaxation_time = hydro.relaxation_time;
  settings.least_a2 = model.thermal.floor * model.gas_constant();
  settings.active_fraction = hydro.active_fraction;
  settings.linear_viscosity = hydro.linear_viscosity;
  settings.quadratic_viscosity = hydro.quadratic_viscosity;
  settings.speed_limit = 10.0 * std::sqrt(model.gm() / equatorial_radius(model.star));
  // The command line refuses these with the model's line numbers; a program that links the library ends up here.
  if (hydro.eos == Eos::adiabatic && settings.motion == Motion::hydrostatic) {
    throw InputError(R"(hydro.eos = "adiabatic" needs hydro.vertical = "free")");
  }
  if (settings.staggered && (settings.motion != Motion::hydrostatic || settings.full_stress)) {
    throw InputError(R"(hydro.solver = "zeus" needs hydro.vertical = "hydrostatic" and hydro.stress = "r_phi")");
  }
  return settings;
}

}  // namespace

Grid model_grid(const Model& model) { return {equatorial_radius(model.star), model.grid}; }

double power_law_temperature(const Model& model, double r_over_equator) {
  return std::max(model.base_temperature() * std::pow(r_over_equator, -model.thermal.temperature_slope),
                  model.thermal.floor);
}

Disk::Disk(const Model& settings, bool exact)
    : model(settings),
      flow(model_grid(model), hydro_settings(model), model.disk.alpha_slope,
           {model.hydro.cfl, exact ? 0 : deepest_level}),
      thermal(model, flow.grid(), flow.context().mesh) {
  flow.context().closure_a2.fill([&](int i, int /*k*/) {
    return model.gas_constant() * power_law_temperature(model, grid().r(i) / grid().r_edge(0));
  });
}

void Disk::set_surface_density(const std::function<double(int)>& sigma) const {
  const HydroContext& context = flow.context();
  for (int i = -ghost_rings; i < grid().rings() + ghost_rings; ++i) {
    context.column.host(i).content.mass = sigma(i) * grid().area(i);
  }
  context.column.upload();
  spread_columns(context, flow.gas());
}

}  // namespace flaredisk
