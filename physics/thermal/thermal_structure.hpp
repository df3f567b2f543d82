// The disk's radiation field, and the temperature that follows from it.
#pragma once

#include <optional>

#include "core/model.hpp"
#include "kernels/hydro/gas.hpp"
#include "kernels/radiation/flaring.hpp"
#include "kernels/radiation/irradiation.hpp"
#include "kernels/radiation/optical_depth.hpp"

namespace flaredisk {

class ThermalStructure {
 public:
  ThermalStructure(const Model& model, const Grid& grid, const Mesh& mesh);

  bool radiative() const { return star_.has_value(); }
  const RadiationFields& fields() const { return fields_; }
  RadiationSettings& settings() { return fields_.settings; }

  // Takes the whole irradiation integral whenever it is needed, in place of its table.
  void set_exact(bool exact) { exact_ = exact; }

  // Sets the opacity and both optical depths.
  void find_depths(const Gas& gas) const;
  // Sets every field. The power law has no irradiation and no mismatch.
  void evaluate(const Gas& gas, const Field& closure_a2) const;

 private:
  void find_irradiation() const;

  RadiationFields fields_;
  PolarRays rays_;
  std::optional<StarMesh> star_;
  std::optional<FlaringSmoother> smoother_;
  Field table_;
  bool exact_ = false;
};

}  // namespace flaredisk
