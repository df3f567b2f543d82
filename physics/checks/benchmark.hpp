// Timings of the kernels and of whole steps on this backend.
#pragma once

#include <string>
#include <vector>

namespace flaredisk {

struct KernelTiming {
  std::string name;
  double cells;                    // really computed in one call
  double seconds;                  // for one call
  double cell_updates_per_second;  // cells / seconds
  double bytes_per_second;         // the fields that it must read and write, once each
};

struct BenchmarkReport {
  std::vector<KernelTiming> kernels;  // the first is the free-mode isothermal Roe step with the full stress
  double triad_bytes_per_second;
};

// Each kernel is timed for about `seconds_each`. n_theta counts both sides of the midplane.
BenchmarkReport run_benchmark(int n_r, int n_theta, double seconds_each);

}  // namespace flaredisk
