// What the paper's two closures share: grey starlight that falls on a flaring surface.
#pragma once

#include <optional>

#include "kernels/radiation/flaring.hpp"
#include "kernels/radiation/irradiation.hpp"
#include "physics/thermal/closure.hpp"

namespace flaredisk {

class GreyClosure : public ThermalClosure {
 public:
  GreyClosure(const Model& model, const RadiationFields& fields);

  bool can_leave_outer_rings() const override { return true; }
  void describe(const Grid& grid, const RadiationFields& fields, const Gas& gas, Snapshot& snapshot) const override;
  std::vector<std::string> warnings(const Model& model, const Grid& grid, const RadiationFields& fields,
                                    const Gas& gas) const override;

 protected:
  // Sets the flaring and the irradiation; by the whole integral if `exact`, and else from its table.
  void irradiate(const RadiationFields& fields, bool exact) const;

 private:
  StarMesh star_;
  std::optional<FlaringSmoother> smoother_;  // absent if the flaring is fixed
  Field table_;
};

}  // namespace flaredisk
