#include "io/exports/spherical_remap.hpp"

#include <algorithm>
#include <cmath>

namespace flaredisk {
namespace {

// The latitudes between two cones on one side of the midplane.
struct Band {
  double low;
  double high;

  // The volume inside both a sphere and a cylinder, over 2 pi / 3.
  double volume_inside(double sphere, double cylinder) const {
    const double crossing = std::clamp(std::acos(std::min(cylinder / sphere, 1.0)), low, high);
    return std::pow(cylinder, 3) * (std::tan(crossing) - std::tan(low)) +
           std::pow(sphere, 3) * (std::sin(high) - std::sin(crossing));
  }
};

// The rings' own edges, and then enough to reach the far corner of the wedge.
std::vector<double> shell_edges(const Snapshot& snapshot) {
  std::vector<double> edges = snapshot.r_edges;
  const double r_max = edges.back();
  const double reach = -std::log(std::cos(snapshot.theta_edges.back()));
  const double spacing = std::log(r_max / edges[edges.size() - 2]);
  const int count = static_cast<int>(std::clamp(std::ceil(reach / spacing), 1.0, static_cast<double>(edges.size())));
  for (int i = 1; i <= count; ++i) edges.push_back(r_max * std::exp(i * std::max(spacing, reach / count)));
  return edges;
}

}  // namespace

SphericalRemap::SphericalRemap(const Snapshot& snapshot)
    : radius_edges_(shell_edges(snapshot)),
      latitude_edges_(snapshot.theta_edges.rbegin(), snapshot.theta_edges.rend()) {
  const std::size_t n_theta = snapshot.theta.size();
  const bool straddles = n_theta % 2 == 1;
  const std::size_t midplane = (n_theta + 1) / 2;
  if (straddles) latitude_edges_.insert(latitude_edges_.begin() + static_cast<std::ptrdiff_t>(midplane), 0.0);
  latitude_edges_[midplane] = 0.0;
  for (std::size_t band = 0; band < bands(); ++band) {
    add_overlaps(snapshot, band, n_theta - 1 - (straddles && band >= midplane ? band - 1 : band));
  }
}

void SphericalRemap::add_overlaps(const Snapshot& snapshot, std::size_t band, std::size_t column) {
  const double north = std::abs(latitude_edges_[band]);
  const double south = std::abs(latitude_edges_[band + 1]);
  const Band cones{std::min(north, south), std::max(north, south)};
  const std::vector<double>& rings = snapshot.r_edges;
  std::size_t first_ring = 0;
  for (std::size_t shell = 0; shell < shells(); ++shell) {
    const double inner = radius_edges_[shell];
    const double outer = radius_edges_[shell + 1];
    const double volume = (std::pow(outer, 3) - std::pow(inner, 3)) * (std::sin(cones.high) - std::sin(cones.low));
    const auto within = [&](double cylinder) {
      return cones.volume_inside(outer, cylinder) - cones.volume_inside(inner, cylinder);
    };
    while (first_ring + 1 < rings.size() && rings[first_ring + 1] <= inner * std::cos(cones.high)) ++first_ring;
    for (std::size_t i = first_ring; i + 1 < rings.size() && rings[i] < outer * std::cos(cones.low); ++i) {
      const double share = (within(rings[i + 1]) - within(rings[i])) / volume;
      if (share > 0.0) overlaps_.push_back({i * snapshot.theta.size() + column, band * shells() + shell, share});
    }
  }
}

std::vector<double> SphericalRemap::density(const std::vector<double>& field) const {
  std::vector<double> result(shells() * bands());
  for (const Overlap& overlap : overlaps_) result[overlap.target] += overlap.share * field[overlap.source];
  return result;
}

std::vector<double> SphericalRemap::mean(const std::vector<double>& field, const std::vector<double>& mass_density,
                                         double outside) const {
  // High above the disk the density underflows, and the mean becomes one by volume.
  constexpr double least_density = 1e-250;
  std::vector<double> weights(field.size());
  std::vector<double> weighted(field.size());
  for (std::size_t cell = 0; cell < field.size(); ++cell) {
    weights[cell] = std::max(mass_density[cell], least_density);
    weighted[cell] = weights[cell] * field[cell];
  }
  const std::vector<double> total_weight = density(weights);
  std::vector<double> result = density(weighted);
  for (std::size_t cell = 0; cell < result.size(); ++cell) {
    result[cell] = total_weight[cell] > 0.0 ? result[cell] / total_weight[cell] : outside;
  }
  return result;
}

}  // namespace flaredisk
