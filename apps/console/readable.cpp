#include "apps/console/readable.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/constants.hpp"

namespace flaredisk {

std::string disk_time_text(double seconds) {
  if (seconds >= constants::year) return fmt::format("{:.4g} yr", seconds / constants::year);
  if (seconds >= 0.1 * constants::day) return fmt::format("{:.4g} d", seconds / constants::day);
  return fmt::format("{:.4g} s", seconds);
}

std::string wall_time_text(double seconds) {
  if (!std::isfinite(seconds)) return "-:--";
  if (seconds > 2.0 * constants::day) return fmt::format("{:.3g} days", seconds / constants::day);
  const long whole = std::lround(seconds);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string bytes_text(double bytes) {
  if (bytes < 999.5e6) return fmt::format("{:.3g} MB", bytes / 1e6);
  if (bytes < 999.5e9) return fmt::format("{:.3g} GB", bytes / 1e9);
  return fmt::format("{:.3g} TB", bytes / 1e12);
}

std::string shell_word(const std::string& text) {
  if (text.find_first_of(" \t\n'\"\\$`<>&|;()[]{}*?!#~") == std::string::npos) return text;
  std::string quoted = "'";
  for (const char letter : text) quoted += letter == '\'' ? R"('\'')" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace flaredisk
