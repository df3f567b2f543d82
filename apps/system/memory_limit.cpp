#include "apps/system/memory_limit.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "apps/console/readable.hpp"
#include "core/errors.hpp"
#include "io/model/spelling.hpp"
#include "io/results/durable_file.hpp"

namespace flaredisk {
namespace {

namespace fs = std::filesystem;

// A group is also bound by each group above it.
double limit_along(fs::path folder, const fs::path& group, const char* file_name) {
  const auto limit_here = [&] {
    double bytes = 0.0;
    return std::ifstream(folder / file_name) >> bytes ? bytes : HUGE_VAL;
  };
  double limit = limit_here();
  for (const fs::path& part : group.relative_path()) {
    folder /= part;
    limit = std::min(limit, limit_here());
  }
  return limit;
}

double resource_limit(int resource) {
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return HUGE_VAL;
  return static_cast<double>(limit.rlim_cur);
}

}  // namespace

double cgroup_limit(const std::string& membership, const fs::path& mount) {
  double limit = HUGE_VAL;
  for (const std::string& line : split(membership, '\n')) {
    const std::vector<std::string> parts = split(line, ':');
    if (parts.size() != 3) continue;
    // Version 2 names no controller.
    if (parts[1].empty()) limit = std::min(limit, limit_along(mount, parts[2], "memory.max"));
    if (parts[1] == "memory") limit = std::min(limit, limit_along(mount / "memory", parts[2], "memory.limit_in_bytes"));
  }
  return limit;
}

void require_memory(double bytes, const std::string& what) {
  const auto [limit, source] = std::min<std::pair<double, std::string>>({
      {static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * ::sysconf(_SC_PAGESIZE), "this machine's memory"},
      {cgroup_limit(file_contents("/proc/self/cgroup"), "/sys/fs/cgroup"), "the job's or container's control group"},
      {resource_limit(RLIMIT_AS), "ulimit -v"},
      {resource_limit(RLIMIT_DATA), "ulimit -d"},
  });
  if (bytes <= limit) return;
  throw InputError(fmt::format("{} needs about {} of memory, but the limit is {} ({})", what, bytes_text(bytes),
                               bytes_text(limit), source));
}

}  // namespace flaredisk
