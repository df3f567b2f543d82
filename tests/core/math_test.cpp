#include "core/math.hpp"

#include <gtest/gtest.h>

namespace flaredisk {
namespace {

TEST(Math, InverseSqrtIsRightToRoundOff) {
  for (int n = -30000; n <= 30000; ++n) {
    const double x = std::pow(10.0, 0.01 * n);
    ASSERT_NEAR(inverse_sqrt(x) * std::sqrt(x), 1.0, 2e-15) << x;
  }
}

TEST(Math, ExpOfSmallKeepsItsBound) {
  for (int n = -200; n <= 200; ++n) ASSERT_NEAR(exp_of_small(0.01 * n) / std::exp(0.01 * n), 1.0, 3e-12) << n;
}

}  // namespace
}  // namespace flaredisk
