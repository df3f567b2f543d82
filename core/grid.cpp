#include "core/grid.hpp"

#include <algorithm>
#include <cmath>

namespace flaredisk {

Grid::Grid(double r_min, const Model::Grid& settings)
    : r_min_(r_min), settings_(settings), log_spacing_(std::log(settings.r_max) / settings.n_r) {}

double Grid::r_edge(int i) const { return r_min_ * std::exp(i * log_spacing_); }

double Grid::r(int i) const { return ring_centroid(r_edge(i), r_edge(i + 1)); }

double Grid::area(int i) const { return constants::pi * r_edge(i) * r_edge(i) * std::expm1(2.0 * log_spacing_); }

double Grid::stretched(double cells_from_midplane) const {
  const double reach = std::asinh(settings_.theta_max / settings_.theta_core);
  return settings_.theta_core * std::sinh(reach * cells_from_midplane / (0.5 * settings_.n_theta));
}

double Grid::edge_position(int k) const { return std::max(0.0, k - 0.5 * (settings_.n_theta % 2)); }

double Grid::theta_edge(int k) const { return stretched(edge_position(k)); }

double Grid::theta(int k) const {
  const int layer = std::max(k, 0);
  return (k < 0 ? -1.0 : 1.0) * stretched(0.5 * (edge_position(layer) + edge_position(layer + 1)));
}

double Grid::slope_edge(int k) const { return std::tan(theta_edge(k)); }

double Grid::slope(int k) const {
  // The ghost above the wedge is reflected in slope, because its angle might pass 90 degrees.
  return k < layers() ? std::tan(theta(k)) : 2.0 * slope_edge(layers()) - std::tan(theta(layers() - 1));
}

std::vector<double> Grid::slope_widths() const {
  std::vector<double> widths(layers());
  for (int k = 0; k < layers(); ++k) widths[k] = slope_edge(k + 1) - slope_edge(k);
  return widths;
}

int Grid::layer_of(int index) const { return std::max(index - n_theta() / 2, layers() - 1 - index); }

std::vector<double> Grid::both_sides_theta() const {
  std::vector<double> centres(n_theta());
  for (int index = 0; index < n_theta(); ++index) centres[index] = stretched(index + 0.5 - 0.5 * n_theta());
  return centres;
}

std::vector<double> Grid::both_sides_theta_edges() const {
  std::vector<double> edges(n_theta() + 1);
  for (int index = 0; index <= n_theta(); ++index) edges[index] = stretched(index - 0.5 * n_theta());
  return edges;
}

}  // namespace flaredisk
