// Shares the cores and GPUs of a machine among the ranks on it.
#pragma once

#include <string>
#include <vector>

namespace flaredisk {

struct Placement {
  int threads;     // the rank's cores, divided among the ranks that may use them
  int local_rank;  // among those on its machine
};

// This process's machine and the cores that it may use, as one text to send to the other ranks.
std::string own_seat();

Placement place(const std::vector<std::string>& seats, int rank);

}  // namespace flaredisk
