#include "physics/checks/verification.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace flaredisk {
namespace {

class Verification : public testing::TestWithParam<VerificationProblem> {};

TEST_P(Verification, KeepsItsLimits) {
  const std::vector<Measurement> measurements = GetParam().run();
  EXPECT_TRUE(std::any_of(measurements.begin(), measurements.end(),
                          [](const Measurement& m) { return m.limit || m.least_order; }));
  for (const Measurement& m : measurements) {
    EXPECT_TRUE(m.passed()) << m.quantity << " on " << m.cells << " cells: error " << m.error << ", limit "
                            << m.limit.value_or(0.0) << ", order " << m.order.value_or(0.0);
  }
}

std::string problem_name(const testing::TestParamInfo<VerificationProblem>& info) {
  std::string name = info.param.name;
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(Every, Verification, testing::ValuesIn(verification_problems()), problem_name);

}  // namespace
}  // namespace flaredisk
