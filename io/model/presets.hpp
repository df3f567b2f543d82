// The built-in models, from apps/presets.
#pragma once

#include <string>
#include <vector>

namespace flaredisk {

struct Preset {
  std::string name;
  std::string description;  // one line
  std::string toml;         // with comments
};

const std::vector<Preset>& presets();

// Throws InputError, naming the nearest preset, when there is none of that name.
const Preset& preset(const std::string& name);

}  // namespace flaredisk
