// Refuses a grid that the machine cannot hold, before the system kills the program for it.
#pragma once

#include <filesystem>
#include <string>

namespace flaredisk {

// The tightest limit on the control groups in `membership`, the text of /proc/self/cgroup, or infinity.
double cgroup_limit(const std::string& membership, const std::filesystem::path& mount);

// Throws InputError, with the limit, if `bytes` exceed the machine's memory, a control group's or a ulimit.
void require_memory(double bytes, const std::string& what);

}  // namespace flaredisk
