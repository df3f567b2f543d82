// The grid's geometry, where kernels can read it.
#pragma once

#include <cmath>

#include "core/fields.hpp"
#include "core/grid.hpp"

namespace flaredisk {

struct RingGeometry {
  double r, sqrt_r, inverse_r;
  double r_in, sqrt_r_in, inverse_r_in;
  double inverse_width;
  double volume;                  // of a cell and its mirror image, over the layer's width in slope
  double inner_area, outer_area;  // of its faces, likewise
  double inner_step, outer_step;  // 1 / r - 1 / r_face: the fall of a potential -1 / r toward each face
};

class Mesh {
 public:
  int rings = 0;
  int layers = 0;
  double log_spacing = 0.0;
  PerRing<RingGeometry> ring;

  explicit Mesh(const Grid& grid)
      : rings(grid.rings()),
        layers(grid.layers()),
        log_spacing(grid.log_spacing()),
        ring("ring geometry", rings),
        table_("layer geometry", row_count, layers) {
    for (int i = -ghost_rings; i < rings + ghost_rings; ++i) ring.host(i) = ring_geometry(grid, i);
    ring.upload();
    table_.fill([&](int row, int k) { return layer_geometry(grid, row, k); });
  }

  // At the centre of each layer.
  KOKKOS_FORCEINLINE_FUNCTION Row slope() const { return table_[slope_row]; }
  KOKKOS_FORCEINLINE_FUNCTION Row cosine() const { return table_[cosine_row]; }
  KOKKOS_FORCEINLINE_FUNCTION Row sine() const { return table_[sine_row]; }
  KOKKOS_FORCEINLINE_FUNCTION Row width() const { return table_[width_row]; }  // in slope
  KOKKOS_FORCEINLINE_FUNCTION Row inverse_width() const { return table_[inverse_width_row]; }
  // 1 / (slope[k + 1] - slope[k - 1])
  KOKKOS_FORCEINLINE_FUNCTION Row inverse_span() const { return table_[inverse_span_row]; }
  // cos(theta) at the lower or the upper edge, less that at the centre.
  KOKKOS_FORCEINLINE_FUNCTION Row lower_step() const { return table_[lower_step_row]; }
  KOKKOS_FORCEINLINE_FUNCTION Row upper_step() const { return table_[upper_step_row]; }

  // At the lower edge of each layer.
  KOKKOS_FORCEINLINE_FUNCTION Row edge_slope() const { return table_[edge_slope_row]; }
  KOKKOS_FORCEINLINE_FUNCTION Row edge_cosine() const { return table_[edge_cosine_row]; }
  KOKKOS_FORCEINLINE_FUNCTION Row edge_sine() const { return table_[edge_sine_row]; }
  // 1 / (slope[k] - slope[k - 1])
  KOKKOS_FORCEINLINE_FUNCTION Row inverse_gap() const { return table_[inverse_gap_row]; }

 private:
  enum {
    slope_row,
    cosine_row,
    sine_row,
    width_row,
    inverse_width_row,
    inverse_span_row,
    lower_step_row,
    upper_step_row,
    edge_slope_row,
    edge_cosine_row,
    edge_sine_row,
    inverse_gap_row,
    row_count
  };

  static RingGeometry ring_geometry(const Grid& grid, int i) {
    const double r = grid.r(i);
    const double r_in = grid.r_edge(i);
    const double r_out = grid.r_edge(i + 1);
    return {r,
            std::sqrt(r),
            1.0 / r,
            r_in,
            std::sqrt(r_in),
            1.0 / r_in,
            1.0 / (r_out - r_in),
            2.0 * grid.area(i) * r,
            4.0 * constants::pi * r_in * r_in,
            4.0 * constants::pi * r_out * r_out,
            1.0 / r - 1.0 / r_in,
            1.0 / r - 1.0 / r_out};
  }

  static double layer_geometry(const Grid& grid, int row, int k) {
    const auto cosine_of = [](double slope) { return 1.0 / std::sqrt(1.0 + slope * slope); };
    const int inside = std::clamp(k, 0, grid.layers() - 1);
    const int edge = std::max(k, 0);
    const double width = grid.slope_edge(inside + 1) - grid.slope_edge(inside);
    switch (row) {
      case slope_row:
        return grid.slope(k);
      case cosine_row:
        return cosine_of(grid.slope(k));
      case sine_row:
        return grid.slope(k) * cosine_of(grid.slope(k));
      case width_row:
        return width;
      case inverse_width_row:
        return 1.0 / width;
      case inverse_span_row:
        return 1.0 / (grid.slope(inside + 1) - grid.slope(inside - 1));
      case lower_step_row:
        return cosine_of(grid.slope_edge(inside)) - cosine_of(grid.slope(inside));
      case upper_step_row:
        return cosine_of(grid.slope_edge(inside + 1)) - cosine_of(grid.slope(inside));
      case edge_slope_row:
        return grid.slope_edge(edge);
      case edge_cosine_row:
        return std::cos(grid.theta_edge(edge));
      case edge_sine_row:
        return std::sin(grid.theta_edge(edge));
      case inverse_gap_row:
        return 1.0 / (grid.slope(edge) - grid.slope(edge - 1));
      default:
        return 0.0;
    }
  }

  Field table_;
};

}  // namespace flaredisk
