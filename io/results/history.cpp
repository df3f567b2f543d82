#include "io/results/history.hpp"

#include <fmt/format.h>

#include "io/results/figures.hpp"

namespace flaredisk {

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

}  // namespace flaredisk
