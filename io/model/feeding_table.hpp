// The CSV file of times and rates at which the star feeds its disk.
#pragma once

#include <filesystem>
#include <vector>

#include "io/model/mistakes.hpp"

namespace flaredisk {

// So many still fit in a resolved model file, which holds the table.
inline constexpr std::size_t most_feeding_rows = 10000;

struct FeedingTable {
  std::vector<double> times;
  std::vector<double> rates;
};

// Notes each bad row in `mistakes`. Throws InputError when the file as a whole is of no use.
FeedingTable read_feeding_table(const std::filesystem::path& file, Mistakes& mistakes);

}  // namespace flaredisk
