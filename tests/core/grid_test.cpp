#include "core/grid.hpp"

#include <gtest/gtest.h>

#include "core/math.hpp"
#include "core/mesh.hpp"

namespace flaredisk {
namespace {

TEST(Grid, CellsFillTheWedge) {
  for (const int n_theta : {16, 17}) {
    const Grid grid(2.0, {23, n_theta, 50.0});
    const Mesh mesh(grid);
    double volume = 0.0;
    for (int i = 0; i < grid.rings(); ++i) {
      for (int k = 0; k < grid.layers(); ++k) {
        volume += mesh.ring.host(i).volume * (grid.slope_edge(k + 1) - grid.slope_edge(k));
      }
    }
    EXPECT_NEAR(volume / (4.0 / 3.0 * constants::pi * std::sqrt(3.0) * (1e6 - 8.0)), 1.0, 1e-13);
  }
}

TEST(Grid, FilesHoldBothSides) {
  for (const int n_theta : {16, 17}) {
    const Grid grid(1.0, {8, n_theta, 5.0});
    const std::vector<double> theta = grid.both_sides_theta();
    const std::vector<double> edges = grid.both_sides_theta_edges();
    EXPECT_DOUBLE_EQ(edges.back(), 60.0 * constants::degree);
    for (int index = 0; index < n_theta; ++index) {
      EXPECT_EQ(theta[index], -theta[n_theta - 1 - index]);
      EXPECT_LT(edges[index], theta[index]);
      EXPECT_LE(grid.theta_edge(grid.layer_of(index)), std::fabs(theta[index]));
      EXPECT_GT(grid.theta_edge(grid.layer_of(index) + 1), std::fabs(theta[index]));
    }
  }
}

TEST(Math, ShortExponentialKeepsItsBound) {
  for (int n = -200; n <= 200; ++n) EXPECT_NEAR(exp_of_small(0.01 * n) / std::exp(0.01 * n), 1.0, 3e-12);
}

}  // namespace
}  // namespace flaredisk
