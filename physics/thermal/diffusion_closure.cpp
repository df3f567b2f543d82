// Starlight heats the surface, and the viscous heat diffuses up to it: the method that the paper states.
#include "kernels/radiation/column_temperature.hpp"
#include "physics/thermal/grey_closure.hpp"

namespace flaredisk {
namespace {

struct DiffusionClosure : GreyClosure {
  using GreyClosure::GreyClosure;

  void evaluate(const RadiationFields& fields, const Gas& gas, const Field& closure_a2, bool exact) const override {
    irradiate(fields, exact);
    find_diffusion_mismatch(fields, gas.density, gas.a2, closure_a2);
  }
};

}  // namespace

std::unique_ptr<ThermalClosure> make_diffusion_closure(const Model& model, const RadiationFields& fields) {
  return std::make_unique<DiffusionClosure>(model, fields);
}

}  // namespace flaredisk
