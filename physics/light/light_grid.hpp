// The disk's cells on the upper side, in equatorial radii, and the blocks into which the scattered light gathers them.
#pragma once

#include <vector>

#include "core/model.hpp"
#include "kernels/light/medium.hpp"

namespace flaredisk {

struct LightGrid {
  // `resolution` is that of Sight.
  LightGrid(const Model& model, double resolution);

  int rings, layers;
  // How finely light is followed: 1 for a small grid, up to 2 for a large one, times the resolution.
  double fineness;
  std::vector<double> r_edges, slope_edges;
  std::vector<double> radii;    // of the rings
  std::vector<double> volumes;  // of the cells, with their mirror images
  std::vector<BlockCells> blocks;
  std::vector<int> block_of_cell;

  int cells() const { return rings * layers; }
  int block_count() const { return static_cast<int>(blocks.size()); }
  bool is_at_edge(const BlockCells& block) const { return block.end_ring == rings || block.end_layer == layers; }
};

}  // namespace flaredisk
