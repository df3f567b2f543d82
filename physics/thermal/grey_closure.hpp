// What the paper's two closures share: grey starlight that falls on a flaring surface.
#pragma once

#include "kernels/radiation/column_temperature.hpp"
#include "kernels/radiation/irradiation.hpp"
#include "physics/thermal/closure.hpp"

namespace flaredisk {

class GreyClosure : public ThermalClosure {
 public:
  GreyClosure(const Model& model, const RadiationFields& fields, MismatchFinder* law);

  bool can_leave_outer_rings() const override { return true; }
  void evaluate(const RadiationFields& fields, const Gas& gas, const Field& closure_a2, bool exact) const override {
    relax(fields, gas, closure_a2, exact, {});
  }
  // The irradiation is the whole integral if `exact`, and else from its table.
  void relax(const RadiationFields& fields, const Gas& gas, const Field& closure_a2, bool exact,
             const Relaxation& relaxation) const override;
  void describe(const Grid& grid, const RadiationFields& fields, const Gas& gas, Snapshot& snapshot) const override;
  std::vector<std::string> warnings(const Model& model, const Grid& grid, const RadiationFields& fields,
                                    const Gas& gas) const override;

 private:
  MismatchFinder* law_;
  StarMesh star_;
  bool is_flaring_fixed_;
  FlaringSmoother smoother_;
  Field table_;
};

}  // namespace flaredisk
