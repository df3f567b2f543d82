// Starts and stops the parallel backend.
#pragma once

#include <string>

namespace flaredisk {

// Exactly one must outlive every Evolution and every call of a 2D solver.
class Runtime {
 public:
  // `threads` 0 takes OMP_NUM_THREADS, or else the cores that other programs and a container's quota leave.
  // `device_slot` picks a GPU, modulo their number. Throws RunError when a CUDA build finds no GPU.
  explicit Runtime(int threads = 0, int device_slot = 0);
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

  // In a child of fork(), for the new thread that is to use the parent's Runtime.
  static void adopt_after_fork();

  static std::string backend();  // needs no Runtime
  static int threads();
  static std::string hardware();

 private:
  bool owns_kokkos_ = false;
};

}  // namespace flaredisk
