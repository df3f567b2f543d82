#include "physics/disk/datasets.hpp"

namespace flaredisk {

Dataset both_sides(const Grid& grid, const HostField& field, const std::string& units, double parity) {
  Dataset dataset{units, {}};
  dataset.values.reserve(static_cast<size_t>(grid.rings()) * grid.n_theta());
  for (int i = 0; i < grid.rings(); ++i) {
    for (int index = 0; index < grid.n_theta(); ++index) {
      const int side = 2 * index + 1 - grid.n_theta();
      const double sign = side > 0 ? 1.0 : (side < 0 ? parity : 0.5 * (1.0 + parity));
      dataset.values.push_back(sign * field(i, grid.layer_of(index)) + 0.0);  // no negative zeros
    }
  }
  return dataset;
}

Dataset ring_profile(const Grid& grid, const std::string& units, const std::function<double(int)>& value) {
  Dataset dataset{units, std::vector<double>(grid.rings())};
  for (int i = 0; i < grid.rings(); ++i) dataset.values[i] = value(i);
  return dataset;
}

}  // namespace flaredisk
