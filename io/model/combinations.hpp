// What is wrong with keys together, though each is right alone.
#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"

namespace flaredisk {

struct Conflict {
  std::vector<std::string> keys;  // all that the verdict rests on
  std::string message;
};

std::vector<Conflict> conflicts_in(const Model& model);

}  // namespace flaredisk
