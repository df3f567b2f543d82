// flaredisk presets: the built-in models.
#include "io/model/presets.hpp"

#include <fmt/format.h>

#include "apps/commands/commands.hpp"

namespace flaredisk {

Exit commands::presets(const Options& options) {
  if (!options.name.empty()) {
    fmt::print("{}", preset(options.name).toml);
    return Exit::done;
  }
  for (const Preset& known : flaredisk::presets()) fmt::print("{:<17} {}\n", known.name, known.description);
  return Exit::done;
}

}  // namespace flaredisk
