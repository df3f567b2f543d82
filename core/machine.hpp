// What the operating system lets this process use. Where it does not say, as on macOS, nothing is limited.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace flaredisk {

// The tightest limit on the control groups in `membership`, the text of /proc/self/cgroup, or infinity.
double memory_quota(const std::string& membership, const std::filesystem::path& mount);  // bytes
double cpu_quota(const std::string& membership, const std::filesystem::path& mount);     // cores

// The same for this process.
double own_memory_quota();
double own_cpu_quota();

// Has glibc reuse the memory of one snapshot for the next, and not hand it back to be cleared page by page.
void keep_freed_memory();

// The numbers of the cores that this thread may run on.
std::vector<int> allowed_cores();

// How many of `cores` threads a quota of CPU time keeps busy.
int threads_within(double quota, int cores);

// Seconds from some start. All but the first are summed over the cores.
struct CoreTimes {
  double wall = 0.0;
  double own = 0.0;      // used by this process
  double unused = 0.0;   // by any process
  double counted = 0.0;  // all that the system accounts for
};

// Sets `unused` and `counted` from the text of /proc/stat.
CoreTimes parse_core_times(const std::string& statistics, const std::vector<int>& cores);
CoreTimes core_times(const std::vector<int>& cores);

// How many of `cores` other programs left alone between two readings; at least one.
int free_cores(const CoreTimes& before, const CoreTimes& after, int cores);

}  // namespace flaredisk
