// photometry.csv, as the commands that compute a disk write it.
#include "tests/apps/program.hpp"

namespace flaredisk {
namespace {

using LightCurves = Program;

const Words observed{"observe.bands=V,K", "observe.inclinations=0,70", "observe.distance=100"};

TEST_F(LightCurves, ARunWritesWhatObserveFindsInItsSnapshots) {
  ASSERT_THAT(flaredisk(run_in("a", observed)), exits(0));
  const std::vector<CsvRow> rows = read_csv("a/photometry.csv"), history = read_csv("a/history.csv");
  ASSERT_EQ(rows.size(), 4 * history.size());
  for (std::size_t row = 0; row < rows.size(); ++row) EXPECT_EQ(rows[row].at("time [s]"), history[row / 4].at("time"));
  ASSERT_THAT(flaredisk({"observe", "a", "--bands", "V,K", "-o", "seen"}), exits(0));
  const std::vector<CsvRow> seen = read_csv("seen/photometry.csv");
  EXPECT_EQ(seen.size(), 12U);
  EXPECT_THAT(rows, testing::IsSupersetOf(seen));

  ASSERT_THAT(flaredisk(run_in("a") + Words{"--force"}), exits(0));
  EXPECT_FALSE(fs::exists("a/photometry.csv"));
}

TEST_F(LightCurves, AnUnknownBandIsRefusedBeforeAnythingIsWritten) {
  for (const char* command : {"run", "structure", "check"}) {
    EXPECT_THAT(flaredisk(Words{command} + tiny_disk({"observe.bands=V,Q"})), exits_with_one_line(2, {"'Q'"}));
  }
  EXPECT_THAT(flaredisk(run_in("a", {"observe.inclinations=120"})), exits_with_one_line(2, {"120"}));
  EXPECT_TRUE(fs::is_empty("."));
}

TEST_F(LightCurves, ASurveyGathersTheLastMagnitudes) {
  for (const std::string command : {"run", "structure"}) {
    ASSERT_THAT(
        flaredisk(Words{"survey", "-o", command, "--command", command, "--vary", "disk.base_surface_density=1,100"} +
                  tiny_disk(observed)),
        exits(0));
    const std::vector<CsvRow> rows = read_csv(command + "/survey.csv");
    ASSERT_EQ(rows.size(), 2U);
    for (const CsvRow& row : rows) {
      EXPECT_EQ(row.at("magnitude_K_i70"),
                read_csv(fs::path(command) / row.at("folder") / "photometry.csv").back().at("magnitude [mag]"));
    }
    EXPECT_LT(std::stod(rows[1].at("excess_K_i0")), std::stod(rows[0].at("excess_K_i0")));
  }
}

}  // namespace
}  // namespace flaredisk
