// Eddington's grey atmosphere at every depth, which gives the paper's peak temperatures.
#include "kernels/radiation/column_temperature.hpp"
#include "physics/thermal/grey_closure.hpp"

namespace flaredisk {
namespace {

struct EddingtonClosure : GreyClosure {
  using GreyClosure::GreyClosure;

  void evaluate(const RadiationFields& fields, const Gas& gas, const Field& closure_a2, bool exact) const override {
    irradiate(fields, exact);
    find_eddington_mismatch(fields, gas.density, gas.a2, closure_a2);
  }
};

}  // namespace

std::unique_ptr<ThermalClosure> make_eddington_closure(const Model& model, const RadiationFields& fields) {
  return std::make_unique<EddingtonClosure>(model, fields);
}

}  // namespace flaredisk
