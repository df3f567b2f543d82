// The rotating star: a Roche surface, darkened by von Zeipel's law.
#pragma once

#include <vector>

#include "core/model.hpp"
#include "kernels/radiation/irradiation.hpp"

namespace flaredisk {

class Star {
 public:
  explicit Star(const Model::Star& settings);

  double radius(double colatitude) const;
  double flux(double colatitude) const;
  double luminosity() const { return luminosity_; }

  // Bands and meridians crowd toward the point nearest the disk, which the first rings all but touch.
  std::vector<StarBand> bands() const;
  std::vector<double> azimuth_edges() const;  // from 0 to pi
  StarMesh mesh() const;

 private:
  struct Gravity {
    double radial, axial;  // cylindrical, outward, over the polar gravity
  };
  Gravity gravity(double colatitude) const;

  Model::Star settings_;
  double luminosity_;
  double polar_flux_;
};

}  // namespace flaredisk
