// Eddington's grey atmosphere at every depth, which gives the paper's peak temperatures.
#include "physics/thermal/grey_closure.hpp"

namespace flaredisk {

std::unique_ptr<ThermalClosure> make_eddington_closure(const Model& model, const RadiationFields& fields) {
  return std::make_unique<GreyClosure>(model, fields, find_eddington_mismatch);
}

}  // namespace flaredisk
