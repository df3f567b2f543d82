#include "io/results/history.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "io/results/figures.hpp"

namespace flaredisk {
namespace {

std::string rows_until(const std::string& text, double last_time) {
  std::string kept;
  std::istringstream lines(text);
  // A last line without its end was torn by a kill or a full disk.
  for (std::string line; std::getline(lines, line) && !lines.eof();) {
    char* end = nullptr;
    const double time = std::strtod(line.c_str(), &end);
    if (end == line.c_str() || *end != ',' || !(time <= last_time)) continue;
    // Rows of the first release lack the last figures.
    for (std::size_t commas = std::count(line.begin(), line.end(), ','); commas <= figures.size(); ++commas) line += ",nan";
    kept += line + '\n';
  }
  return kept;
}

std::filesystem::path trimmed_file(const std::filesystem::path& file, std::optional<double> keep_until) {
  replace_file(file, diagnostics_header() + '\n' + (keep_until ? rows_until(file_contents(file), *keep_until) : ""));
  return file;
}

}  // namespace

std::string diagnostics_header() {
  std::string header = "time,steps";
  for (const Figure& figure : figures) header += fmt::format(",{}", figure.name);
  return header;
}

std::string diagnostics_row(const Diagnostics& diagnostics) {
  std::string row = fmt::format("{},{}", diagnostics.time, diagnostics.steps);
  for (const Figure& figure : figures) row += fmt::format(",{}", diagnostics.*figure.member);
  return row;
}

History::History(const std::filesystem::path& file, std::optional<double> keep_until)
    : file_(trimmed_file(file, keep_until), O_WRONLY | O_APPEND) {}

}  // namespace flaredisk
