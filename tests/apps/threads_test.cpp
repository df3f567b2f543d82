// The number of threads, and the user's own settings of OpenMP.
#include "physics/runtime.hpp"
#include "tests/apps/program.hpp"

namespace flaredisk {
namespace {

class Threads : public Program {
 protected:
  void SetUp() override {
    Program::SetUp();
    if (Runtime::backend() != "OpenMP") GTEST_SKIP() << "built without OpenMP";
  }

  // The threads that a run reports. Its results must be those of one thread.
  static int threads_with(const std::map<std::string, std::string>& variables, const Words& flags = {}) {
    const auto set_variables = [&] {
      ::unsetenv("OMP_NUM_THREADS");
      for (const auto& [name, value] : variables) ::setenv(name.c_str(), value.c_str(), 1);
    };
    EXPECT_THAT(flaredisk(run_in("one") + Words{"--force", "--threads", "1"}), exits(0));
    EXPECT_THAT(flaredisk(run_in("a") + Words{"--force"} + flags, set_variables), exits(0));
    EXPECT_EQ(fingerprints("a"), fingerprints("one"));
    return summary_of("a").at("threads");
  }
};

TEST_F(Threads, TheUsersNumberHolds) {
  EXPECT_GE(threads_with({}), 1);
  EXPECT_EQ(threads_with({{"OMP_NUM_THREADS", "3"}}), 3);
  EXPECT_EQ(threads_with({{"OMP_NUM_THREADS", "3"}}, {"--threads", "2"}), 2);
}

TEST_F(Threads, OpenMpMayLimitThem) {
  EXPECT_EQ(threads_with({{"OMP_THREAD_LIMIT", "1"}}), 1);
  EXPECT_EQ(threads_with({{"OMP_THREAD_LIMIT", "2"}}, {"--threads", "3"}), 2);
  EXPECT_EQ(threads_with({{"OMP_DYNAMIC", "true"}}, {"--threads", "3"}), 3);
}

}  // namespace
}  // namespace flaredisk
