// `run`: its files, its folder, and what it starts from.
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "tests/apps/program.hpp"

namespace flaredisk {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Key;
using Running = Program;

TEST_F(Running, WritesTheDocumentedFilesUnderResults) {
  const Outcome outcome = flaredisk(Words{"run"} + tiny_disk());
  ASSERT_THAT(outcome, exits(0, {"13 x 9 cells"}));
  EXPECT_THAT(outcome.out, mentions("finished", "disk_mass", "results/b0-1e-9"));
  EXPECT_THAT(
      fingerprints("results/b0-1e-9"),
      ElementsAre(Key("checkpoint.h5"), Key("disk.xdmf"), Key("final.h5"), Key("history.csv"), Key("model.toml"),
                  Key("snapshot_00000.h5"), Key("snapshot_00001.h5"), Key("snapshot_00002.h5"), Key("summary.json")));
  const nlohmann::json summary = summary_of("results/b0-1e-9");
  EXPECT_EQ(summary.at("time"), 2 * day);
  EXPECT_EQ(summary.at("converged"), true);
  for (const char* key :
       {"steps", "wall_seconds", "equatorial_radius", "max_midplane_temperature", "max_midplane_tau", "disk_mass"}) {
    EXPECT_GT(summary.at(key).get<double>(), 0.0) << key;
  }
  EXPECT_LT(summary.at("mass_budget_error").get<double>(), 1e-10);
  EXPECT_LT(summary.at("angular_momentum_budget_error").get<double>(), 1e-10);

  const Snapshot last = read_result("results/b0-1e-9/final.h5").snapshot;
  for (const char* name : {"density", "temperature", "v_r", "v_phi", "v_z", "tau_ray", "tau_vertical", "irradiation",
                           "viscous_flux", "opacity", "ionization", "convective"}) {
    EXPECT_EQ(last.fields.at(name).values.size(), 13U * 9U) << name;
  }
  for (const char* name : {"surface_density", "scale_height", "mean_v_r", "mass_flux", "angular_momentum_flux"}) {
    EXPECT_EQ(last.profiles.at(name).values.size(), 13U) << name;
  }
}

TEST_F(Running, SnapshotsAndHistoryFallExactlyOnTheirTimes) {
  ASSERT_THAT(flaredisk(run_in("a", {"output.interval=30000 s", "time.end=70000 s"})), exits(0));
  for (const int number : {0, 1, 2}) {
    EXPECT_EQ(read_result("a/" + file_names::snapshot(number)).snapshot.diagnostics.time, 30000.0 * number);
  }
  EXPECT_FALSE(fs::exists("a/snapshot_00003.h5"));
  EXPECT_EQ(read_result("a/final.h5").snapshot.diagnostics.time, 70000.0);
  Words times;
  for (const CsvRow& row : read_csv("a/history.csv")) times.push_back(row.at("time"));
  EXPECT_THAT(times, ElementsAre("0", "15000", "30000", "45000", "60000", "70000"));
  EXPECT_THAT(file_contents("a/disk.xdmf"), mentions("snapshot_00002.h5:", "final.h5:", "\"70000\""));
}

TEST_F(Running, TheResolvedModelRerunsAsItIs) {
  ASSERT_THAT(flaredisk(run_in("a")), exits(0));
  ASSERT_THAT(flaredisk({"run", "a/model.toml", "-o", "b"}), exits(0));
  EXPECT_EQ(fingerprints("a"), fingerprints("b"));
}

TEST_F(Running, ExactAgreesWithTheShortcuts) {
  ASSERT_THAT(flaredisk(run_in("fast")), exits(0));
  ASSERT_THAT(flaredisk(run_in("exact") + Words{"--exact"}), exits(0));
  EXPECT_EQ(summary_of("exact").at("command"), "run --exact");
  for (const char* key : {"disk_mass", "max_midplane_temperature"}) {
    const double ratio = summary_of("exact").at(key).get<double>() / summary_of("fast").at(key).get<double>();
    EXPECT_NE(ratio, 1.0) << key;
    EXPECT_NEAR(ratio, 1.0, 0.01) << key;
  }
}

TEST_F(Running, KeepsEarlierResultsUnlessForced) {
  ASSERT_THAT(flaredisk(run_in("a")), exits(0));
  for (const char* name : {"notes.txt", "snapshot_best.h5", "final.h5.bak"}) write(std::string("a/") + name, "mine");
  const auto before = fingerprints("a");
  EXPECT_THAT(flaredisk(run_in("a", {"time.end=1 d"})), exits_with_one_line(2, {"already holds results", "--force"}));
  EXPECT_THAT(flaredisk(run_in("a", {"disk.alpha=-1"}) + Words{"--force"}), exits(2, {"disk.alpha"}));
  EXPECT_EQ(fingerprints("a"), before);

  ASSERT_THAT(flaredisk(run_in("a", {"time.end=1 d"}) + Words{"--force"}), exits(0));
  EXPECT_FALSE(fs::exists("a/snapshot_00002.h5"));
  EXPECT_EQ(read_csv("a/history.csv").size(), 3U);
  for (const char* name : {"a/notes.txt", "a/snapshot_best.h5", "a/final.h5.bak"})
    EXPECT_EQ(file_contents(name), "mine");
}

TEST_F(Running, NeverReplacesTheUsersOwnModelFile) {
  write("model.toml", "[disk]\nmass_loss_rate = 1e-9\n");
  EXPECT_THAT(flaredisk({"run", "model.toml", "-o", ".", "--force"}), exits(2, {"not written by flaredisk"}));
  EXPECT_EQ(file_contents("model.toml"), "[disk]\nmass_loss_rate = 1e-9\n");
}

TEST_F(Running, TwoRunsCannotShareAFolder) {
  Process first(program(run_in("a", {"time.end=1e4 yr", "output.interval=1e4 yr"})));
  ASSERT_TRUE(first.runs_until([] { return fs::exists("a/snapshot_00000.h5"); }));
  EXPECT_THAT(flaredisk(run_in("a") + Words{"--force"}), exits_with_one_line(2, {"in use"}));
  EXPECT_THAT(flaredisk({"resume", "a"}), exits_with_one_line(2, {"in use"}));
  EXPECT_THAT(flaredisk(Words{"steady", "-o", "a", "--force"} + tiny_disk()), exits(2, {"in use"}));
  first.send(SIGTERM);
  EXPECT_THAT(first.wait(), exits(3));
  EXPECT_TRUE(fs::exists("a/snapshot_00000.h5"));
}

TEST_F(Running, StartsFromAResultOnAnotherGrid) {
  ASSERT_THAT(flaredisk(Words{"steady", "-o", "steady"} + tiny_disk()), exits(0));
  ASSERT_THAT(flaredisk(run_in("a", {"grid.n_r=20", "grid.n_theta=12"}) + Words{"--from", "steady"}), exits(0));
  const double mass = read_result("a/snapshot_00000.h5").snapshot.diagnostics.disk_mass;
  EXPECT_NEAR(mass / summary_of("steady").at("disk_mass").get<double>(), 1.0, 0.05);

  const auto before = fingerprints("a");
  EXPECT_THAT(flaredisk(run_in("a") + Words{"--from", "a", "--force"}), exits(2, {"which it starts from"}));
  EXPECT_THAT(flaredisk(run_in("a", {"star.polar_radius=4"}) + Words{"--from", "steady", "--force"}),
              exits(2, {"another star"}));
  EXPECT_EQ(fingerprints("a"), before);
}

TEST_F(Running, AwkwardPathsStayText) {
  const std::string name = "a \"b\" 'c' <&>, $d \\ é";
  ASSERT_THAT(flaredisk(run_in(name)), exits(0));
  ASSERT_THAT(flaredisk(run_in("next") + Words{"--from", name}), exits(0));
  for (const std::string& toml : {file_contents("next/model.toml"), read_result("next/final.h5").model}) {
    EXPECT_TRUE(fs::equivalent(parse_model(toml).disk.start_from, name + "/final.h5"));
  }
  // The advice of a stopped run can be pasted into a shell.
  const Outcome stopped = flaredisk(run_in(name) + Words{"--force", "--wall-time", "1e-9"});
  const std::string advice = "to go on: flaredisk";
  ASSERT_THAT(stopped, exits(3, {advice}));
  const std::string rest = stopped.log.substr(stopped.log.find(advice) + advice.size());
  EXPECT_THAT(Process({"sh", "-c", "\"$0\"" + rest, FLAREDISK_PROGRAM}).wait(), exits(0, {"resuming"}));
}

TEST_F(Running, ALogGetsPlainLinesAndQuietOnlyWarnings) {
  const Outcome plain = flaredisk(run_in("a"));
  EXPECT_THAT(plain, exits(0, {" 50%", "100%", " left\n"}));
  EXPECT_EQ(plain.log.find_first_of("\r\033"), std::string::npos);
  const Outcome quiet = flaredisk(run_in("b") + Words{"--quiet"});
  EXPECT_THAT(quiet.log, testing::MatchesRegex("(warning: [^\n]*\n)*"));
  EXPECT_THAT(quiet.out, HasSubstr("finished"));
}

TEST_F(Running, ATerminalGetsABar) {
  const int terminal = ::posix_openpt(O_RDWR | O_NOCTTY);
  ASSERT_TRUE(terminal >= 0 && ::grantpt(terminal) == 0 && ::unlockpt(terminal) == 0);
  const int screen = ::open(::ptsname(terminal), O_RDWR | O_NOCTTY);
  Process run(program(run_in("a")), [&] {
    ::setenv("TERM", "xterm", 1);
    ::dup2(screen, STDERR_FILENO);
  });
  ::close(screen);
  std::string shown;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = ::read(terminal, buffer.data(), buffer.size())) > 0;)
    shown.append(buffer.data(), count);
  ::close(terminal);
  EXPECT_THAT(run.wait(), exits(0));
  EXPECT_THAT(shown, testing::ContainsRegex("\r\\[[#-]+\\] +[0-9]+% [^\n]* left"));
  EXPECT_THAT(shown, testing::EndsWith("\r\033[K"));
}

}  // namespace
}  // namespace flaredisk
