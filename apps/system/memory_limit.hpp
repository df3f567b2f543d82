// Refuses a grid that the machine cannot hold, before the system kills the program for it.
#pragma once

#include <string>

namespace flaredisk {

// Throws InputError, with the limit, if `bytes` exceed the machine's memory, a control group's or a ulimit.
void require_memory(double bytes, const std::string& what);

}  // namespace flaredisk
