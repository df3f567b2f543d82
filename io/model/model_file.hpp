// The model file, in and out.
#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"

namespace flaredisk {

// Reads a TOML file, or else the preset of that name. Each override is `key=value`, as given to --set.
// Throws one InputError, with a line for each mistake.
Model load_model(const std::string& file_or_preset, const std::vector<std::string>& overrides = {});

// The same for text, such as the model stored in a result. Its paths are relative to the working folder.
Model parse_model(const std::string& toml, const std::vector<std::string>& overrides = {});

// Every key, as text that stands alone and that parse_model turns into the same model bit for bit.
std::string to_toml(const Model& model);

std::vector<std::string> differing_keys(const Model& first, const Model& second);

struct KeyValue {
  std::string value;  // a number in `unit`, a choice or a path, without quotes; empty if the key is not set
  std::string unit;   // that of a bare number in a model file; empty for a pure number or a word
};

// One key, for a cell of a table. Throws InputError for an unknown key.
KeyValue key_value(const Model& model, const std::string& key);

// Markdown tables of all keys.
std::string model_reference();

}  // namespace flaredisk
