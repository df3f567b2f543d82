// A CSV file that grows by rows, each of which begins with its time.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "io/results/durable_file.hpp"

namespace flaredisk {

class GrowingTable {
 public:
  // Keeps the file's rows up to the time of the checkpoint that a run goes on from, and drops any others. The header
  // and the rows end their lines.
  GrowingTable(const std::filesystem::path& file, const std::string& header, std::optional<double> keep_until);

  void append(std::string_view rows) const { file_.write(rows); }
  void sync() const { file_.sync(); }

 private:
  OpenFile file_;
};

}  // namespace flaredisk
