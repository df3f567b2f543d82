// The temperature stays the power law that every disk starts from.
#include "kernels/radiation/column_temperature.hpp"
#include "physics/thermal/closure.hpp"

namespace flaredisk {
namespace {

struct PowerLawClosure : ThermalClosure {
  bool responds() const override { return false; }

  void evaluate(const RadiationFields& fields, const Gas& gas, const Field& /*closure_a2*/,
                bool /*exact*/) const override {
    find_viscous_flux(fields, gas.density, gas.a2);
  }
};

}  // namespace

std::unique_ptr<ThermalClosure> make_power_law_closure(const Model& /*model*/, const RadiationFields& /*fields*/) {
  return std::make_unique<PowerLawClosure>();
}

}  // namespace flaredisk
