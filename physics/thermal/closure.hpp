// What a way of finding the temperature must offer.
#pragma once

#include <array>
#include <memory>

#include "core/model.hpp"
#include "core/snapshot.hpp"
#include "kernels/hydro/gas.hpp"
#include "kernels/radiation/radiation_fields.hpp"

namespace flaredisk {

// Each method finds the opacity, both depths and the column means in `fields` up to date.
class ThermalClosure {
 public:
  virtual ~ThermalClosure() = default;

  // False if the temperature is the model's power law, whatever the gas does.
  virtual bool responds() const { return true; }
  // Sets the viscous flux, and how far `closure_a2` is from what the gas asks for. `exact` forbids shortcuts.
  virtual void evaluate(const RadiationFields& fields, const Gas& gas, const Field& closure_a2, bool exact) const = 0;
  // Adds the fields and profiles that only this closure has, after evaluate().
  virtual void describe(const Grid& /*grid*/, const RadiationFields& /*fields*/, const Gas& /*gas*/,
                        Snapshot& /*snapshot*/) const {}
  // Where the closure does not hold.
  virtual std::vector<std::string> warnings(const Model& /*model*/, const Grid& /*grid*/,
                                            const RadiationFields& /*fields*/, const Gas& /*gas*/) const {
    return {};
  }
};

// Each closure's file defines one of these.
using ClosureMaker = std::unique_ptr<ThermalClosure>(const Model& model, const RadiationFields& fields);
ClosureMaker make_diffusion_closure, make_eddington_closure, make_power_law_closure;

// In the order of Closure.
inline constexpr std::array closure_makers{&make_diffusion_closure, &make_eddington_closure, &make_power_law_closure};

}  // namespace flaredisk
