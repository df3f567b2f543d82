// history.csv: the Diagnostics of a run, a row at a time.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/snapshot.hpp"
#include "io/results/durable_file.hpp"

namespace flaredisk {

// Without line ends. The numbers read back bit for bit.
std::string diagnostics_header();
std::string diagnostics_row(const Diagnostics& diagnostics);

class History {
 public:
  // Keeps the file's rows up to the time of the checkpoint that a run goes on from, and drops any others.
  History(const std::filesystem::path& file, std::optional<double> keep_until);

  void append(const Diagnostics& diagnostics) const { file_.write(diagnostics_row(diagnostics) + '\n'); }
  void sync() const { file_.sync(); }

 private:
  OpenFile file_;
};

}  // namespace flaredisk
