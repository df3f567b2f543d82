#include "physics/light/light_grid.hpp"

#include "core/grid.hpp"
#include "physics/light/quadrature.hpp"

namespace flaredisk {
namespace {

// Up to `count` groups of cells. `start` is the size of the first, over the mean.
std::vector<int> group_edges(int cells, double count, double start) {
  const int groups = static_cast<int>(std::ceil(count));
  std::vector<int> edges{0};
  for (int n = 1; n <= groups; ++n) {
    // Halves round down, on any machine.
    const int edge = static_cast<int>(cells * crowded({1.0 * n / groups, 0.0}, start).position + 0.499);
    if (edge > edges.back()) edges.push_back(edge);
  }
  return edges;
}

}  // namespace

LightGrid::LightGrid(const Model& model, double resolution) {
  const Grid grid(1.0, model.grid);
  rings = grid.rings();
  layers = grid.layers();
  // Light so costs about the same share of a run on any grid.
  const double size = clamped(std::pow(cells() / 4000.0, 0.25), 1.0, 2.0);
  fineness = size * resolution;

  for (int i = 0; i <= rings; ++i) r_edges.push_back(grid.r_edge(i));
  for (int k = 0; k <= layers; ++k) slope_edges.push_back(grid.slope_edge(k));
  for (int i = 0; i < rings; ++i) {
    radii.push_back(grid.r(i));
    const double per_slope = 2.0 * grid.area(i) * grid.r(i);
    for (int k = 0; k < layers; ++k) volumes.push_back(per_slope * (slope_edges[k + 1] - slope_edges[k]));
  }

  const std::vector<int> ring_edges = group_edges(rings, 11.0 * fineness * std::sqrt(std::log(model.grid.r_max)), 0.1);
  const std::vector<int> layer_edges = group_edges(layers, 12.0 * fineness * std::sqrt(size), 1.0);
  block_of_cell.resize(cells());
  for (std::size_t ring = 1; ring < ring_edges.size(); ++ring) {
    for (std::size_t layer = 1; layer < layer_edges.size(); ++layer) {
      const BlockCells block{ring_edges[ring - 1], ring_edges[ring], layer_edges[layer - 1], layer_edges[layer]};
      for (int i = block.first_ring; i < block.end_ring; ++i) {
        for (int k = block.first_layer; k < block.end_layer; ++k) block_of_cell[i * layers + k] = block_count();
      }
      blocks.push_back(block);
    }
  }
}

}  // namespace flaredisk
