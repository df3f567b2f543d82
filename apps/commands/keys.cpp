// flaredisk keys: the reference of the model file.
#include <fmt/format.h>

#include "apps/commands/commands.hpp"
#include "io/model/model_file.hpp"

namespace flaredisk {

Exit commands::keys(const Options& /*options*/) {
  fmt::print("{}", model_reference());
  return Exit::done;
}

}  // namespace flaredisk
