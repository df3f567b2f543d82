#include "tests/apps/program.hpp"

#include <algorithm>

namespace flaredisk {
namespace {

Words csv_cells(const std::string& line) {
  Words cells(1);
  bool quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '"') {
      if (!quoted && at > 0 && line[at - 1] == '"') cells.back() += '"';
      quoted = !quoted;
    } else if (line[at] == ',' && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += line[at];
    }
  }
  return cells;
}

}  // namespace

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Words set(const Words& settings) {
  Words words;
  for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
  return words;
}

Words tiny_disk(const Words& settings) {
  const Words tiny{"grid.n_r=13", "grid.n_theta=9", "grid.r_max=4",        "grid.theta_max=20",
                   "star.mesh=8", "time.end=2 d",   "output.interval=1 d", "output.history_rows=2"};
  return Words{"b0-1e-9"} + set(tiny + settings);
}

Words run_in(const std::string& folder, const Words& settings) {
  return Words{"run", "-o", folder} + tiny_disk(settings);
}

Words program(const Words& arguments) { return Words{FLAREDISK_PROGRAM} + arguments; }

Outcome flaredisk(const Words& arguments, const std::function<void()>& prepare) {
  return Process(program(arguments), prepare).wait();
}

testing::Matcher<Outcome> exits(int status, const Words& words) {
  std::vector<testing::Matcher<Outcome>> parts{testing::Field("status", &Outcome::status, status)};
  for (const std::string& word : words) parts.push_back(testing::Field("log", &Outcome::log, testing::HasSubstr(word)));
  return testing::AllOfArray(parts);
}

testing::Matcher<Outcome> exits_with_one_line(int status, const Words& words) {
  return testing::AllOf(exits(status, words), testing::Field("log", &Outcome::log, testing::MatchesRegex("[^\n]+\n")));
}

std::vector<CsvRow> read_csv(const fs::path& file) {
  std::ifstream lines(file);
  std::string line;
  EXPECT_TRUE(std::getline(lines, line)) << file;
  const Words header = csv_cells(line);
  std::vector<CsvRow> rows;
  while (std::getline(lines, line)) {
    const Words cells = csv_cells(line);
    EXPECT_EQ(cells.size(), header.size()) << line;
    CsvRow& row = rows.emplace_back();
    for (std::size_t cell = 0; cell < std::min(cells.size(), header.size()); ++cell) row[header[cell]] = cells[cell];
  }
  return rows;
}

nlohmann::json summary_of(const fs::path& folder) {
  return nlohmann::json::parse(file_contents(folder / "summary.json"));
}

std::map<std::string, std::size_t> fingerprints(const fs::path& folder) {
  std::map<std::string, std::size_t> hashes;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name.front() == '.') continue;
    hashes[name] = name == "summary.json" ? 0 : std::hash<std::string>()(file_contents(entry.path()));
  }
  return hashes;
}

void Program::SetUp() {
  ModelFolder::SetUp();
  earlier_folder_ = fs::current_path();
  fs::current_path(folder);
  // Threads that spin would crawl when they outnumber the free cores.
  ::setenv("OMP_NUM_THREADS", "1", 1);
  ::setenv("OMP_WAIT_POLICY", "passive", 1);
}

void Program::TearDown() {
  fs::current_path(earlier_folder_);
  ModelFolder::TearDown();
}

}  // namespace flaredisk
