// The names under which a result stores the state of its hydrogen, each a field in 1/m3.
#pragma once

#include <string>

namespace flaredisk {

inline constexpr const char* electron_density_field = "electron_density";

// Levels count from 1.
inline std::string population_field(int level) { return "population_" + std::to_string(level); }

}  // namespace flaredisk
