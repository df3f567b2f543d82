#include "physics/thermal/nlte/waves.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace flaredisk::nlte {
namespace {

constexpr int blocks = 40, midplanes = 5;

void pass(const Passage& way, std::vector<double>& light) {
  const int mirror = way.midplane < 0 ? way.block : blocks + way.midplane;
  light[mirror] = light[way.block] =
      0.1 * light[way.beside] + 0.2 * light[way.below] + 0.3 * light[way.above] + 0.15 * light[mirror] + way.path;
}

TEST(Waves, AnyOrderWithinAWaveGivesTheLightOfTheFirstOrder) {
  std::mt19937 random(1);
  const auto any = [&](int count) { return static_cast<int>(random() % count); };
  std::vector<Passage> passages(300);
  for (Passage& way : passages) {
    for (int* place : {&way.block, &way.beside, &way.below, &way.above}) *place = any(blocks);
    way.midplane = any(4) == 0 ? any(midplanes) : -1;
    way.path = any(100);
  }
  std::vector<double> expected(blocks + midplanes);
  std::iota(expected.begin(), expected.end(), 1.0);
  std::vector<double> found = expected;
  for (const Passage& way : passages) pass(way, expected);

  const std::vector<int> ends = sort_into_waves(passages, blocks, midplanes);
  EXPECT_LT(ends.size(), passages.size() / 2);
  int first = 0;
  for (const int end : ends) {
    for (int n = end - 1; n >= first; --n) pass(passages[n], found);
    first = end;
  }
  EXPECT_EQ(found, expected);
}

}  // namespace
}  // namespace flaredisk::nlte
