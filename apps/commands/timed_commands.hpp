// The whole commands that `flaredisk bench` times, with all of their output.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/commands/commands.hpp"

namespace flaredisk {

struct CommandTiming {
  std::string name;
  std::vector<std::string> settings;  // as for --set
  double seconds;
};

// Each runs once, on the benchmark's grid and in a scratch folder. One that fails is left out, with a warning.
// Returns nothing if a signal stops them. It needs a Runtime.
std::optional<std::vector<CommandTiming>> time_commands(const Options& bench);

}  // namespace flaredisk
