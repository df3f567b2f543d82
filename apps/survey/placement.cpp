#include "apps/survey/placement.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>

#include "core/machine.hpp"
#include "io/model/spelling.hpp"

namespace flaredisk {

// The host's name, and then the number of each core, with spaces between.
std::string own_seat() {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  std::string seat = host.data();
  std::vector<int> cores = allowed_cores();
  // The ranks in a container share its quota, as they would share that many cores.
  cores.resize(threads_within(own_cpu_quota(), static_cast<int>(cores.size())));
  for (const int core : cores) seat += " " + std::to_string(core);
  return seat;
}

Placement place(const std::vector<std::string>& seats, int rank) {
  const std::vector<std::string> own = split(seats.at(rank), ' ');
  int local_rank = 0;
  int sharers = 0;
  for (int other = 0; other < static_cast<int>(seats.size()); ++other) {
    const std::vector<std::string> seat = split(seats[other], ' ');
    if (seat.front() != own.front()) continue;
    if (other < rank) ++local_rank;
    if (std::find_first_of(seat.begin() + 1, seat.end(), own.begin() + 1, own.end()) != seat.end()) ++sharers;
  }
  const int cores = static_cast<int>(own.size()) - 1;
  return {std::max(1, cores / std::max(1, sharers)), local_rank};
}

}  // namespace flaredisk
