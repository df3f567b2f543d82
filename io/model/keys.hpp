// The table of model keys. Parsing, checking, the echo and the reference page all come from it.
#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"
#include "io/model/key_kinds.hpp"

namespace flaredisk {

struct Key {
  std::string name;  // section.member
  Binding binding;
  std::string description;

  std::string section() const { return name.substr(0, name.find('.')); }
  std::string member() const { return name.substr(name.find('.') + 1); }
};

// Every key, bound to this model. A key's default is its value in Model{}.
std::vector<Key> keys_of(Model& model);

// Throws InputError, naming the nearest key, when there is none of that name.
const Key& find_key(const std::vector<Key>& keys, const std::string& name);
std::string nearest_key(const std::vector<Key>& keys, const std::string& name);

// The columns of a feeding table, in a model file or in CSV.
Measure feeding_time_measure();
Measure feeding_rate_measure();

}  // namespace flaredisk
