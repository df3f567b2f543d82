// What an export makes.
#pragma once

#include <map>
#include <string>

namespace flaredisk {

// File names, without a folder, and the text of each.
using TextFiles = std::map<std::string, std::string>;

}  // namespace flaredisk
