// Carries cell values from the flaring grid to a spherical one. The two share their cones, and
// the overlap of each ring with each shell is exact, so mass is kept to round-off.
#pragma once

#include <vector>

#include "core/snapshot.hpp"

namespace flaredisk {

// Its results run through the radii fastest, and then from north to south.
class SphericalRemap {
 public:
  explicit SphericalRemap(const Snapshot& snapshot);

  const std::vector<double>& radius_edges() const { return radius_edges_; }
  // From north to south. The midplane is always an edge.
  const std::vector<double>& latitude_edges() const { return latitude_edges_; }
  std::size_t shells() const { return radius_edges_.size() - 1; }
  std::size_t bands() const { return latitude_edges_.size() - 1; }

  // For an amount in each unit of volume. Where the flaring grid does not reach there is none.
  std::vector<double> density(const std::vector<double>& field) const;
  // The mean by mass, or `outside` where the flaring grid does not reach.
  std::vector<double> mean(const std::vector<double>& field, const std::vector<double>& mass_density,
                           double outside) const;

 private:
  struct Overlap {
    std::size_t source;
    std::size_t target;
    double share;  // of the target's volume
  };

  void add_overlaps(const Snapshot& snapshot, std::size_t band, std::size_t column);

  std::vector<double> radius_edges_;
  std::vector<double> latitude_edges_;
  std::vector<Overlap> overlaps_;
};

}  // namespace flaredisk
