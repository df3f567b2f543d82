#include "io/model/presets.hpp"

#include <fmt/format.h>

#include "core/errors.hpp"
#include "io/model/spelling.hpp"

namespace flaredisk {
namespace {

// The comment on a preset's first line describes it.
Preset make_preset(const std::string& name, const std::string& toml) {
  return {name, trimmed(toml.substr(1, toml.find('\n') - 1)), toml};
}

}  // namespace

const std::vector<Preset>& presets() {
  static const std::vector<Preset> all = {
#include "preset_texts.inc"
  };
  return all;
}

const Preset& preset(const std::string& name) {
  std::vector<std::string> names;
  for (const Preset& known : presets()) {
    if (known.name == lower_case(name)) return known;
    names.push_back(known.name);
  }
  throw InputError(fmt::format("there is no preset '{}'; the nearest is {}", name, nearest_name(name, names)));
}

}  // namespace flaredisk
