#include "core/machine.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <ctime>
#include <fstream>
#include <functional>
#include <numeric>
#include <sstream>
#include <thread>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace flaredisk {
namespace {

namespace fs = std::filesystem;

constexpr const char* own_groups = "/proc/self/cgroup";
constexpr const char* groups_mount = "/sys/fs/cgroup";

// Empty if there is no such file.
std::string system_text(const fs::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

// A group without a limit has "max" or -1 in place of the number, or no file.
double limit_in(std::istream& text) {
  double number = 0.0;
  return text >> number && number > 0.0 ? number : HUGE_VAL;
}

double limit_in_file(const fs::path& file) {
  std::ifstream text(file);
  return limit_in(text);
}

// A group is also bound by each group above it. Version 1 has a tree for each controller, and version 2 names none.
double tightest_limit(const std::string& membership, const fs::path& mount, const std::string& controller,
                      const std::function<double(const fs::path&)>& limit_of) {
  double limit = HUGE_VAL;
  std::istringstream lines(membership);
  for (std::string id, controllers, group;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, group);) {
    if (!controllers.empty() && ("," + controllers + ",").find("," + controller + ",") == std::string::npos) continue;
    fs::path folder = controllers.empty() ? mount : mount / controller;
    limit = std::min(limit, limit_of(folder));
    for (const fs::path& part : fs::path(group).relative_path()) limit = std::min(limit, limit_of(folder /= part));
  }
  return limit;
}

}  // namespace

double memory_quota(const std::string& membership, const fs::path& mount) {
  return tightest_limit(membership, mount, "memory", [](const fs::path& group) {
    return std::min(limit_in_file(group / "memory.max"), limit_in_file(group / "memory.limit_in_bytes"));
  });
}

double cpu_quota(const std::string& membership, const fs::path& mount) {
  return tightest_limit(membership, mount, "cpu", [](const fs::path& group) {
    std::istringstream text(system_text(group / "cpu.max") + system_text(group / "cpu.cfs_quota_us") +
                            system_text(group / "cpu.cfs_period_us"));
    const double time = limit_in(text);
    const double period = limit_in(text);
    return std::isinf(period) ? HUGE_VAL : time / period;
  });
}

double own_memory_quota() { return memory_quota(system_text(own_groups), groups_mount); }

double own_cpu_quota() { return cpu_quota(system_text(own_groups), groups_mount); }

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

std::vector<int> allowed_cores() {
  std::vector<int> cores;
#ifdef __linux__
  if (cpu_set_t allowed; ::sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    for (int core = 0; core < CPU_SETSIZE; ++core) {
      if (CPU_ISSET(core, &allowed)) cores.push_back(core);
    }
    return cores;
  }
#endif
  cores.resize(std::max(1U, std::thread::hardware_concurrency()));
  std::iota(cores.begin(), cores.end(), 0);
  return cores;
}

int threads_within(double quota, int cores) {
  return static_cast<int>(std::clamp<double>(std::round(quota), 1.0, cores));
}

CoreTimes parse_core_times(const std::string& statistics, const std::vector<int>& cores) {
  const double tick = 1.0 / static_cast<double>(::sysconf(_SC_CLK_TCK));
  CoreTimes times;
  std::istringstream lines(statistics);
  for (std::string line; std::getline(lines, line) && line.rfind("cpu", 0) == 0;) {
    if (line[3] == ' ') continue;  // the sum of all cores
    int core = 0;
    double user = 0.0, nice = 0.0, system = 0.0, idle = 0.0, waiting = 0.0, hard = 0.0, soft = 0.0, stolen = 0.0;
    std::istringstream(line.substr(3)) >> core >> user >> nice >> system >> idle >> waiting >> hard >> soft >> stolen;
    if (!std::binary_search(cores.begin(), cores.end(), core)) continue;
    // What a hypervisor takes, it would take from fewer threads too.
    const double unused = idle + waiting + stolen;
    times.unused += tick * unused;
    times.counted += tick * (unused + user + nice + system + hard + soft);
  }
  return times;
}

CoreTimes core_times(const std::vector<int>& cores) {
  CoreTimes times = parse_core_times(system_text("/proc/stat"), cores);
  times.wall = std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  times.own = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
  return times;
}

int free_cores(const CoreTimes& before, const CoreTimes& after, int cores) {
  const double wall = after.wall - before.wall;
  // Some systems and sandboxes keep no account.
  if (after.counted - before.counted < 0.5 * cores * wall) return cores;
  const double ours_to_use = (after.own - before.own + after.unused - before.unused) / wall;
  // A thread that shares its core with a busy program gets half of it, and that core must not count.
  constexpr double least_share = 0.65;
  return std::clamp(static_cast<int>(ours_to_use + 1.0 - least_share), 1, cores);
}

}  // namespace flaredisk
