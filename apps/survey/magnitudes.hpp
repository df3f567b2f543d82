// The columns of survey.csv that gather the members' photometry.
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace flaredisk {

// The heading, such as magnitude_V_i45, and the cell of each figure at the last time in the folder's photometry.csv.
std::vector<std::pair<std::string, std::string>> last_magnitudes(const std::filesystem::path& folder);

}  // namespace flaredisk
