// What the end-to-end tests share: a scratch working folder, the program, and readers of what it writes.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "io/results/results_folder.hpp"
#include "tests/apps/process.hpp"
#include "tests/io/model/model_checks.hpp"

namespace flaredisk {

namespace fs = std::filesystem;

inline constexpr double day = 86400.0;

Words operator+(Words first, const Words& second);

// Each of the settings after a --set.
Words set(const Words& settings);

// A heated disk of 13 x 9 cells, for two days with a snapshot on each. Later settings replace these.
Words tiny_disk(const Words& settings = {});
Words run_in(const std::string& folder, const Words& settings = {});

// The whole command line.
Words program(const Words& arguments);
Outcome flaredisk(const Words& arguments, const std::function<void()>& prepare = {});

// The exit status, with each of the words in the log.
testing::Matcher<Outcome> exits(int status, const Words& words = {});
// The same, when the log is a single line.
testing::Matcher<Outcome> exits_with_one_line(int status, const Words& words);

using CsvRow = std::map<std::string, std::string>;
std::vector<CsvRow> read_csv(const fs::path& file);
nlohmann::json summary_of(const fs::path& folder);

// The name and a hash of each visible file. summary.json has no hash, because it holds the wall time.
std::map<std::string, std::size_t> fingerprints(const fs::path& folder);

// Works in the scratch folder.
class Program : public ModelFolder {
 protected:
  void SetUp() override;
  void TearDown() override;

 private:
  fs::path earlier_folder_;
};

}  // namespace flaredisk
