#include "apps/system/memory_limit.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "apps/console/readable.hpp"
#include "core/errors.hpp"
#include "core/machine.hpp"

namespace flaredisk {
namespace {

double resource_limit(int resource) {
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return HUGE_VAL;
  return static_cast<double>(limit.rlim_cur);
}

}  // namespace

void require_memory(double bytes, const std::string& what) {
  const auto [limit, source] = std::min<std::pair<double, std::string>>({
      {static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * ::sysconf(_SC_PAGESIZE), "this machine's memory"},
      {own_memory_quota(), "the job's or container's control group"},
      {resource_limit(RLIMIT_AS), "ulimit -v"},
      {resource_limit(RLIMIT_DATA), "ulimit -d"},
  });
  if (bytes <= limit) return;
  throw InputError(fmt::format("{} needs about {} of memory, but the limit is {} ({})", what, bytes_text(bytes),
                               bytes_text(limit), source));
}

}  // namespace flaredisk
