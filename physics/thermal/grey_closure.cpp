#include "physics/thermal/grey_closure.hpp"

#include "kernels/radiation/column_temperature.hpp"
#include "physics/disk/datasets.hpp"
#include "physics/disk/star.hpp"

namespace flaredisk {

GreyClosure::GreyClosure(const Model& model, const RadiationFields& fields) : star_(Star(model.star).mesh()) {
  const Mesh& mesh = fields.mesh;
  if (model.thermal.flaring) {
    for (int i = 0; i < mesh.rings; ++i) fields.flaring.host(i) = *model.thermal.flaring;
    fields.flaring.upload();
    integrate_irradiation(mesh, star_, fields.flaring, fields.irradiation);
  } else {
    smoother_.emplace(mesh);
    table_ = tabulate_irradiation(mesh, star_);
  }
}

void GreyClosure::irradiate(const RadiationFields& fields, bool exact) const {
  if (smoother_) smoother_->apply(fields);
  if (exact) {
    integrate_irradiation(fields.mesh, star_, fields.flaring, fields.irradiation);
  } else if (smoother_) {
    interpolate_irradiation(fields.mesh, table_, fields.flaring, fields.irradiation);
  }
}

void GreyClosure::describe(const Grid& grid, const RadiationFields& fields, const Gas& gas, Snapshot& snapshot) const {
  const Field convective("convective", grid.rings(), grid.layers());
  map_convection(fields, gas.density, gas.a2, convective);
  snapshot.fields["convective"] = both_sides(grid, convective.download(), "1");
  snapshot.fields["irradiation"] = both_sides(grid, fields.irradiation.download(), "W/m2");
  fields.flaring.download();
  snapshot.profiles["flaring"] = ring_profile(grid, "1", [&](int i) { return fields.flaring.host(i); });
}

}  // namespace flaredisk
