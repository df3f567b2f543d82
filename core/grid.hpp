// The flaring grid: rings logarithmic in R, cut by cones of constant slope t = z / R = tan(theta).
// It covers the upper side only; the lower side is its mirror image.
#pragma once

#include <vector>

#include "core/model.hpp"

namespace flaredisk {

inline double ring_centroid(double inner, double outer) {
  return 2.0 / 3.0 * (inner * inner + inner * outer + outer * outer) / (inner + outer);
}

class Grid {
 public:
  Grid(double r_min, const Model::Grid& settings);

  int rings() const { return settings_.n_r; }
  // With an odd n_theta, layer 0 is the upper half of the cell that straddles the midplane.
  int layers() const { return (settings_.n_theta + 1) / 2; }
  int n_theta() const { return settings_.n_theta; }
  double log_spacing() const { return log_spacing_; }

  // Ring i lies between edges i and i + 1. Indices outside the grid give its ghost rings.
  double r_edge(int i) const;
  double r(int i) const;  // the centroid, so that volume = area * r * slope width exactly
  double area(int i) const;

  // Layer k lies between edges k and k + 1. Layer -1 is the mirror image of layer 0.
  double theta_edge(int k) const;
  double theta(int k) const;
  double slope_edge(int k) const;
  double slope(int k) const;
  std::vector<double> slope_widths() const;

  // The layer that holds column `index` of a file, which counts from the lowest theta.
  int layer_of(int index) const;
  std::vector<double> both_sides_theta() const;
  std::vector<double> both_sides_theta_edges() const;

 private:
  double stretched(double cells_from_midplane) const;
  double edge_position(int k) const;

  double r_min_;
  Model::Grid settings_;
  double log_spacing_;
};

}  // namespace flaredisk
