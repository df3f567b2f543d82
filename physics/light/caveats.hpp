// Notes where observations strain the model, and words the warnings.
#pragma once

#include <string>
#include <vector>

#include "core/light.hpp"
#include "core/model.hpp"
#include "physics/light/scene.hpp"

namespace flaredisk {

class Caveats {
 public:
  Caveats(const Model& model, const Sight& sight);

  void note_gas(const Scene& scene);
  void note_light(double wavelength, const Light& flux);
  void note_line(const std::string& name, double share_from_edge);

  std::vector<std::string> warnings() const;

 private:
  // The wavelengths at which something happened.
  struct Range {
    double shortest = HUGE_VAL, longest = 0.0;
    void add(double wavelength);
    std::string text() const;
  };

  Model model_;
  bool uses_atmosphere_;
  Range table_, beyond_table_, cut_off_;
  std::vector<std::string> cut_off_lines_;
  double resolution_;
  double least_ionized_ = 1.0, deepest_ = 0.0;
};

}  // namespace flaredisk
