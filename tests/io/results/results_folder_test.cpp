#include "io/results/results_folder.hpp"

#include "tests/io/model/model_checks.hpp"

namespace flaredisk {
namespace {

using ResultsFolderFiles = ModelFolder;

TEST_F(ResultsFolderFiles, SnapshotsOfTheFirstReleaseBorrowTheCheckpointsMesh) {
  std::filesystem::copy(FLAREDISK_SOURCE_DIR "/tests/apps/data/format_1/outburst", folder);
  const Result checkpoint = read_result(folder / file_names::checkpoint);
  write_result(folder / file_names::checkpoint, checkpoint);
  ResultsFolder(folder).write_xdmf({{file_names::snapshot(0), 0.0}, {file_names::snapshot(1), 1.0}},
                                   checkpoint.snapshot);
  const std::string index = file_contents(folder / file_names::xdmf);
  EXPECT_THAT(index, mentions("checkpoint.h5:/grid/nodes", "snapshot_00001.h5:/fields/density"));
  EXPECT_THAT(index, testing::Not(testing::ContainsRegex("snapshot_.....\\.h5:/grid")));
}

TEST_F(ResultsFolderFiles, ClearingTakesTheLightCurveAndLeavesTheUsersFiles) {
  const std::string ours = write("photometry.csv", "time\n");
  const std::string theirs = write("my_photometry.csv", "time\n");
  ResultsFolder(folder).clear();
  EXPECT_FALSE(is_present(ours));
  EXPECT_TRUE(is_present(theirs));
}

}  // namespace
}  // namespace flaredisk
