// Starlight heats the surface, and the viscous heat diffuses up to it: the method that the paper states.
#include "physics/thermal/grey_closure.hpp"

namespace flaredisk {

std::unique_ptr<ThermalClosure> make_diffusion_closure(const Model& model, const RadiationFields& fields) {
  return std::make_unique<GreyClosure>(model, fields, find_diffusion_mismatch);
}

}  // namespace flaredisk
