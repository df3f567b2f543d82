#include "io/results/growing_table.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

namespace flaredisk {
namespace {

std::ptrdiff_t commas_in(const std::string& line) { return std::count(line.begin(), line.end(), ','); }

std::string rows_until(const std::string& text, const std::string& header, double last_time) {
  std::string kept;
  std::istringstream lines(text);
  // A last line without its end was torn by a kill or a full disk.
  for (std::string line; std::getline(lines, line) && !lines.eof();) {
    char* end = nullptr;
    const double time = std::strtod(line.c_str(), &end);
    if (end == line.c_str() || *end != ',' || !(time <= last_time)) continue;
    // An earlier release may have written fewer columns.
    while (commas_in(line) < commas_in(header)) line += ",nan";
    kept += line + '\n';
  }
  return kept;
}

std::filesystem::path trimmed_file(const std::filesystem::path& file, const std::string& header,
                                   std::optional<double> keep_until) {
  replace_file(file, header + (keep_until ? rows_until(file_contents(file), header, *keep_until) : ""));
  return file;
}

}  // namespace

GrowingTable::GrowingTable(const std::filesystem::path& file, const std::string& header,
                           std::optional<double> keep_until)
    : file_(trimmed_file(file, header, keep_until), O_WRONLY | O_APPEND) {}

}  // namespace flaredisk
