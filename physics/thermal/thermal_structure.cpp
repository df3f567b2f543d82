#include "physics/thermal/thermal_structure.hpp"

#include "kernels/radiation/column_temperature.hpp"
#include "kernels/radiation/opacity.hpp"
#include "physics/disk/star.hpp"

namespace flaredisk {
namespace {

RadiationSettings radiation_settings(const Model& model) {
  RadiationSettings settings;
  settings.gm = model.gm();
  settings.gas_constant = model.gas_constant();
  settings.hydrogen_fraction = model.star.hydrogen_fraction;
  settings.kramers = kramers_coefficient(model.star.hydrogen_fraction, model.star.metallicity);
  settings.per_particle = model.thermal.electron_fraction == ElectronFraction::per_particle;
  settings.eddington = model.thermal.closure == Closure::eddington;
  settings.cooling = model.thermal.cooling;
  settings.alpha = model.disk.alpha;
  settings.alpha_slope = model.disk.alpha_slope;
  settings.floor = model.thermal.floor;
  return settings;
}

}  // namespace

ThermalStructure::ThermalStructure(const Model& model, const Grid& grid, const Mesh& mesh)
    : fields_(mesh, radiation_settings(model)), rays_(grid, model.star.polar_radius) {
  if (model.thermal.closure == Closure::power_law) return;
  star_ = Star(model.star).mesh();
  if (model.thermal.flaring) {
    for (int i = 0; i < mesh.rings; ++i) fields_.flaring.host(i) = *model.thermal.flaring;
    fields_.flaring.upload();
    integrate_irradiation(mesh, *star_, fields_.flaring, fields_.irradiation);
  } else {
    smoother_.emplace(mesh);
    table_ = tabulate_irradiation(mesh, *star_);
  }
}

void ThermalStructure::find_depths(const Gas& gas) const {
  find_opacity(fields_, gas.density, gas.a2, gas.spin);
  find_ray_depth(fields_, rays_);
}

void ThermalStructure::find_irradiation() const {
  if (smoother_) smoother_->apply(fields_);
  if (exact_ && star_) {
    integrate_irradiation(fields_.mesh, *star_, fields_.flaring, fields_.irradiation);
  } else if (smoother_) {
    interpolate_irradiation(fields_.mesh, table_, fields_.flaring, fields_.irradiation);
  }
}

void ThermalStructure::evaluate(const Gas& gas, const Field& closure_a2) const {
  find_depths(gas);
  if (radiative()) {
    find_irradiation();
    find_temperature_mismatch(fields_, gas.density, gas.a2, closure_a2);
  } else {
    find_viscous_flux(fields_, gas.density, gas.a2);
  }
}

}  // namespace flaredisk
