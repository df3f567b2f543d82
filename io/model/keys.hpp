// The table of model keys. Parsing, checking, the echo and the reference page all come from it.
#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"
#include "io/model/key_kinds.hpp"
#include "io/model/key_uses.hpp"

namespace flaredisk {

struct Key {
  Key(std::string its_name, Binding its_binding, Use its_use, std::string its_description, std::string rival = "")
      : name(std::move(its_name)),
        binding(std::move(its_binding)),
        use(std::move(its_use)),
        description(std::move(its_description)),
        stands_for(rival.empty() ? name : std::move(rival)) {}

  std::string name;  // section.member
  Binding binding;
  Use use;
  std::string description;
  std::string stands_for;  // itself, or the key in whose place it is given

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
