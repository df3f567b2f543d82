// The two ways in which the library fails.
#pragma once

#include <stdexcept>

namespace flaredisk {

// The user's input is at fault. The message holds one line for each mistake.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A computation or a write failed under way.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace flaredisk
